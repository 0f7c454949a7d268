"""What a field team writes down of each simulated life."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.random import Generator

from deadorgone._jit import Floats
from deadorgone.errors import ModelError
from deadorgone.model.columns import SEXES
from deadorgone.simulate.design import Design


def cut_to_study(design: Design, lives: pd.DataFrame) -> pd.DataFrame:
    """Keep the animals present during the study, with `first_age`, `last_age` and `outcome`."""
    first = lives["arrival_age"].to_numpy()
    last = ends = np.minimum(lives["death_age"].to_numpy(), lives["leaving_age"].to_numpy())
    if design.study_length is not None:
        age_at_opening = -lives["born"].to_numpy()
        first = np.maximum(first, age_at_opening)
        last = np.minimum(ends, age_at_opening + design.study_length)
    if np.isinf(last).any():
        raise ModelError(
            "Under this mortality some animals never die. Give it a c or b0, or set study_length."
        )
    left = lives["leaving_age"] < lives["death_age"]
    outcome = np.select([last < ends, left], ["present", "left"], "died")
    seen = lives.assign(first_age=first, last_age=last, outcome=outcome)[first <= last]
    return seen.reset_index(drop=True)


def write_down(design: Design, seen: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    """Return the records, less their id and population."""
    # Every animal draws all three numbers, so changing one chance leaves the rest as it was.
    confirming, judging, sexing = rng.random((len(seen), 3)).T
    died, left = (seen["outcome"] == "died").to_numpy(), (seen["outcome"] == "left").to_numpy()
    confirmed = confirming < np.where(
        left, _chance(design, seen, "tracked"), _chance(design, seen, "recovery")
    )
    fate = np.select(
        [died & confirmed, left & confirmed, died | left], ["dead", "dispersed", "missing"], "alive"
    )
    first, last = (_rounded(seen[name].to_numpy(), design) for name in ("first_age", "last_age"))
    alpha = _min_ages(design, seen)
    # A known departure is not rounded down to an age at which none is possible.
    last = np.where((fate == "dispersed") & (last <= alpha), last + design.rounding, last)

    flag_chance = np.where(
        left, _chance(design, seen, "flag_if_left"), _chance(design, seen, "flag_if_died")
    )
    judged = (fate == "missing") & (last > alpha) & ~np.isnan(flag_chance)

    steps = np.searchsorted(np.atleast_1d(design.unsexed_before), last, side="right")
    unsexed = (sexing < np.r_[design.unsexed, 0.0][steps]) & (seen["first_age"] == 0)
    return pd.DataFrame(
        {
            "sex": np.where(unsexed, "unknown", seen["sex"]),
            "first_age": first,
            "last_age": last,
            "fate": fate,
            "immigrant": seen["immigrant"],
            "expert": pd.arrays.BooleanArray(judging < flag_chance, mask=~judged),
        }
    )


def _chance(design: Design, seen: pd.DataFrame, name: str) -> Floats:
    return _by_sex(seen, [getattr(design.for_sex(sex), name) for sex in SEXES])


def _min_ages(design: Design, seen: pd.DataFrame) -> Floats:
    ways = [design.for_sex(sex).leaving for sex in SEXES]
    return _by_sex(seen, [way.min_age if way else np.inf for way in ways])


def _by_sex(seen: pd.DataFrame, values: list[float]) -> Floats:
    """Give each animal its own sex's value. None becomes NaN."""
    return np.array(values, dtype=float)[(seen["sex"] == "male").to_numpy(dtype=int)]


def _rounded(ages: Floats, design: Design) -> Floats:
    if not design.rounding:
        return ages
    # The second rounding turns 0.30000000000000004 into 0.3.
    return np.round(np.round(ages / design.rounding) * design.rounding, 12)
