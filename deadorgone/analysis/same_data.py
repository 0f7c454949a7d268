"""Whether two fits' likelihoods are densities of the same observations.

Only then can their scores be compared: a model that also has to predict an arrival age or an
opinion scores lower for that reason alone.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from deadorgone._jit import Ints
from deadorgone.errors import ModelError
from deadorgone.model.fates import (
    ages_of,
    alpha_of,
    modelled_fates,
    open_natives,
    opinions_of,
    past_alpha,
)
from deadorgone.model.options import Model

_RECORD = ["sex", "immigrant", "first_age", "last_age", "fate"]
_WINDOWS = ["gone_by_age", "min_first_age", "max_first_age"]
# What can differ between two readings of one record, and the options that decide it.
_READINGS = {
    "fate": ("they read different fates into", ("expert", "secondary", "dispersing_sex")),
    "arrival": ("only one predicts the age at arrival of", ("arrivals", "dispersing_sex")),
    "confirmation": ("only one predicts whether the fate was confirmed for", ("recovery",)),
    "opinion": ("they do not predict the same expert's opinion for", ("expert", "dispersing_sex")),
    "flag": ("only one is told who may have left again, for", ("secondary", "dispersing_sex")),
    "weight": ("the state prior puts a different weight on", ("state_prior", "dispersing_sex")),
}


def record_order(records: pd.DataFrame) -> Ints:
    """Return an order that pairs the same animals in two fits, however their rows were sorted."""
    ordered = records.reset_index(drop=True).sort_values([*_RECORD, "expert"], kind="stable")
    return ordered.index.to_numpy()


def refuse_different_data(
    names: tuple[str, str], models: tuple[Model, Model], records: tuple[pd.DataFrame, pd.DataFrame]
) -> None:
    """Raise a `ModelError` unless both models predict the same things about the same animals."""
    opening = f"{names[0]!r} and {names[1]!r} cannot be compared by leave-one-out"
    if differing := _differing(models, ("start_age", "settling_time", "marked_at_birth")):
        raise ModelError(
            f"{opening}: they follow the animals from different ages ({differing}). "
            "Refit with one setting."
        )
    one, other = (table.iloc[record_order(table)].reset_index(drop=True) for table in records)
    if not _observed(one).equals(_observed(other)):
        differing = _differing(models, ("deaths_at_start",))
        raise ModelError(
            f"{opening}: they were fitted to different records of population "
            f"{one['population'][0]!r} ({len(one):,} and {len(other):,} animals"
            + (f"; {differing}" if differing else "")
            + "). Fit both to the same animals, with the same ages and fates."
        )
    first, second = _readings(one, models[0]), _readings(other, models[1])
    for reading, (problem, options) in _READINGS.items():
        if count := int((first[reading] != second[reading]).sum()):
            differing = _differing(models, (*options, "min_dispersal_age"))
            remedy = (
                f" ({differing}). Refit with the same setting, or compare the estimates instead."
                if differing
                else ". Fit both to the same records, with the same expert column."
            )
            raise ModelError(f"{opening}: {problem} {count:,} record{'s' * (count > 1)}{remedy}")


def reweighted(records: pd.DataFrame, model: Model) -> bool:
    """Say whether the state prior touches any record, whose score is then not a probability."""
    return bool(_readings(records, model)["weight"].any())


def _observed(records: pd.DataFrame) -> pd.DataFrame:
    """A window makes a density a chance, so the same ages with other windows are other data."""
    return records.reindex(columns=[*_RECORD, *_WINDOWS])


def _readings(records: pd.DataFrame, model: Model) -> dict[str, np.ndarray]:
    """Return, for each animal, what its likelihood is a density of or is conditioned on."""
    alpha, fate = alpha_of(model), modelled_fates(records, model)
    old_enough = past_alpha(records, model)
    immigrant = records["immigrant"].to_numpy(dtype=bool)
    disperses = records["sex"].isin([*model.dispersers, "unknown"]).to_numpy()
    disperses = disperses & bool(model.dispersers)
    arrived = disperses & immigrant & (ages_of(records, "first_age", model) > alpha)
    flagged, unflagged = opinions_of(records)
    judged = open_natives(records, model) & (model.expert == "noisy")
    told = arrived & flagged & (fate == "missing") & (model.secondary == "flagged")
    may_leave = disperses & (~immigrant | told | (model.secondary == "all"))
    weighted = may_leave & old_enough & (fate == "missing") & model.state_prior
    return {
        "fate": fate,
        "arrival": arrived & (model.arrivals != "ignored"),
        "confirmation": old_enough & (fate != "alive") & model.recovery,
        "opinion": judged * (flagged.astype(int) - unflagged),
        "flag": told,
        "weight": np.where(weighted, 1 + alpha, 0.0),  # the weight depends on α
    }


def _differing(models: tuple[Model, Model], options: tuple[str, ...]) -> str:
    pairs = {option: [getattr(model, option) for model in models] for option in options}
    return "; ".join(f"{name} is {a!r} and {b!r}" for name, (a, b) in pairs.items() if a != b)
