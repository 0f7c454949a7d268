"""`Mortality`: one hazard under many draws of its parameters. x is the age since the start age."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.hazards.shapes import Hazard
from deadorgone.model.program import curve_rows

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


@dataclass(frozen=True, eq=False)
class Mortality:
    """Every result has a row for each draw. Index it, as in ``mortality[::10]``, for fewer."""

    hazard: Hazard
    draws: Floats  # what the hazard's kernel is given
    multiplier: Floats  # exp(β·z)

    @classmethod
    def of(cls, hazard: Hazard, values: Mapping[str, Any], multiplier: Any = 1.0) -> Mortality:
        """Build it from a number, or a row of draws, for each of the hazard's names."""
        given = [values[d.name] if d.name in hazard.names else d.absent for d in hazard.definitions]
        *columns, times = np.broadcast_arrays(*given, *hazard.breaks, np.atleast_1d(multiplier))
        return cls(hazard, np.column_stack(columns), times)

    def __len__(self) -> int:
        return len(self.draws)

    def __getitem__(self, rows: Any) -> Mortality:
        return Mortality(self.hazard, self.draws[rows], self.multiplier[rows])

    def curves(self, x: Floats) -> tuple[Floats, Floats]:
        """Return μ and H at each x: one row of ages for all the draws, or a row for each."""
        both = curve_rows(self.hazard.kernel, x, self.draws, 2)
        with np.errstate(over="ignore"):
            both *= np.reshape(self.multiplier, (-1, 1))
        return both[0], both[1]

    def age_at(self, cumulative: Floats, *, halvings: int = 60) -> Floats:
        """Solve H(x) = `cumulative`, which has a row for each draw, by bisection on ln x.

        The answer is never below the root, and is infinite where H never gets there.
        """
        low, high = np.full(cumulative.shape, -40.0), np.full(cumulative.shape, 40.0)
        for _ in range(halvings):
            middle = (low + high) / 2
            too_young = self.curves(np.exp(middle))[1] < cumulative
            low, high = np.where(too_young, middle, low), np.where(too_young, high, middle)
        return np.where(high == 40.0, np.inf, np.where(cumulative > 0, np.exp(high), 0.0))

    def lifespan(self, x: float = 0.0) -> LifespanMeasures:
        """Return ∫S, −ln(−∫S·ln S / ∫S) and 1 − ∫S²/∫S for the animals alive at x."""
        spent = self.curves(np.array([x]))[1]
        last = self.age_at(spent + _NEGLIGIBLE_SURVIVAL, halvings=16)
        immortal = np.isinf(last)
        last = np.where(immortal, x + 1.0, last)
        edges = [x, *(np.clip(jump, x, last) for jump in self.hazard.breaks), last]
        years, entropy, squares = np.zeros((3, len(self)))
        for begin, end in pairwise(edges):
            cumulative = np.clip(self.curves(begin + (end - begin) * _SHARES)[1] - spent, 0, 700)
            survival = np.exp(-cumulative)
            weighted = survival * (end - begin) * _SHARE_WEIGHTS
            years += weighted.sum(axis=1)
            entropy += (weighted * cumulative).sum(axis=1)
            squares += (weighted * survival).sum(axis=1)
        years[immortal[:, 0]] = np.inf
        with np.errstate(divide="ignore", invalid="ignore"):
            return LifespanMeasures(years, -np.log(entropy / years), 1 - squares / years)
