"""Which records a model fits, and the fate that it reads into each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from deadorgone._jit import Floats
from deadorgone.errors import ModelError
from deadorgone.model.options import Model

Mask = NDArray[np.bool_]


class Selection(NamedTuple):
    """The records that are fitted, those left out (with a `reason`), and what to tell the user."""

    fitted: pd.DataFrame
    left_out: pd.DataFrame
    notes: list[str]


def alpha_of(model: Model) -> float:
    """Return the minimum dispersal age, which is never reached if the model has none."""
    return np.inf if model.min_dispersal_age is None else model.min_dispersal_age


def ages_of(records: pd.DataFrame, column: str, model: Model) -> Floats:
    """Return ages, with those a rounding error from the start age or from α put exactly on it."""
    ages = records[column].to_numpy(dtype=float)
    for landmark in (model.start_age, alpha_of(model)):
        ages = np.where(np.isclose(ages, landmark, rtol=1e-9, atol=0), landmark, ages)
    return ages


def opinions_of(records: pd.DataFrame) -> tuple[Mask, Mask]:
    """Return who the expert thought had left, and who had died. A blank is in neither."""
    expert = records["expert"]
    return expert.fillna(False).to_numpy(dtype=bool), ~expert.fillna(True).to_numpy(dtype=bool)


def open_natives(records: pd.DataFrame, model: Model) -> Mask:
    """Mark the missing natives of a dispersing sex past α: those the `expert` option acts on."""
    return (
        (records["fate"] == "missing").to_numpy()
        & records["sex"].isin(model.dispersers).to_numpy()
        & ~records["immigrant"].to_numpy(dtype=bool)
        & (ages_of(records, "last_age", model) > alpha_of(model))
    )


def _cannot_leave(records: pd.DataFrame, model: Model) -> Mask:
    sexes = (*model.dispersers, "unknown") if model.dispersers else ()
    settled = records["immigrant"].to_numpy(dtype=bool) & (model.secondary != "all")
    return ~records["sex"].isin(sexes).to_numpy() | settled


def modelled_fates(records: pd.DataFrame, model: Model) -> NDArray[np.str_]:
    """Return each fate as the likelihood takes it, after Models B and C have had their say."""
    fates = records["fate"].to_numpy().astype("U9")
    fates[(fates == "dispersed") & _cannot_leave(records, model)] = "alive"
    if model.expert in ("certain", "filter"):
        undecided, (flagged, _) = open_natives(records, model), opinions_of(records)
        fates[undecided & ~flagged] = "dead"
        if model.expert == "certain":
            fates[undecided & flagged] = "dispersed"
    return fates


def select_records(records: pd.DataFrame, model: Model) -> Selection:
    """Split standard records into those that the model fits and those that it cannot."""
    last = ages_of(records, "last_age", model)
    before = last < model.start_age
    at_start = (last == model.start_age) & (not model.deaths_at_start)
    unused = before | at_start
    fitted = records[~unused]
    reasons = np.where(before[unused], "ends before the start age", "ends at the start age")
    left_out = records[unused].assign(left_out_because=reasons)
    _refuse_early_leavers(fitted, model)

    notes = []
    if before.any():
        notes.append(
            f"Left out {_records(before)} ending before the start age, {model.start_age:g}."
        )
    if at_start.any():
        notes.append(
            f"Left out {_records(at_start)} ending exactly at the start age, {model.start_age:g}: "
            "a death there makes the likelihood unbounded (deaths_at_start keeps them)."
        )
    return Selection(fitted, left_out, notes + _recoding_notes(fitted, model))


def _recoding_notes(fitted: pd.DataFrame, model: Model) -> list[str]:
    given, modelled = fitted["fate"].to_numpy(), modelled_fates(fitted, model)
    notes = []
    if (censored := (given == "dispersed") & (modelled == "alive")).any():
        notes.append(
            f"Counted {_records(censored)} marked dispersed as alive when last seen, because the "
            "model has no way for them to leave (see dispersing_sex and secondary)."
        )
    for fate in ("dispersed", "dead"):
        if (recoded := (given == "missing") & (modelled == fate)).any():
            which = "flagged" if fate == "dispersed" else "not flagged"
            notes.append(
                f"Counted {_records(recoded)} of missing natives {which} by the expert as {fate} "
                f"(expert={model.expert!r})."
            )
    return notes


def _refuse_early_leavers(fitted: pd.DataFrame, model: Model) -> None:
    too_young = ages_of(fitted, "last_age", model) <= alpha_of(model)
    early = fitted[(modelled_fates(fitted, model) == "dispersed") & too_young]
    if len(early):
        listed = ", ".join(
            f"{animal!r} at {age:g}"
            for animal, age in zip(early["id"][:10], early["last_age"][:10], strict=True)
        )
        raise ModelError(
            f"min_dispersal_age is {model.min_dispersal_age:g}, but {_records(early['id'].notna())}"
            f" dispersed by that age (id {listed}{', …' if len(early) > 10 else ''}). Lower "
            f"min_dispersal_age to below {early['last_age'].min():g}, or correct these records."
        )


def _records(mask: Mask | pd.Series) -> str:
    count = int(mask.sum())
    return f"{count:,} record{'' if count == 1 else 's'}"
