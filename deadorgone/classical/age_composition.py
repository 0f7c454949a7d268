"""Survival from the ages in one sample.

Every method here assumes constant recruitment, one survival rate for all ages and years, and
equal catchability. Leave out the young ages that the sampling under-represents.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from deadorgone.classical import checks as check
from deadorgone.classical import labels
from deadorgone.classical.checks import Floats
from deadorgone.classical.estimate import Estimate, binomial_limits, normal_limits, t_quantile
from deadorgone.errors import InputError


def _from_ratio(
    survival: float, se: float, lower: float, upper: float, level: float, name: str
) -> Estimate:
    if survival > 1 + 1e-12:
        check.warn(
            f"The counts rise with age, giving {survival:.3g}, which cannot be a survival rate. "
            "The young may be under-sampled, or recruitment uneven."
        )
        return Estimate(survival, se, lower, upper, level, name)
    return Estimate(min(survival, 1), se, min(lower, 1), min(upper, 1), level, name)


def age_ratio(*, younger: float, older: float, level: float = 0.95) -> Estimate:
    """Estimate survival as the ratio of the counts at two successive ages (Krebs 15.23).

    The standard error treats both counts as Poisson. The limits are the exact binomial limits
    for the older class's share of the two, turned into a ratio.
    """
    younger, older = check.positive(younger, "younger"), check.number(older, "older")
    check.warn_unless_counts([younger, older], "younger or older")
    survival = older / younger
    se = math.sqrt(survival * (1 + survival) / younger)
    lower, upper = (share / (1 - share) for share in binomial_limits(older, younger + older, level))
    return _from_ratio(survival, se, lower, upper, level, "Survival (age ratio)")


def age_totals(counts: Floats) -> tuple[float, float]:
    """Return R, the number of animals, and T, the sum of their ages coded from 0."""
    return float(counts.sum()), float(counts @ np.arange(len(counts)))


def chapman_robson(counts: ArrayLike, *, plus_group: bool = False, level: float = 0.95) -> Estimate:
    """Estimate survival from the mean age of a sample (Krebs 15.24 and 15.25).

    Parameters
    ----------
    counts : array_like
        Animals at each successive age, from the first that is fully sampled.
    plus_group : bool
        Whether the last class pools all older animals, as in "6+". The estimate is then the
        maximum-likelihood one, T/(T + R − N), with its binomial variance. R is the number of
        animals, T their total age counted from the first class, and N the last count.
    level : float
        Confidence level of the limits, S ± z·SE.
    """
    n = check.column(counts, "counts")
    labels.require_successive(counts, "counts", remedy="Give each absent age a count of 0")
    animals, years = age_totals(n)
    if len(n) < 2 or animals < 2:
        raise InputError(
            f"counts holds {animals:g} animal(s) in {len(n)} class(es); give real counts of at "
            "least 2 animals, for at least 2 ages."
        )
    check.warn_unless_counts(n, "counts")
    name = "Survival (Chapman-Robson)"
    trials = years + animals - (n[-1] if plus_group else 0)
    if years in (0, trials):
        check.warn(
            f"Every animal is in the {'last' if years else 'first'} class, so the standard error "
            "is 0 and means nothing. The limits given are exact."
        )
        return Estimate(years / trials, 0, *binomial_limits(years, trials, level), level, name)
    if plus_group:
        survival = years / trials
        variance = survival * (1 - survival) / trials
    else:
        survival = years / (trials - 1)
        variance = survival * (survival - (years - 1) / (trials - 2))
    se = math.sqrt(variance)
    return Estimate(survival, se, *normal_limits(survival, se, level), level, name)


def fit_log_line(ages: Floats, counts: Floats) -> tuple[float, float, float]:
    """Return the slope, intercept and slope's SE, by least squares of ln(count) on age."""
    x, y = ages - ages.mean(), np.log(counts)
    slope = x @ y / (x @ x)
    residuals = y - y.mean() - slope * x
    se = math.sqrt(residuals @ residuals / (len(x) - 2) / (x @ x))
    return slope, y.mean() - slope * ages.mean(), se


def aged_counts(counts: ArrayLike, ages: ArrayLike | None) -> tuple[Floats, Floats]:
    n = check.column(counts, "counts")
    x = np.arange(len(n), dtype=float) if ages is None else check.column(ages, "ages")
    check.same_length(counts=n, ages=x)
    labels.require_aligned({"counts": counts, "ages": ages})
    if ages is None:
        labels.require_successive(counts, "counts", remedy="Pass the ages, as in ages=counts.index")
    if (i := check.first(np.diff(x) <= 0)) is not None:
        raise InputError(f"ages goes from {x[i]:g} to {x[i + 1]:g}; give each age once, in order.")
    return x, n


def catch_curve(
    counts: ArrayLike, *, ages: ArrayLike | None = None, level: float = 0.95
) -> Estimate:
    """Estimate survival as e to the slope of ln(count) against age (Krebs, section 15.3).

    Parameters
    ----------
    counts : array_like
        The descending limb only: three or more counts, none of them 0.
    ages : array_like, optional
        Their ages; by default one unit apart.
    level : float
        Confidence level of the limits, exp(slope ± t·SE).
    """
    x, n = aged_counts(counts, ages)
    if (i := check.first(n == 0)) is not None:
        place = check.position(i) if ages is None else f"age {x[i]:g}"
        raise InputError(
            f"counts is 0 at {place}, and 0 has no logarithm. End the limb before it, or use "
            "chapman_robson, which accepts empty classes."
        )
    if len(n) < 3:
        raise InputError(f"A catch curve needs 3 ages or more, not {len(n)}; for 2, use age_ratio.")
    slope, _, se = fit_log_line(x, n)
    margin = t_quantile(level, len(n) - 2) * se
    survival, lower, upper = np.exp([slope, slope - margin, slope + margin])
    return _from_ratio(survival, survival * se, lower, upper, level, "Survival (catch curve)")
