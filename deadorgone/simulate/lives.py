"""What truly happens to each simulated animal, before anybody watches."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import gammainccinv

from deadorgone._jit import Floats
from deadorgone.model.definitions import SEXES
from deadorgone.model.schedules import Leaving
from deadorgone.simulate.covariates import draw_values, effect_names, hazard_ratio, next_change
from deadorgone.simulate.design import Design
from deadorgone.simulate.hazards import Hazard, solve_cumulative_hazard
from deadorgone.simulate.traits import values_of_sex


def draw_death_ages(
    mortality: Hazard,
    start_age: float,
    alive_at: Floats,
    rng: Generator,
    ratio: Floats | float = 1.0,
) -> Floats:
    """Draw ages at death by inverse sampling: solve H(x) = H(x now) − ln U / hazard ratio."""
    spent = mortality.cumulative_hazard(np.maximum(alive_at - start_age, 0.0))
    target = spent + rng.standard_exponential(len(alive_at)) / ratio
    return np.maximum(start_age + solve_cumulative_hazard(mortality, target), alive_at)


def draw_leaving_ages(
    leaving: Leaving | None, home_at: Floats, rng: Generator, ratio: Floats | float = 1.0
) -> Floats:
    """Draw ages at leaving by solving Q(age) = U^(1/ratio)·Q(age now). A stayer's is infinite."""
    ages = np.full(len(home_at), np.inf)
    if leaving is None:
        return ages
    target = (1 - rng.random(len(home_at))) ** (1 / ratio) * leaving.still_home(home_at)
    leaves = target > leaving.stay
    tail = (target[leaves] - leaving.stay) / (1 - leaving.stay)
    ages[leaves] = leaving.min_age + gammainccinv(leaving.shape, tail) / leaving.rate
    # A tiny delay can be lost in the sum, and nobody leaves at the minimum age itself.
    ages = np.maximum(ages, np.nextafter(leaving.min_age, np.inf))
    overdue = (target == 0) & (leaving.stay == 0)  # so far into the tail that Q underflows
    return np.where(overdue, home_at, np.maximum(ages, home_at))


def draw_lives(design: Design, rng: Generator) -> pd.DataFrame:
    """Return every animal that is ever in the area, natives first.

    `born` is a date, with the study opening at 0. `leaving_age` is when the animal would leave
    the area if it lived that long. `path` lists the ages at which its covariates took new
    values, each followed by those values.
    """
    # Separate streams keep the natives the same when only the immigration changes.
    inside, outside, fixed, passing = rng.spawn(4)
    groups = [_births(design, inside)]
    if design.dispersing_sex != "none":
        abroad = _births(design, outside)
        comes = outside.random(len(abroad)) < design.immigration
        movers = abroad[(abroad["leaving_age"] < abroad["death_age"]) & comes]
        groups.append(_settle(design, movers.assign(arrival_age=movers["leaving_age"]), outside))
    if design.newcomers:
        groups.append(_settle(design, _newcomers(design, design.newcomers, fixed), fixed))
    groups = [group.assign(passing=False) for group in groups]
    if design.passers_by:
        nomads = _newcomers(design, design.passers_by, passing)
        moves_on = nomads["arrival_age"] + passing.uniform(0, design.passing_time, len(nomads))
        groups.append(nomads.assign(leaving_age=moves_on, immigrant=True, passing=True))
    return pd.concat([group for group in groups if len(group)], ignore_index=True)


def _live(
    design: Design, sex: str, alive_at: Floats, leaving: Leaving | None, rng: Generator
) -> pd.DataFrame:
    """Follow animals through one stretch of constant covariates after another, until all die."""
    covariates, size = design.covariates, len(alive_at)
    effects = values_of_sex(design.effects, sex, effect_names(covariates))
    mortality, (choosing,) = design.for_sex(sex).mortality, rng.spawn(1)
    death_age, leaving_age = np.full((2, size), np.inf)
    values, living = np.empty((size, len(covariates))), np.ones(size, bool)
    paths: list[list[Floats]] = [[] for _ in range(size)]
    start, fresh = 0.0, list(covariates)
    while living.any():
        for name in fresh:
            values[:, list(covariates).index(name)] = draw_values(covariates[name], size, choosing)
        end, fresh = next_change(design.changing, start)
        now = np.flatnonzero(living & (alive_at < end))
        age = np.maximum(alive_at[now], start)
        on_death, on_leaving = (
            hazard_ratio(covariates, values[now], effects, on) for on in ("mortality", "leaving")
        )
        death_age[now] = draw_death_ages(mortality, design.start_age, age, rng, on_death)
        leaves_at = draw_leaving_ages(leaving, age, rng, on_leaving)
        # An age beyond this stretch is drawn again in the next, under that one's covariates.
        living[now] = death_age[now] > end
        leaving_age[now] = np.where(leaving_age[now] <= start, leaving_age[now], leaves_at)
        for animal in now if covariates else ():
            paths[animal].append(np.append(start, values[animal]))
        start = end
    path = pd.Series(paths, dtype=object)
    return pd.DataFrame({"death_age": death_age, "leaving_age": leaving_age, "path": path})


def _births(design: Design, rng: Generator) -> pd.DataFrame:
    born = np.zeros(design.births)
    if design.study_length is not None:
        earlier = round(design.births * design.lead_in / design.study_length)
        during = rng.uniform(0, design.study_length, design.births)
        born = np.sort(np.r_[rng.uniform(-design.lead_in, 0, earlier), during])
    if design.birth_interval:
        born = np.floor(born / design.birth_interval) * design.birth_interval
    sexes = np.where(rng.random(len(born)) < design.female_share, *SEXES)
    groups = []
    for sex, stream in zip(SEXES, rng.spawn(2), strict=True):
        own = np.flatnonzero(sexes == sex)
        group = _live(design, sex, np.zeros(len(own)), design.for_sex(sex).leaving, stream)
        groups.append(group.set_axis(own))
    lives = pd.concat(groups).sort_index()
    lives.loc[rng.random(len(born)) < design.lost_at_start, "death_age"] = design.start_age
    return lives.assign(sex=sexes, born=born, arrival_age=0.0, immigrant=False)


def _newcomers(design: Design, number: int, rng: Generator) -> pd.DataFrame:
    groups = []
    for sex in SEXES:
        if (leaving := design.for_sex(sex).leaving) is not None:
            ages = design.newcomer_ages or replace(leaving, stay=0.0)
            age = draw_leaving_ages(ages, np.zeros(number), rng)
            age = age[np.isfinite(age)]
            born = rng.uniform(0, design.study_length or 0.0, len(age)) - age
            lives = _live(design, sex, age, None, rng)
            groups.append(lives.assign(sex=sex, born=born, arrival_age=age))
    return pd.concat(groups, ignore_index=True)


def _settle(design: Design, arrivals: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    """Give each immigrant the age at which it would leave again."""
    age, again = arrivals["arrival_age"].to_numpy(), np.empty(len(arrivals))
    for sex in SEXES:
        chosen = (arrivals["sex"] == sex).to_numpy()
        again[chosen] = draw_leaving_ages(design.for_sex(sex).secondary, age[chosen], rng)
    return arrivals.assign(leaving_age=again, immigrant=True)
