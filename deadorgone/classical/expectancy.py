"""Expectation of life for a counted cohort, with Leslie's variance."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from deadorgone.classical import checks as check
from deadorgone.classical import labels
from deadorgone.classical.checks import Floats
from deadorgone.classical.estimate import Estimate, t_quantile
from deadorgone.classical.life_tables import EVERY_CLASS, require_decline
from deadorgone.errors import InputError


def survivorship_sums(q: Floats) -> Floats:
    """Return Leslie's l_x + ... + l_(m−1) + l_m/2, for x from 0 to m."""
    survivorship = np.cumprod(np.append(1, 1 - q))
    survivorship[-1] /= 2
    return np.cumsum(survivorship[::-1])[::-1]


def leslie(q: Floats, at_risk: Floats) -> tuple[float, float]:
    """Return the expectation of life and its variance, in classes (Krebs 15.20 and 15.21)."""
    later = survivorship_sums(q)[1:]
    p = 1 - q
    terms = later**2 * q / (np.where(p > 0, p, np.inf) * at_risk)  # 0 where none survives
    return 0.5 + later[0], terms.sum()


def life_expectancy(
    alive: ArrayLike,
    *,
    accidental: ArrayLike | None = None,
    accidental_as: Literal["dead", "censored"] = "dead",
    survivors: float = 0,
    width: float = 1,
    level: float = 0.95,
) -> Estimate:
    """Estimate a cohort's expectation of life, with Leslie's variance (Krebs 15.20-15.22).

    Parameters
    ----------
    alive : array_like
        Real counts of the cohort at the start of each class. A radix is not a sample size.
    accidental : array_like, optional
        How many of each class's losses the study caused, such as deaths in traps. Each counts as
        at risk for half the class.
    accidental_as : {"dead", "censored"}
        Whether those losses count as deaths, as in Krebs's example, or as withdrawn alive.
    survivors : int
        Animals alive at the end of the last class. If there are any, the estimate is only the
        time lived within the table.
    width : float
        The length of a class, in the unit wanted for the result.
    level : float
        Confidence level of the t limits.
    """
    at = "class {}".format
    check.choice(accidental_as, "accidental_as", ("dead", "censored"))
    width = check.positive(width, "width")
    n = check.column(alive, "alive", at=at)
    for name, values in (("alive", alive), ("accidental", accidental)):
        labels.require_successive(values, name, width=width, remedy=EVERY_CLASS)
    labels.require_aligned({"alive": alive, "accidental": accidental})
    edges = np.append(n, check.number(survivors, "survivors"))
    require_decline(edges, "alive", at, "Count only the survivors of the first class.")
    if n[0] < 2:
        raise InputError(f"alive begins at {n[0]:g}; give real counts, of 2 animals or more.")
    losses = -np.diff(edges)
    a = np.zeros_like(n) if accidental is None else check.column(accidental, "accidental", at=at)
    check.same_length(alive=n, accidental=a)
    if (i := check.first(a > losses)) is not None:
        raise InputError(
            f"Class {i} has {a[i]:g} accidental losses, but alive falls by only {losses[i]:g}. "
            "Accidental losses are part of that fall."
        )
    check.warn_unless_counts(edges, "alive")
    n, losses, a = n[n > 0], losses[n > 0], a[n > 0]
    at_risk = n - a / 2
    q = losses / n if accidental_as == "dead" else (losses - a) / at_risk
    if q[-1] < 1:
        check.warn(
            f"Not all were seen to die, so this is the time lived in the first {len(q)} classes, "
            "which is less than the expectation of life."
        )
    expectancy, variance = leslie(q, at_risk)
    estimate, se = expectancy * width, math.sqrt(variance) * width
    margin = t_quantile(level, n[0] - 1) * se
    return Estimate(
        estimate, se, max(estimate - margin, 0), estimate + margin, level, "Expectation of life"
    )
