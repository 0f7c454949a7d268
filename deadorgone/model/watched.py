"""The terms of animals that are always seen while alive and in the area."""

from __future__ import annotations

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.model.arrivals import log_chance_of_arriving
from deadorgone.model.curves import Curves, Who, sum_of
from deadorgone.model.fates import age_errors, ages_of, alpha_of, gone_by, reports_of
from deadorgone.model.hazards.siler import SILER
from deadorgone.model.leaving import NATAL, SECONDARY, SETTLED, Departure
from deadorgone.model.mortality import Mortality
from deadorgone.model.options import Model
from deadorgone.model.priors import published_priors
from deadorgone.model.program import ONE, distinct
from deadorgone.model.quadrature import spread
from deadorgone.model.reporting import MISSING
from deadorgone.model.selection import Stretches
from deadorgone.model.terms import Terms, ages_between, summed_over_age


def watched_terms(
    curves: Curves, sex: str, animals: pd.DataFrame, stretches: Stretches, who: Who
) -> Terms:
    """Lay out one sex's animals. `who` has an entry for each stretch."""
    model, entry, last = curves.model, stretches.entry, stretches.last
    spells = np.bincount(stretches.animal)
    first = np.cumsum(spells) - spells
    final = first + spells - 1
    gone, report = gone_by(animals, model), reports_of(animals, model)
    immigrant, (least, most) = animals["immigrant"].to_numpy(dtype=bool), age_errors(animals)
    weighted = (least < most) & (~immigrant | np.isinf(most))  # W = Ω; for the rest, W = 1
    most = np.where(np.isinf(most), least + curves.rule.reach, most)
    odds, arrival = state_prior(curves, animals, who.way[final]), arrivals(curves, sex, animals)
    alone = np.where(spells > 1, first, -1)  # an animal with spells shares with no other
    written = [entry[first], last[final], gone, report, least, most, weighted, odds, *arrival[0]]
    own, of_animal = distinct([*written, *who.take(final), alone])

    # The sum over age is cut wherever one of the record's ages would cross a landmark.
    at_entry = entry[first[own]]
    later = [at_entry, last[final[own]], gone[own]]
    later += [last[np.minimum(first + k, final)[own]] for k in range(spells.max() - 1)]
    cuts = curves.landmarks[:, None, None] - (np.array(later) - at_entry)
    cuts = cuts.reshape(-1, len(own)).T
    ages = ages_between(at_entry + least[own], at_entry + most[own], cuts, curves.rule)
    animal, shift = own[ages.record], ages.value - at_entry[ages.record]

    node, rank = spread(spells[animal])
    row = first[animal][node] + rank
    from_start = weighted[animal][node] & (rank == 0)  # W = Ω cancels the division by Ω(entry)
    begin = np.where(from_start, model.start_age, entry[row] + shift[node])
    # As published, a flagged immigrant is not conditioned on having stayed until it arrived.
    conditioned = (who.way[row] != SECONDARY) | (model.secondary == "all")
    watched = curves.stretch(begin, last[row] + shift[node], who.take(row), conditioned)
    arrived, factor = np.nonzero(arrival[0][:, animal].T)
    lived = sum_of(
        curves.program,
        np.r_[node, arrived],
        np.r_[watched, arrival[0][factor, animal[arrived]]],
        np.r_[np.ones(len(node)), arrival[1][factor]],
    )
    ends = (last[final[animal]] + shift, gone[animal] + shift)
    ending = curves.ending(*ends, report[animal], who.take(final[animal]), odds[animal])

    tried = animal[ages.uncertain]
    reached = np.where(weighted[tried], ages.value[ages.uncertain], model.start_age)
    log_w = curves.stretch(np.full(len(tried), model.start_age), reached, who.take(first[tried]))
    result, share = summed_over_age(curves, ages, lived, ending, log_w, np.full(len(tried), ONE))
    return Terms(of_animal, result[of_animal], ages.record, shift, ages.width, share, ending)


def arrivals(curves: Curves, sex: str, animals: pd.DataFrame) -> tuple[Ints, Floats]:
    """Return the places of ln g, H and ln ∫g·S for each immigrant's arrival, and their signs."""
    model, places = curves.model, np.zeros((3, len(animals)), dtype=np.int64)
    first = ages_of(animals, "first_age", model)
    arrived = animals["immigrant"].to_numpy(dtype=bool) & (first > curves.alpha)
    if model.arrivals != "ignored" and sex in model.dispersers and arrived.any():
        point = curves.at(first[arrived], NATAL)
        places[0, arrived] = point.log_g
        if model.arrivals == "selected":
            given, x = curves.given[NATAL] + curves.mortality, curves.alpha - model.start_age
            places[1, arrived] = point.cumulative
            places[2, arrived] = curves.program.curve(log_chance_of_arriving, x, given, 1)[0, 0]
    return places, np.array([1.0, -1.0, -1.0])


def state_prior(curves: Curves, animals: pd.DataFrame, way: Ints) -> Ints:
    """Return the place of each animal's weight w on having left: 1, without `state_prior`."""
    model, places = curves.model, np.full(len(animals), ONE)
    if model.state_prior:
        undecided = (way != SETTLED) & (reports_of(animals, model) >= MISSING)
        ages, copy = np.unique(ages_of(animals, "last_age", model)[undecided], return_inverse=True)
        places[undecided] = curves.program.constants(state_prior_odds(ages, model))[copy]
    return places


def state_prior_odds(last_age: Floats, model: Model) -> Floats:
    """Return w = g/((1 − G)·μ) at the means of the published priors, from equation (12)."""
    mean = {name: prior.numbers[0] for name, prior in published_priors().items()}
    leaving = np.array([[mean["dispersal_shape"], mean["dispersal_rate"], 0.0]])
    _, leaving_hazard = Departure(alpha_of(model), leaving, np.ones(1)).curves(last_age)
    mu, _ = Mortality.of(SILER, mean).curves(last_age - model.start_age)
    return leaving_hazard[0] / mu[0]
