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
from deadorgone.model.columns import NATAL, SECONDARY, SEXES
from deadorgone.model.hazard import mortality_curves
from deadorgone.model.leaving import leaving_curves
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.model.selection import Mask, ages_of, alpha_of, modelled_fates, opinions_of

_STAYS = -1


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
    records, model = posterior.records, posterior.model
    entry = np.maximum(ages_of(records, "first_age", model), model.start_age)
    last = ages_of(records, "last_age", model)
    lost = modelled_fates(records, model) != "alive"
    immigrant = records["immigrant"].to_numpy(dtype=bool)
    female, unsexed = (
        (records["sex"] == "female").to_numpy(),
        records["sex"].eq("unknown").to_numpy(),
    )
    ways = {sex: _ways(posterior, sex) for sex in SEXES}
    for values in draws:
        if unsexed.any():
            female = rng.random(len(female)) < posterior.state_chances(values)[1]
        theta, cohorts = posterior.theta(values), []
        for row, sex in enumerate(SEXES):
            for origin, way in [(0, _STAYS), (0, NATAL), (1, _STAYS), (1, SECONDARY)]:
                own = np.flatnonzero((female != row) & (immigrant == origin) & (ways[sex] == way))
                if len(own):
                    curves = partial(_curves, theta[row], way, model)
                    parts = own, entry[own], last[own], lost[own], np.ones((2, len(own))), curves
                    cohorts.append(Cohort(sex, ("native", "immigrant")[origin], *parts))
        yield cohorts


def _ways(posterior: Posterior, sex: str) -> Ints:
    records, model = posterior.records, posterior.model
    if sex not in model.dispersers:
        return np.full(len(records), _STAYS)
    again = np.full(len(records), model.secondary == "all")
    if model.secondary == "flagged":
        again = opinions_of(records)[0] & (records["fate"] == "missing").to_numpy()
        again &= ages_of(records, "first_age", model) > alpha_of(model)
    return np.where(records["immigrant"], np.where(again, SECONDARY, _STAYS), NATAL)


def _curves(theta: Floats, way: int, model: Model, ages: Floats) -> Floats:
    curves = np.zeros((2, len(ages)))
    curves[0] = mortality_curves(ages - model.start_age, theta[:5])[1][0]
    if way != _STAYS:
        curves[1] = -leaving_curves(ages - alpha_of(model), theta[way : way + 3])[0][0]
    return curves
