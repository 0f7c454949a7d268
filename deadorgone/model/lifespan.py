"""Quantiles and integrals of the survival curve, for many draws of the parameters at once."""

from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.hazard import mortality_curves

_NEGLIGIBLE_SURVIVAL = 30.0  # as a cumulative hazard: S = 1e-13
_nodes, _weights = np.polynomial.legendre.leggauss(96)
# Squaring crowds the nodes into early life, where survival falls fastest.
_SHARES = ((_nodes + 1) / 2) ** 2
_SHARE_WEIGHTS = _weights * (_nodes + 1) / 2


class LifespanMeasures(NamedTuple):
    """The length of the remaining life and how equally it is shared, one value a draw."""

    life_expectancy: Floats
    lifespan_equality: Floats
    gini: Floats


def age_at_cumulative_hazard(target: Floats, draws: Floats, *, halvings: int = 60) -> Floats:
    """Solve H(x) = target by bisection on ln x. `target` has a row for each draw.

    The answer is never below the root, and is infinite where H never reaches the target.
    """
    low, high = np.full(target.shape, -40.0), np.full(target.shape, 40.0)
    for _ in range(halvings):
        middle = (low + high) / 2
        too_young = mortality_curves(np.exp(middle), draws)[1] < target
        low, high = np.where(too_young, middle, low), np.where(too_young, high, middle)
    return np.where(high == 40.0, np.inf, np.where(target > 0, np.exp(high), 0.0))


def lifespan_measures(draws: Floats, x: float = 0.0) -> LifespanMeasures:
    """Return ∫S, −ln(−∫S·ln S / ∫S) and 1 − ∫S²/∫S for the animals alive at x."""
    spent = mortality_curves(np.array([x]), draws)[1]
    last = age_at_cumulative_hazard(spent + _NEGLIGIBLE_SURVIVAL, draws, halvings=16)
    immortal = np.isinf(last)
    span = np.where(immortal, 1.0, last - x)
    cumulative = mortality_curves(x + span * _SHARES, draws)[1] - spent
    cumulative = np.clip(cumulative, 0.0, 700.0)
    survival = np.exp(-cumulative)
    weighted = survival * span * _SHARE_WEIGHTS
    expectancy = np.where(immortal[:, 0], np.inf, weighted.sum(axis=1))
    with np.errstate(divide="ignore", invalid="ignore"):
        equality = -np.log((weighted * cumulative).sum(axis=1) / expectancy)
        gini = 1 - (weighted * survival).sum(axis=1) / expectancy
    return LifespanMeasures(expectancy, equality, gini)
