"""Finite and instantaneous rates, and changes of time base."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone.classical import checks as check
from deadorgone.classical.checks import Floats
from deadorgone.classical.estimate import Estimate, binomial_limits
from deadorgone.errors import InputError

Rates = float | Floats | pd.Series
Survival = TypeVar("Survival", float, Floats, pd.Series, Estimate)


def _rates(values: ArrayLike, name: str, high: float = np.inf) -> Rates:
    """Check one rate or several, keeping a Series' index."""
    if np.asarray(values, dtype=object).ndim == 0:
        return check.number(values, name, high=high)
    checked = check.column(values, name, high=high)
    return pd.Series(checked, index=values.index) if isinstance(values, pd.Series) else checked


def _plain(values: Rates) -> Rates:
    return float(values) if isinstance(values, float) else values


def finite_survival(*, at_start: float, at_end: float, level: float = 0.95) -> Estimate:
    """Estimate survival over one period as the share of a group still alive (Krebs 15.1).

    Parameters
    ----------
    at_start, at_end : int
        The size of the group, and how many of those same animals were alive at the end.
    level : float
        Confidence level of the exact binomial limits.
    """
    at_start, at_end = check.positive(at_start, "at_start"), check.number(at_end, "at_end")
    if at_end > at_start:
        raise InputError(
            f"at_end is {at_end:g}, more than at_start, {at_start:g}. Count only the survivors of "
            "the first group, without births or arrivals."
        )
    check.warn_unless_counts([at_start, at_end], "at_start or at_end")
    survival = at_end / at_start
    se = math.sqrt(survival * (1 - survival) / at_start)
    return Estimate(survival, se, *binomial_limits(at_end, at_start, level), level, "Survival")


def rescale_survival(survival: Survival, *, observed: float, wanted: float) -> Survival:
    """Put survival on another time base, assuming a constant hazard (Krebs 15.2 and 15.29).

    Parameters
    ----------
    survival : float, array_like or Estimate
        Survival over a time `observed`. An Estimate's limits are raised to the same power, and
        its standard error is carried over by the delta method.
    observed, wanted : float
        The old and the new length of time, in the same unit, or both as timedeltas.
    """
    observed, wanted = check.in_one_unit(observed=observed, wanted=wanted)
    power = check.positive(wanted, "wanted") / check.positive(observed, "observed")
    if not isinstance(survival, Estimate):
        return cast(Survival, _rates(survival, "survival", high=1) ** power)
    old = check.number(survival.estimate, "survival", high=1)
    return replace(
        survival,
        estimate=old**power,
        se=power * old ** (power - 1) * survival.se if old > 0 else 0,
        lower=survival.lower**power,
        upper=survival.upper**power,
        name=f"Survival over {wanted:g} time units",
    )


def survival_to_hazard(survival: ArrayLike, *, time: float = 1) -> Rates:
    """Return the constant hazard, −ln(S)/time, that gives this survival (Krebs 15.6).

    Krebs's instantaneous mortality rate i is minus the hazard. Survival of 0 gives infinity.
    """
    with np.errstate(divide="ignore"):
        log_survival = np.log(_rates(survival, "survival", high=1))
    return _plain(abs(log_survival) / check.positive(time, "time"))


def hazard_to_survival(hazard: ArrayLike, *, time: float = 1) -> Rates:
    """Return survival, exp(−hazard·time), under a constant hazard (Krebs 15.4).

    The hazard is positive: change the sign of Krebs's instantaneous mortality rate i.
    """
    return _plain(np.exp(-_rates(hazard, "hazard") * check.number(time, "time")))


def chain_survival(stages: ArrayLike) -> float:
    """Return survival through all of several stages: the product of theirs (Krebs 15.9)."""
    return float(np.prod(check.column(stages, "stages", high=1)))


def mean_survival(stages: ArrayLike) -> float:
    """Return the geometric mean: the one rate that, repeated, gives the same final survival."""
    survival = check.column(stages, "stages", high=1)
    return float(np.prod(survival ** (1 / len(survival))))
