"""The records completed under one draw, in groups that share a hazard of disappearing.

A disappearance, or loss, is a death or a departure, confirmed or not. Whatever a record leaves
unknown is drawn from its chances given that record. If the model is right, the completed records
then behave like exact ones. Leaving out the unsexed instead would flatter both sexes, because it
is dying young that leaves an animal unsexed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from deadorgone._jit import Floats, Ints
from deadorgone.model.fates import Mask
from deadorgone.model.leaving import SETTLED, Departure
from deadorgone.model.mortality import Mortality
from deadorgone.model.posterior import Posterior
from deadorgone.model.reporting import DIED, LEFT, PRESENT

_GRID = np.linspace(0, 1, 1024) ** 2  # for inverting a cumulative hazard, finest among the young
_TRIES = 50


@dataclass(frozen=True, eq=False)
class Cohort:
    """Stretches of life that were watched, from `entry` to `exit`, for one sex and origin.

    `curves` gives H and −ln Q at any ages. `factors` multiplies each, for each stretch.
    """

    sex: str
    origin: str
    animals: Ints
    entry: Floats
    exit: Floats
    lost: Mask
    factors: Floats
    curves: Callable[[Floats], Floats]
    died: Mask

    def cumulative(self, ages: Floats) -> Floats:
        """Return each stretch's cumulative hazard of disappearing, at an age of its own."""
        return (self.factors * self.curves(ages)).sum(axis=0)

    @cached_property
    def at_ends(self) -> tuple[Floats, Floats]:
        """The cumulative hazard at `entry` and at `exit`."""
        return self.cumulative(self.entry), self.cumulative(self.exit)

    def by_class(self, edges: Floats) -> Floats:
        """Return the time at risk, and the losses observed and expected, in each age class."""
        inside = np.clip(edges[:, None], self.entry, self.exit)
        # H may overflow at ages that nobody reached.
        at_edges = self.curves(np.minimum(edges, self.exit.max())).T @ self.factors
        hazard = np.clip(at_edges, *self.at_ends)
        ages = self.exit[self.lost]
        return np.array(
            [
                np.diff(inside.sum(axis=1)),
                np.diff(np.searchsorted(np.sort(ages), edges, side="right")),
                np.maximum(np.diff(hazard.sum(axis=1)), 0.0),
            ]
        )


def complete(
    posterior: Posterior, draws: Floats, rng: np.random.Generator
) -> Iterator[list[Cohort]]:
    """Yield the cohorts under each draw."""
    immigrant = posterior.animals["immigrant"].to_numpy(dtype=bool)
    start = posterior.model.start_age
    mortality = [posterior.mortality(draws, sex) for sex in posterior.sexes]
    # Sexes that share a hazard of death may still differ in how they leave.
    leaving = {
        (place, origin): posterior.leaving(draws, sex, bool(origin))
        for place, sex in enumerate(posterior.likelihood.terms)
        for origin in (0, 1)
    }
    for row, values in enumerate(draws):
        drawn, cohorts = posterior.draw_unknowns(values, rng), []
        keys = np.array([drawn.sex, immigrant[drawn.animal], drawn.way != SETTLED, drawn.tried])
        codes = np.ravel_multi_index(tuple(keys), (3, 2, 2, 3))
        for code in np.unique(codes):
            own = np.flatnonzero(codes == code)
            sex, origin, leaves, tried = keys[:, own[0]]
            way = leaving[tried, origin][row : row + 1] if leaves else None
            curves = partial(_curves, mortality[sex][row : row + 1], way, start)
            factors, ending = np.array([drawn.m[own], drawn.n[own]]), drawn.ending[own]
            last, gone_by = drawn.last[own], drawn.gone_by[own]
            if (window := gone_by > last).any():
                parts = last[window], gone_by[window], ending[window] == LEFT, factors[:, window]
                last[window] = _ages_of_loss(curves, *parts, rng)
            cohorts.append(
                Cohort(
                    posterior.sexes[sex],
                    "immigrant" if origin else "native",
                    drawn.animal[own],
                    drawn.entry[own],
                    last,
                    ending != PRESENT,
                    factors,
                    curves,
                    ending == DIED,
                )
            )
        yield cohorts


def _curves(mortality: Mortality, leaving: Departure | None, start: float, ages: Floats) -> Floats:
    curves = np.zeros((2, len(ages)))
    curves[0] = mortality.curves(np.maximum(ages - start, 0.0))[1][0]
    if leaving is not None:
        curves[1] = -leaving.curves(ages)[0][0]
    return curves


def _ages_of_loss(
    curves: Callable[[Floats], Floats],
    last: Floats,
    gone_by: Floats,
    left: Mask,
    factors: Floats,
    rng: np.random.Generator,
) -> Floats:
    """Draw the age of each death or departure within its window.

    An age is drawn as if that were the only risk, and kept with the chance that the animal
    escapes the other risk for so long.
    """
    grid = last.min() + (gone_by.max() - last.min()) * _GRID
    table, ages = curves(grid), np.empty(len(last))
    for cause, other in ((0, 1), (1, 0)):
        rows = np.flatnonzero(left == cause)
        for _ in range(_TRIES):
            if not len(rows):
                break
            low, high = np.interp([last[rows], gone_by[rows]], grid, table[cause])
            factor, (first, second) = factors[cause, rows], rng.random((2, len(rows)))
            rise = -np.log1p(first * np.expm1(factor * (low - high))) / factor
            ages[rows] = np.interp(low + rise, table[cause], grid)
            before, after = np.interp([last[rows], ages[rows]], grid, table[other])
            rows = rows[second > np.exp(factors[other, rows] * (before - after))]
    return np.clip(ages, np.nextafter(last, np.inf), gone_by)
