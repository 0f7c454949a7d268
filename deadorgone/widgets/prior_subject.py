"""Whose priors the priors widget moves: the lion analogue's, unless records are given."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, NamedTuple

from deadorgone import Model, read_records
from deadorgone.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

SEXES = ("female", "male")
POPULATION = "Simulated Plains"


class Subject(NamedTuple):
    """One population. If it is simulated, `truth` holds each group's parameters."""

    records: pd.DataFrame
    model: Model
    sex: str
    title: str
    truth: dict[str, dict[str, float]]


def subject_of(records: pd.DataFrame | None, model: Model | None, sex: str) -> Subject:
    """Check the widget's arguments, and fill in the lion analogue where there are no records."""
    if sex not in SEXES:
        raise InputError(f"sex must be 'female' or 'male', not {sex!r}.")
    if model is None and records is not None:
        raise InputError("Give a model with the records: PriorsWidget(records, Model(1.5)).")
    if model is None:
        model = Model(1.5, start_age=0.25, secondary="all")
    if not isinstance(model, Model):
        raise InputError(f"model must be a Model, such as Model(1.5), not {model!r}.")
    if model.hazard != "siler":
        raise InputError(
            f"The sliders are for hazard='siler', but the model's is {model.hazard!r}."
        )
    if records is None:
        return _analogue(model, sex)

    records = read_records(records).reset_index(drop=True)
    if len(populations := records["population"].unique()) > 1:
        raise InputError(
            f"The records hold {len(populations)} populations, and the widget shows one. "
            f"Choose it first: records[records.population == {populations[0]!r}]."
        )
    if not (records["sex"] == sex).any():
        raise InputError(f"The records have no {sex}s. Choose the other sex, with sex=.")
    return Subject(records, model, sex, "", {})


def _analogue(model: Model, sex: str) -> Subject:
    from deadorgone.simulate import lion_analogue

    analogue = lion_analogue()
    records = analogue.records[analogue.records["population"] == POPULATION]
    traits = {each: analogue.designs[POPULATION].for_sex(each) for each in SEXES}
    truth = {each: asdict(traits[each].mortality.from_age(model.start_age)) for each in SEXES}
    if (males := traits["male"].leaving) and model.dispersing_sex == "male":
        delay = males.shape / males.rate
        truth["leaving"] = {
            "dispersal_shape": males.shape,
            "dispersal_delay": delay,
            "stay": males.stay,
            "min_age": males.min_age,
        }
    title = "The lion analogue (simulated animals)"
    return Subject(read_records(records).reset_index(drop=True), model, sex, title, truth)
