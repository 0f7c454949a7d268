from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from deadorgone import Siler
from deadorgone.model.lifespan import lifespan_measures
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("hazard_and_survival")
MALE = Siler(**EXAMPLES["male"])


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


@pytest.mark.parametrize("name", ["hazard", "cumulative_hazard", "survival", "cdf", "density"])
def test_two_year_old(name):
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


def test_constant_hazard():
    given, answers = parts("constant")
    measures = lifespan_measures(np.array([astuple(Siler(**given))]))._asdict()
    assert {name: value.item() for name, value in measures.items()} == approx(answers, abs=1e-8)


def test_start_age():
    given, answers = parts("start_age")
    shifted = replace(MALE, a0=answers["a0"], b0=answers["b0"])
    assert astuple(MALE.from_age(given["age"])) == approx(astuple(shifted))
    x = np.linspace(0, 15)
    assert shifted.hazard(x) == approx(MALE.hazard(x + given["age"]))
    assert round(shifted.life_expectancy(), 3) == answers["life_expectancy"]
    assert round(MALE.life_expectancy(given["age"]), 3) == answers["life_expectancy"]
