"""How a model reads a record's ages and fate: who could leave, and what was reported."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from deadorgone._jit import Floats, Ints
from deadorgone.model import reporting
from deadorgone.model.definitions import BOTH
from deadorgone.model.leaving import NATAL, SECONDARY, SETTLED
from deadorgone.model.options import Model

Mask = NDArray[np.bool_]


def alpha_of(model: Model) -> float:
    """Return the minimum dispersal age, which is never reached if the model has none."""
    return np.inf if model.min_dispersal_age is None else model.min_dispersal_age


def snapped(ages: Floats, model: Model) -> Floats:
    """Put ages that are a rounding error from the start age, α or a break exactly on it."""
    for landmark in (model.start_age, alpha_of(model), *model.age_breaks):
        ages = np.where(np.isclose(ages, landmark, rtol=1e-9, atol=0), landmark, ages)
    return ages


def ages_of(records: pd.DataFrame, column: str, model: Model) -> Floats:
    """Return a column of ages, `snapped`."""
    return snapped(records[column].to_numpy(dtype=float), model)


def gone_by(records: pd.DataFrame, model: Model) -> Floats:
    """Return the age by which each record had ended: its last age, unless it has a window."""
    last = ages_of(records, "last_age", model)
    if "gone_by_age" not in records:
        return last
    ended = (records["fate"] != "alive").to_numpy()
    return np.where(ended, np.fmax(last, ages_of(records, "gone_by_age", model)), last)


def age_errors(records: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return the least and the most that may have to be added to each record's ages."""
    first = records["first_age"].to_numpy(dtype=float)
    least, most = (
        records[bound].to_numpy(dtype=float) - first if bound in records else 0 * first
        for bound in ("min_first_age", "max_first_age")
    )
    return np.where(np.isnan(least), 0.0, least), np.where(np.isnan(most), 0.0, most)


def past_alpha(records: pd.DataFrame, model: Model) -> Mask:
    """Mark the records that may have ended at an age past α."""
    return snapped(gone_by(records, model) + age_errors(records)[1], model) > alpha_of(model)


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
        & past_alpha(records, model)
    )


def modelled_fates(records: pd.DataFrame, model: Model) -> NDArray[np.str_]:
    """Return each fate as the likelihood takes it, after Models B and C have had their say."""
    fates = records["fate"].to_numpy().astype("U9")
    sexes = (*model.dispersers, "unknown") if model.dispersers else ()
    settled = records["immigrant"].to_numpy(dtype=bool) & (model.secondary != "all")
    fates[(fates == "dispersed") & (~records["sex"].isin(sexes).to_numpy() | settled)] = "alive"
    if model.expert in ("certain", "filter"):
        undecided, (flagged, _) = open_natives(records, model), opinions_of(records)
        fates[undecided & ~flagged] = "dead"
        if model.expert == "certain":
            fates[undecided & flagged] = "dispersed"
    return fates


def reports_of(records: pd.DataFrame, model: Model, *, at_all_ages: bool = False) -> Ints:
    """Return each record's report. A death by α tells nothing of recovery, unless `at_all_ages`."""
    fate, (flagged, unflagged) = modelled_fates(records, model), opinions_of(records)
    judged = open_natives(records, model) & (model.expert == "noisy")
    reports = {
        reporting.ALIVE: fate == "alive",
        reporting.DISPERSED: fate == "dispersed",
        reporting.DIED_YOUNG: ~past_alpha(records, model) & (not at_all_ages),
        reporting.DEAD: fate == "dead",
        reporting.MISSING_FLAGGED: judged & flagged,
        reporting.MISSING_UNFLAGGED: judged & unflagged,
    }
    return np.select(list(reports.values()), list(reports), reporting.MISSING)


def ways_of(records: pd.DataFrame, sex: str, model: Model) -> Ints:
    """Return how each animal could leave, were it of this sex."""
    if not (sex in model.dispersers or (sex == BOTH and model.dispersers)):
        return np.full(len(records), SETTLED)
    again = np.full(len(records), model.secondary == "all")
    if model.secondary == "flagged":
        again = opinions_of(records)[0] & (records["fate"] == "missing").to_numpy()
        again &= ages_of(records, "first_age", model) > alpha_of(model)
    immigrant = records["immigrant"].to_numpy(dtype=bool)
    return np.select([~immigrant, again], [NATAL, SECONDARY], SETTLED)
