"""Time at risk and disappearances by age class, as recorded and as each draw expects them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints
from deadorgone.model.columns import NATAL, SECONDARY, SEXES
from deadorgone.model.hazard import mortality_curves
from deadorgone.model.leaving import leaving_curves
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.model.selection import ages_of, alpha_of, modelled_fates, opinions_of

_STAYS = -1  # in place of a first column of θ, for an animal with no way of leaving


class Tallies(NamedTuple):
    """A row for each draw and a column for each age class."""

    time_at_risk: Floats
    observed: Floats
    expected: Floats


class _Cohort(NamedTuple):
    """Animals that share a hazard of disappearing, placed on a grid of all their ages."""

    animals: Ints
    grid: Floats
    entry: Ints
    exit: Ints
    edges: Ints


def tally(
    posterior: Posterior, draws: Floats, edges: Floats, rng: np.random.Generator
) -> dict[tuple[str, str], Tallies]:
    """Return the tallies of each sex and origin. A class runs up to and including its end.

    Each draw gives every unsexed animal a sex. Leaving them out would flatter both sexes, because
    it is dying young that leaves an animal unsexed.
    """
    records, model = posterior.records, posterior.model
    entry = np.maximum(ages_of(records, "first_age", model), model.start_age)
    last = ages_of(records, "last_age", model)
    classes = np.searchsorted(edges, last) - 1
    if edges[0] == model.start_age:
        classes = np.maximum(classes, 0)  # deaths at the start, where the model keeps them
    vanished = (modelled_fates(records, model) != "alive") & (classes >= 0) & (last <= edges[-1])
    female = _draw_sexes(posterior, draws, rng)
    thetas = posterior.theta(draws)

    groups: dict[tuple[str, str], Tallies] = {}
    for row, sex in enumerate(SEXES):
        ways = _ways_of_leaving(posterior, sex)
        for origin in ("native", "immigrant"):
            members = records["sex"].isin([sex, "unknown"]).to_numpy()
            members = members & (records["immigrant"].to_numpy() == (origin == "immigrant"))
            if not members.any():
                continue
            tallies = groups[sex, origin] = Tallies(*np.zeros((3, len(draws), len(edges) - 1)))
            for way in np.unique(ways[members]):
                cohort = _place(np.flatnonzero(members & (ways == way)), entry, last, edges)
                for draw, theta in enumerate(thetas):
                    counted = female[draw, cohort.animals] == (sex == "female")
                    cumulative = _cumulative_hazard(cohort.grid, theta[row], way, model)
                    at_risk = _number_at_risk(cohort, counted)
                    tallies.time_at_risk[draw] += _by_class(cohort, at_risk, cohort.grid)
                    tallies.expected[draw] += _by_class(cohort, at_risk, cumulative)
                    gone = cohort.animals[counted & vanished[cohort.animals]]
                    tallies.observed[draw] += np.bincount(classes[gone], minlength=len(edges) - 1)
    return groups


def _draw_sexes(posterior: Posterior, draws: Floats, rng: np.random.Generator) -> np.ndarray:
    """Return whether each animal is female, with a row for each draw."""
    sex = posterior.records["sex"].to_numpy()
    female, unsexed = np.tile(sex == "female", (len(draws), 1)), sex == "unknown"
    if unsexed.any():
        for row, values in zip(female, draws, strict=True):
            p_female = posterior.state_chances(values)[1][unsexed]
            row[unsexed] = rng.random(len(p_female)) < p_female
    return female


def _ways_of_leaving(posterior: Posterior, sex: str) -> Ints:
    """Return the column of θ at which each animal's leaving starts, if it is of this sex."""
    records, model = posterior.records, posterior.model
    if sex not in model.dispersers:
        return np.full(len(records), _STAYS)
    again = np.full(len(records), model.secondary == "all")
    if model.secondary == "flagged":
        again = opinions_of(records)[0] & (records["fate"] == "missing").to_numpy()
        again &= ages_of(records, "first_age", model) > alpha_of(model)
    return np.where(records["immigrant"], np.where(again, SECONDARY, _STAYS), NATAL)


def _place(animals: Ints, entry: Floats, last: Floats, edges: Floats) -> _Cohort:
    ages = [np.clip(age[animals], edges[0], edges[-1]) for age in (entry, last)] + [edges]
    grid = np.unique(np.concatenate(ages))
    return _Cohort(animals, grid, *(np.searchsorted(grid, age) for age in ages))


def _cumulative_hazard(ages: Floats, theta: Floats, way: int, model: Model) -> Floats:
    """Return H − ln Q, the cumulative hazard of dying or leaving."""
    cumulative = mortality_curves(ages - model.start_age, theta[:5])[1][0]
    if way == _STAYS:
        return cumulative
    return cumulative - leaving_curves(ages - alpha_of(model), theta[way : way + 3])[0][0]


def _number_at_risk(cohort: _Cohort, counted: np.ndarray) -> Ints:
    """Return how many are under observation between each age of the grid and the next."""
    entering = np.bincount(cohort.entry[counted], minlength=len(cohort.grid))
    leaving = np.bincount(cohort.exit[counted], minlength=len(cohort.grid))
    return np.cumsum(entering - leaving)[:-1]


def _by_class(cohort: _Cohort, at_risk: Ints, cumulative: Floats) -> Floats:
    """Add up, within each class, the rise in `cumulative` over every animal's time at risk."""
    with np.errstate(invalid="ignore"):  # H may overflow at ages that nobody reached
        rises = np.where(at_risk > 0, at_risk * np.diff(cumulative), 0.0)
    return np.add.reduceat(np.maximum(rises, 0.0), cohort.edges[:-1])
