"""Constant daily survival, from radio-tracking or from visits to nests."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from deadorgone.classical import checks as check
from deadorgone.classical import labels
from deadorgone.classical.checks import Floats
from deadorgone.classical.estimate import Estimate, binomial_limits, normal_limits, normal_quantile
from deadorgone.errors import InputError


def trent_rongstad(
    *,
    radio_days: float,
    deaths: float,
    limits: Literal["poisson", "binomial"] = "poisson",
    level: float = 0.95,
) -> Estimate:
    """Estimate daily survival when the day of each death is known (Krebs 15.28).

    Parameters
    ----------
    radio_days : float
        Days tracked, summed over animals, with the day of each death included.
    deaths : int
        Deaths on those days.
    limits : {"poisson", "binomial"}
        The distribution of deaths behind the exact limits. They nearly agree if deaths are rare.
    level : float
        Confidence level.
    """
    check.choice(limits, "limits", ("poisson", "binomial"))
    days = check.positive(check.in_days(radio_days, "radio_days"), "radio_days")
    deaths = check.number(deaths, "deaths")
    if deaths > days:
        raise InputError(
            f"There are {deaths:g} deaths in only {days:g} radio_days. Sum the days over all "
            "animals, and count the day of each death."
        )
    check.warn_unless_counts(deaths, "deaths")
    survival = 1 - deaths / days
    if limits == "binomial":
        lower, upper = binomial_limits(days - deaths, days, level)
    else:
        tail = check.tail_area(level)
        lower = max(1 - float(special.chdtri(2 * deaths + 2, tail)) / (2 * days), 0)
        upper = 1 - float(special.chdtri(2 * deaths, 1 - tail)) / (2 * days) if deaths else 1
    se = math.sqrt(survival * (1 - survival) / days)
    return Estimate(survival, se, lower, upper, level, "Daily survival (Trent-Rongstad)")


def _visits(
    interval: ArrayLike, survived: ArrayLike, failed: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    days = check.column(check.in_days(interval, "interval"), "interval")
    s, f = check.column(survived, "survived"), check.column(failed, "failed")
    check.same_length(interval=days, survived=s, failed=f)
    labels.require_aligned({"interval": interval, "survived": survived, "failed": failed})
    if (i := check.first(days == 0)) is not None:
        raise InputError(f"interval at {check.position(i)} is 0; give the days between two checks.")
    if not (s + f).any():
        raise InputError("survived and failed are all 0; give at least one checked interval.")
    check.warn_unless_counts(np.append(s, f), "survived or failed")
    return days, s, f


def _at_boundary(days: Floats, s: Floats, f: Floats, level: float, name: str) -> Estimate:
    """With no deaths or no survivors, find the rate at which that outcome becomes unlikely."""
    from scipy.optimize import brentq

    tail = check.tail_area(level)
    check.warn(
        f"There are no {'survivors' if f.any() else 'deaths'}, so the standard error is 0 and "
        "means nothing. The limits given are exact."
    )
    if not f.any():
        return Estimate(1, 0, tail ** (1 / float(days @ s)), 1, level, name)
    upper = brentq(lambda rate: np.prod((1 - rate**days) ** f) - tail, 0, 1)
    return Estimate(0, 0, 0, upper, level, name)


def mayfield_exposure(days: Floats, survived: Floats, failed: Floats) -> float:
    """Return the days at risk, if each death came half-way through its interval."""
    return float(days @ (survived + failed / 2))


def mayfield(
    *, interval: ArrayLike, survived: ArrayLike, failed: ArrayLike, level: float = 0.95
) -> Estimate:
    """Estimate daily survival from periodic checks, with deaths at mid-interval (Krebs 15.30).

    Parameters
    ----------
    interval : array_like
        Days between two checks, as numbers or timedeltas.
    survived, failed : array_like
        How many intervals of each length ended alive, and how many dead.
    level : float
        Confidence level of the limits, S ± z·SE, where SE = √(S(1 − S)/exposure).
    """
    days, s, f = _visits(interval, survived, failed)
    name = "Daily survival (Mayfield)"
    if not (s.any() and f.any()):
        return _at_boundary(days, s, f, level, name)
    exposure = mayfield_exposure(days, s, f)
    if f.sum() >= exposure:
        raise InputError(
            f"{f.sum():g} deaths in {exposure:g} days of exposure are too many for Mayfield's "
            "approximation; use bart_robson."
        )
    survival = 1 - f.sum() / exposure
    se = math.sqrt(survival * (1 - survival) / exposure)
    return Estimate(survival, se, *normal_limits(survival, se, level), level, name)


def slope_and_curvature(
    rate: float, days: Floats, survived: Floats, failed: Floats
) -> tuple[float, float]:
    """Return A and B, the log-likelihood's slope and downward curvature (Krebs 15.31, 15.32)."""
    whole = rate**days  # the chance of surviving a whole interval
    slope = days / rate * (survived - failed * whole / (1 - whole))
    per_failure = whole * (days - 1 + whole) / (1 - whole) ** 2
    curvature = days / rate**2 * (survived + failed * per_failure)
    return slope.sum(), curvature.sum()


def _most_likely_rate(days: Floats, s: Floats, f: Floats) -> float:
    """Take Newton's steps (Krebs 15.33), bisecting when one would leave the known bracket."""
    low, high = 0.0, 1.0
    rate = max(1 - f.sum() / mayfield_exposure(days, s, f), 0.5)
    for _ in range(200):
        slope, curvature = slope_and_curvature(rate, days, s, f)
        low, high = (rate, high) if slope > 0 else (low, rate)
        step = slope / curvature if curvature > 0 else math.inf
        if min(abs(step), high - low) < 1e-14 * rate:
            return rate
        rate = rate + step if low < rate + step < high else (low + high) / 2
    raise InputError("Daily survival is too near 0 to compute; give interval in a shorter unit.")


def bart_robson(
    *, interval: ArrayLike, survived: ArrayLike, failed: ArrayLike, level: float = 0.95
) -> Estimate:
    """Estimate daily survival from periodic checks by maximum likelihood (Krebs 15.31-15.36).

    Takes the arguments of `mayfield`. The limits are symmetric in √(1 − Sˣ), where x is the
    mean interval, so they reach further below the estimate than above it.
    """
    days, s, f = _visits(interval, survived, failed)
    name = "Daily survival (Bart-Robson)"
    if not (s.any() and f.any()):
        return _at_boundary(days, s, f, level, name)
    rate, n = _most_likely_rate(days, s, f), s + f
    se = np.sum(n * days**2 * rate ** (days - 2) / (1 - rate**days)) ** -0.5
    mean_days = days @ n / n.sum()
    root = math.sqrt(1 - rate**mean_days)
    root_se = mean_days * rate ** (mean_days - 1) * se / (2 * root)
    upper, lower = ((1 - end**2) ** (1 / mean_days) for end in normal_limits(root, root_se, level))
    return Estimate(rate, se, lower, upper, level, name)


def intervals_needed(survival: float, lower: float, mean_interval: float, z: float) -> float:
    """Return the unrounded sample size (Krebs 15.37)."""
    distance = math.sqrt(1 - lower**mean_interval) - math.sqrt(1 - survival**mean_interval)
    if distance == 0:
        raise InputError(f"Almost none would survive {mean_interval:g} days; check more often.")
    return (z * survival ** (mean_interval / 2) / (2 * distance)) ** 2


def bart_robson_sample_size(
    *, survival: float, lower: float, mean_interval: float, level: float = 0.95
) -> int:
    """Return how many intervals, not animals, a study must check (Krebs 15.37).

    Parameters
    ----------
    survival : float
        A guess at daily survival.
    lower : float
        The lower confidence limit wanted, if the guess is right.
    mean_interval : float
        The planned days between checks.
    level : float
        Two-sided confidence level: 0.95 leaves 2.5% below `lower`.
    """
    survival = check.number(survival, "survival", high=1)
    lower = check.number(lower, "lower", high=1)
    if lower >= survival:
        raise InputError(f"lower is {lower:g}; it must be below survival, {survival:g}.")
    days = check.positive(check.in_days(mean_interval, "mean_interval"), "mean_interval")
    return math.ceil(intervals_needed(survival, lower, days, normal_quantile(level)))
