"""What a field team writes down of each simulated life."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.random import Generator

from deadorgone._jit import Floats
from deadorgone.errors import ModelError
from deadorgone.model.definitions import SEXES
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
    fate = confirmed_fates(design, seen, confirming)
    first, last = (_rounded(seen[name].to_numpy(), design) for name in ("first_age", "last_age"))
    alpha = _min_ages(design, seen)
    # A known departure is not rounded down to an age at which none is possible.
    last = np.where((fate == "dispersed") & (last <= alpha), last + design.rounding, last)
    ages = {"first_age": first, "last_age": last}
    if design.visit_interval:
        ages["last_age"], ages["gone_by_age"] = _between_visits(design, design.visit_interval, seen)
    if design.unaged:
        ages = _with_age_ranges(design, seen, ages, rng)
    oldest = np.fmax(ages["last_age"], ages.get("gone_by_age", np.nan))
    oldest += np.nan_to_num(ages.get("max_first_age", np.nan) - ages["first_age"])

    left = (seen["outcome"] == "left").to_numpy()
    flag_chance = np.where(
        left, _chance(design, seen, "flag_if_left"), _chance(design, seen, "flag_if_died")
    )
    judged = (fate == "missing") & (oldest > alpha) & ~np.isnan(flag_chance)
    sex = np.where(
        seen["first_age"] == 0, recorded_sex(design, seen, ages["last_age"], sexing), seen["sex"]
    )
    return pd.DataFrame(
        {
            "sex": sex,
            "first_age": ages.pop("first_age"),
            "last_age": ages.pop("last_age"),
            "fate": fate,
            "immigrant": seen["immigrant"],
            "expert": pd.arrays.BooleanArray(judging < flag_chance, mask=~judged),
            **ages,
        }
    )


def confirmed_fates(design: Design, seen: pd.DataFrame, luck: Floats) -> np.ndarray:
    """Return each animal's fate as it is written down, given a uniform number for each."""
    died, left = (seen["outcome"] == "died").to_numpy(), (seen["outcome"] == "left").to_numpy()
    tracked = _chance(design, seen, "tracked") * ~seen["passing"].to_numpy()
    confirmed = luck < np.where(left, tracked, _chance(design, seen, "recovery"))
    return np.select(
        [died & confirmed, left & confirmed, died | left], ["dead", "dispersed", "missing"], "alive"
    )


def recorded_sex(design: Design, seen: pd.DataFrame, last_age: Floats, luck: Floats) -> np.ndarray:
    """Return each animal's sex, or "unknown" for a native lost before it was sexed."""
    steps = np.searchsorted(np.atleast_1d(design.unsexed_before), last_age, side="right")
    unsexed = (luck < np.r_[design.unsexed, 0.0][steps]) & (seen["arrival_age"] == 0)
    return np.where(unsexed, "unknown", seen["sex"])


def birth_bounds(length: float, born: Floats) -> tuple[Floats, Floats]:
    """Return the period in which each birth fell. The periods are the same for every animal."""
    period = np.floor(born / length)
    return period * length, (period + 1) * length


def _between_visits(design: Design, interval: float, seen: pd.DataFrame) -> tuple[Floats, Floats]:
    """The ages at the last visit that found each animal, and at the first that did not."""
    first, end = seen["first_age"].to_numpy(), seen["last_age"].to_numpy()
    last = first + np.floor((end - first) / interval) * interval
    at_closing = (design.study_length or np.inf) - seen["born"].to_numpy()
    present = (seen["outcome"] == "present").to_numpy()
    gone_by = np.minimum(last + interval, at_closing)
    return np.where(present, end, last), np.where(present, np.nan, gone_by)


def _with_age_ranges(
    design: Design, seen: pd.DataFrame, ages: dict[str, Floats], rng: Generator
) -> dict[str, Floats]:
    """Replace an unaged animal's ages by nominal ones, which start in the middle of its range."""
    born, first = seen["born"].to_numpy(), ages["first_age"]
    unaged = (rng.random(len(seen)) < design.unaged) & (born < 0) & ~seen["immigrant"].to_numpy()
    if design.age_range is None:
        low, high = np.zeros(len(seen)), np.full(len(seen), np.inf)
        nominal = np.full(len(seen), first[unaged].sum() / max(unaged.sum(), 1))
    else:
        high, low = np.abs(birth_bounds(design.age_range, born))
        nominal = (low + high) / 2
    ages = {name: np.where(unaged, nominal + (age - first), age) for name, age in ages.items()}
    low, high = np.where(unaged, [low, high], np.nan)
    return ages | {"min_first_age": low, "max_first_age": high}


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
