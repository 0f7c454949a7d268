"""What truly happens to each simulated animal, before anybody watches."""

from __future__ import annotations

from dataclasses import astuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import gammainccinv

from deadorgone._jit import Floats
from deadorgone.model.columns import SEXES
from deadorgone.model.lifespan import age_at_cumulative_hazard
from deadorgone.model.schedules import Leaving, Siler
from deadorgone.simulate.design import Design


def draw_death_ages(mortality: Siler, start_age: float, alive_at: Floats, rng: Generator) -> Floats:
    """Draw ages at death by inverse sampling: solve H(x) = H(x now) − ln U, from equation (2)."""
    spent = mortality.cumulative_hazard(np.maximum(alive_at - start_age, 0.0))
    target = spent + rng.standard_exponential(len(alive_at))
    x = age_at_cumulative_hazard(target[None, :], np.array([astuple(mortality)], dtype=float))
    return np.maximum(start_age + x[0], alive_at)


def draw_leaving_ages(leaving: Leaving | None, home_at: Floats, rng: Generator) -> Floats:
    """Draw ages at leaving by solving Q(age) = U·Q(age now). A stayer's is infinite."""
    ages = np.full(len(home_at), np.inf)
    if leaving is None:
        return ages
    target = (1 - rng.random(len(home_at))) * leaving.still_home(home_at)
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
    the area if it lived that long.
    """
    # Separate streams keep the natives the same when only the immigration changes.
    inside, outside, fixed = rng.spawn(3)
    groups = [_births(design, inside)]
    if design.dispersing_sex != "none":
        abroad = _births(design, outside)
        comes = outside.random(len(abroad)) < design.immigration
        movers = abroad[(abroad["leaving_age"] < abroad["death_age"]) & comes]
        groups.append(_settle(design, movers.assign(arrival_age=movers["leaving_age"]), outside))
    if design.newcomers:
        groups.append(_settle(design, _newcomers(design, fixed), fixed))
    return pd.concat([group for group in groups if len(group)], ignore_index=True)


def _births(design: Design, rng: Generator) -> pd.DataFrame:
    born = np.zeros(design.births)
    if design.study_length is not None:
        earlier = round(design.births * design.lead_in / design.study_length)
        during = rng.uniform(0, design.study_length, design.births)
        born = np.sort(np.r_[rng.uniform(-design.lead_in, 0, earlier), during])
    sexes = np.where(rng.random(len(born)) < design.female_share, *SEXES)
    death_age, leaving_age = np.empty((2, len(born)))
    for sex, stream in zip(SEXES, rng.spawn(2), strict=True):
        traits, newborn = design.for_sex(sex), np.zeros((sexes == sex).sum())
        death_age[sexes == sex] = draw_death_ages(
            traits.mortality, design.start_age, newborn, stream
        )
        leaving_age[sexes == sex] = draw_leaving_ages(traits.leaving, newborn, stream)
    death_age[rng.random(len(born)) < design.lost_at_start] = design.start_age
    lives = {"sex": sexes, "born": born, "death_age": death_age, "leaving_age": leaving_age}
    return pd.DataFrame(lives).assign(arrival_age=0.0, immigrant=False)


def _newcomers(design: Design, rng: Generator) -> pd.DataFrame:
    groups = []
    for sex in SEXES:
        if (traits := design.for_sex(sex)).leaving is not None:
            age = draw_leaving_ages(design.newcomer_ages, np.zeros(design.newcomers), rng)
            age = age[np.isfinite(age)]
            born = rng.uniform(0, design.study_length or 0.0, len(age)) - age
            death_age = draw_death_ages(traits.mortality, design.start_age, age, rng)
            lives = {"sex": sex, "born": born, "death_age": death_age, "arrival_age": age}
            groups.append(pd.DataFrame(lives))
    return pd.concat(groups, ignore_index=True)


def _settle(design: Design, arrivals: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    """Give each immigrant the age at which it would leave again."""
    age, again = arrivals["arrival_age"].to_numpy(), np.empty(len(arrivals))
    for sex in SEXES:
        chosen = (arrivals["sex"] == sex).to_numpy()
        again[chosen] = draw_leaving_ages(design.for_sex(sex).secondary, age[chosen], rng)
    return arrivals.assign(leaving_age=again, immigrant=True)
