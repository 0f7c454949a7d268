"""The simulator against closed forms and quadrature, written here without the module's curves."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from deadorgone.model.schedules import Leaving, Siler
from deadorgone.simulate import HALF_IMMIGRANTS, Design, draw

FEMALE, MALE = (-1.4, 0.65, 0.07, -3.8, 0.2), (-1.2, 0.7, 0.16, -3.5, 0.23)
LEAVING = stats.gamma(10, loc=1.75, scale=1 / 3)
BIRTHS = 30_000


def survival(x, a0, a1, c, b0, b1):
    juvenile, senescent = np.exp(a0) / a1 * -np.expm1(-a1 * x), np.exp(b0) / b1 * np.expm1(b1 * x)
    return np.exp(-juvenile - c * x - senescent)


def lives_to_leave(before=40.0):
    return integrate.quad(lambda y: LEAVING.pdf(y) * survival(y, *MALE), 1.75, before)[0]


def animals(design, seed=1):
    simulation = draw(design, seed=seed)
    truth = simulation.fates.drop(columns=["id", "population"]).rename(columns={"sex": "true_sex"})
    return simulation.records.join(truth)


def assert_share(events, chance):
    assert stats.binomtest(int(events.sum()), len(events), chance).pvalue > 1e-4


def assert_follows(sample, cdf):
    assert len(sample) > 500 and stats.kstest(sample, cdf).pvalue > 1e-4


@pytest.fixture(scope="module")
def paper():
    return animals(Design(births=BIRTHS, unsexed=0.3))


@pytest.mark.parametrize(("sex", "theta"), [("female", FEMALE), ("male", MALE)])
def test_ages_at_death_are_siler(paper, sex, theta):
    natives = paper[~paper.immigrant]
    assert_share(natives.true_sex == sex, 0.5)
    assert_follows(natives.death_age[natives.true_sex == sex], lambda x: 1 - survival(x, *theta))


def test_males_leave_if_they_live_long_enough(paper):
    males = paper[~paper.immigrant & (paper.true_sex == "male")]
    assert_follows(males.leaving_age, LEAVING.cdf)
    assert_share(males.outcome == "left", lives_to_leave())
    assert (paper.outcome[paper.true_sex == "female"] == "died").all()


def test_immigrants_are_those_who_lived_to_arrive(paper):
    arrivals = paper.first_age[paper.immigrant]
    assert stats.binomtest(len(arrivals), BIRTHS, lives_to_leave() / 2).pvalue > 1e-4
    grid = np.linspace(1.75, 15, 150)
    cdf = np.array([lives_to_leave(age) for age in grid]) / lives_to_leave()
    assert_follows(arrivals, lambda y: np.interp(y, grid, cdf))
    assert stats.kstest(arrivals, LEAVING.cdf).pvalue < 1e-4


def test_half_the_immigrants_and_the_same_natives(paper):
    half = animals(replace(HALF_IMMIGRANTS, births=BIRTHS, unsexed=0.3))
    assert_share(paper.first_age[paper.immigrant].isin(half.first_age), 0.5)
    pd.testing.assert_frame_equal(half[~half.immigrant], paper[~paper.immigrant])


def test_only_deaths_in_the_area_are_confirmed(paper):
    assert_share(paper.fate[paper.outcome == "died"] == "dead", 0.05)
    assert (paper.fate[paper.outcome == "left"] == "missing").all()


@pytest.mark.parametrize("sex", ["female", "male"])
def test_cubs_of_either_sex_are_as_likely_to_be_unsexed(paper, sex):
    young = paper.last_age < 1
    assert_share(paper.sex[young & (paper.true_sex == sex)] == "unknown", 0.3)
    assert (paper.sex[~young] == paper.true_sex[~young]).all()


def test_stayers_tracking_and_the_expert():
    design = Design(births=BIRTHS, recovery={"female": 0.6, "male": 0.2}, tracked=0.3)
    given = {"stay": 0.4, "flag_if_left": 0.7, "flag_if_died": 0.1}
    seen = animals(design.with_parameters(given))
    males = seen[~seen.immigrant & (seen.sex == "male")]
    assert_share(np.isinf(males.leaving_age), 0.4)
    assert_share(males.outcome == "left", 0.6 * lives_to_leave())
    assert_share(males.fate[males.outcome == "left"] == "dispersed", 0.3)
    assert_share(males.fate[males.outcome == "died"] == "dead", 0.2)
    assert_share(seen.fate[seen.sex == "female"] == "dead", 0.6)
    open_fate = (seen.sex == "male") & (seen.fate == "missing") & (seen.last_age > 1.75)
    assert (seen.expert.notna() == open_fate).all()
    assert_share(seen.expert[open_fate & (seen.outcome == "left")], 0.7)
    assert_share(seen.expert[open_fate & (seen.outcome == "died")], 0.1)


def test_newcomers_die_and_move_on_from_the_age_at_which_they_came():
    again = stats.gamma(4, loc=1.75, scale=1)
    design = Design(births=1, immigration=0, newcomers=8000, newcomer_ages=Leaving(1, 3, 1))
    seen = animals(replace(design, secondary=Leaving(1.75, 4, 1, stay=0.3))).query("immigrant")
    assert len(seen) == 8000
    assert_follows(seen.first_age, stats.gamma(3, loc=1).cdf)
    assert_follows(survival(seen.death_age, *MALE) / survival(seen.first_age, *MALE), "uniform")
    stays, chance = np.isinf(seen.leaving_age), 0.3 / (0.3 + 0.7 * again.sf(seen.first_age))
    assert abs((stays - chance).sum()) < 4 * np.sqrt((chance * (1 - chance)).sum())
    movers = seen[~stays]
    assert_follows(again.sf(movers.leaving_age) / again.sf(movers.first_age), "uniform")


@pytest.mark.parametrize(
    ("choice", "movers"),
    [("male", {"male"}), ("female", {"female"}), ("both", {"female", "male"}), ("none", set())],
)
def test_who_disperses(choice, movers):
    seen = animals(Design(dispersing_sex=choice))
    assert set(seen.sex[seen.outcome == "left"]) == set(seen.sex[seen.immigrant]) == movers


def test_a_window_on_a_constant_hazard():
    rate, years, before = 0.25, 6.0, 3.0
    design = Design(births=BIRTHS, dispersing_sex="none", mortality=Siler(c=rate))
    seen = animals(replace(design, study_length=years, lead_in=before))
    founders, born = seen[seen.first_age > 0], seen[seen.first_age == 0]
    assert len(born) == BIRTHS
    assert_share(born.fate == "alive", -np.expm1(-rate * years) / (rate * years))
    survived = -np.expm1(-rate * before) / (rate * before)
    assert stats.binomtest(len(founders), BIRTHS // 2, survived).pvalue > 1e-4
    assert_follows(founders.first_age, stats.truncexpon(rate * before, scale=1 / rate).cdf)
    assert_share(founders.fate == "alive", np.exp(-rate * years))


def test_gompertz_from_a_start_age_with_losses_at_it():
    design = Design(dispersing_sex="none", mortality=Siler(b0=-3, b1=0.15), births=8000)
    ages = animals(replace(design, start_age=2, lost_at_start=0.1)).last_age
    assert_share(ages == 2, 0.1)
    assert_follows(ages[ages != 2], stats.gompertz(np.exp(-3) / 0.15, loc=2, scale=1 / 0.15).cdf)


def test_rounding_moves_ages_by_half_a_step_at_most(paper):
    rounded = animals(Design(births=BIRTHS, unsexed=0.3, rounding=0.25))
    assert (rounded.last_age % 0.25 == 0).all()
    assert 0.12 < (rounded.last_age - paper.last_age).abs().max() <= 0.125


def test_a_known_departure_is_not_rounded_onto_the_minimum_age():
    seen = animals(Design(leaving=Leaving(2, 1, 1), tracked=1, rounding=1))
    assert (seen.leaving_age[seen.fate == "dispersed"] < 2.5).any()
    assert seen.last_age[seen.fate == "dispersed"].min() == 3
