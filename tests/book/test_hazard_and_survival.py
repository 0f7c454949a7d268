from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from deadorgone import Siler, plain
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("hazard_and_survival")
MALE = Siler(**EXAMPLES["male"])


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


@pytest.mark.parametrize("name", ["hazard", "cumulative_hazard", "survival"])
def test_two_year_old(name):
    given, answers = parts("two_years")
    assert round(getattr(plain, name)(given["age"], **EXAMPLES["male"]), 4) == answers[name]
    assert round(getattr(MALE, name)(given["age"]), 4) == answers[name]


@pytest.mark.parametrize("name", ["cdf", "density"])
def test_distribution_function_and_density(name):
    given, answers = parts("two_years")
    assert round(getattr(MALE, name)(given["age"]), 4) == answers[name]


def test_hazard_is_the_limit_of_deaths_among_the_living():
    given, answers = parts("two_years")
    age, step = given["age"], 1e-6
    share_dying = (MALE.cdf(age + step) - MALE.cdf(age)) / MALE.survival(age)
    assert round(share_dying / step, 4) == answers["hazard"]


def test_yearly_survival():
    given, answers = parts("two_years")
    before, after = MALE.survival([given["age"], given["age"] + 1])
    assert round(after / before, 4) == answers["yearly_survival"]


def test_life_expectancy():
    given, answers = parts("expectancy")
    heights = MALE.survival(given["step"] * np.arange(len(given["survival"]))).round(3)
    assert heights.tolist() == given["survival"]
    assert round(given["step"] * (heights.sum() - 0.5), 2) == answers["coarse"]
    for sex in ("male", "female"):
        assert round(Siler(**EXAMPLES[sex]).life_expectancy(), 3) == answers[sex]
        assert round(plain.life_expectancy(0, *EXAMPLES[sex].values()), 3) == answers[sex]


def test_constant_hazard():
    given, answers = parts("constant")
    x = np.linspace(0, 120, 24_001)
    S, H = Siler(**given).survival(x), Siler(**given).cumulative_hazard(x)
    e, cost, shorter = integrate.simpson([S, S * H, S**2], x=x)
    assert [e, -np.log(cost / e), 1 - shorter / e] == approx(list(answers.values()), abs=1e-8)


def test_start_age():
    given, answers = parts("start_age")
    shifted = replace(MALE, a0=answers["a0"], b0=answers["b0"])
    assert astuple(MALE.from_age(given["age"])) == approx(astuple(shifted))
    x = np.linspace(0, 15)
    assert shifted.hazard(x) == approx(MALE.hazard(x + given["age"]))
    assert round(shifted.life_expectancy(), 3) == answers["life_expectancy"]
    assert round(MALE.life_expectancy(given["age"]), 3) == answers["life_expectancy"]
