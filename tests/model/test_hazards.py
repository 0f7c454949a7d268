"""Each hazard against its formula, and against quadrature."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.results.cautions import model_cautions

EARLY = {"a0": -1.0, "a1": 0.8, "c": 0.05}
SCHEDULES = [
    dg.Weibull(0.5, 0.3),
    dg.Weibull(3.0, 0.1, **EARLY),
    dg.Logistic(-3.0, 0.4, 0.7),
    dg.Logistic(-3.0, 0.4, 5.0, **EARLY),
    dg.Piecewise([1, 2.5, 6], [0.5, 0.1, 0.4, 0.2]),
]


@pytest.mark.parametrize("schedule", SCHEDULES, ids=repr)
def test_the_cumulative_hazard_and_life_expectancy_are_integrals(schedule):
    def area(curve, end):
        return integrate.quad(curve, 0, end, points=[1, 2.5, 6], limit=200)[0]

    assert schedule.cumulative_hazard(8.0) == approx(area(schedule.hazard, 8), rel=1e-7)
    assert schedule.life_expectancy() == approx(area(schedule.survival, 5000), rel=1e-6)


def test_weibull_matches_scipy():
    x, theirs = np.array([0.0, 0.3, 7.0]), stats.weibull_min(2.5, scale=4)
    assert dg.Weibull(2.5, 0.25).density(x) == approx(theirs.pdf(x))
    assert dg.Weibull(1.0, 0.25).hazard(0.0) == 0.25


@pytest.mark.parametrize("b2", [0.0, 1e-300, 1e-13])
def test_a_logistic_that_never_levels_off_is_gompertz(b2):
    gompertz = dg.Siler(b0=-3, b1=0.2).cumulative_hazard(9.0)
    assert dg.Logistic(-3, 0.2, b2).cumulative_hazard(9.0) == approx(gompertz, rel=1e-10)


def test_a_logistic_stays_level_where_gompertz_overflows():
    level = dg.Logistic(-3, 2.0, 4.0)
    assert level.hazard(1e4) == approx(0.5)
    assert np.diff(level.cumulative_hazard([100.0, 1e4])) == approx(0.5 * 9900)


def test_a_break_belongs_to_the_class_below():
    assert list(dg.Piecewise([2], [0.1, 0.3]).hazard([2.0, 2.001])) == [0.1, 0.3]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hazard": "piecewise"}, "go together"),
        ({"age_breaks": [1]}, "go together"),
        ({"hazard": "piecewise", "age_breaks": [2, 1]}, "rising order"),
        ({"hazard": "piecewise", "age_breaks": [1], "start_age": 1}, "above the start age"),
        ({"hazard": "weibull", "state_prior": True}, "state_prior .* hazard='weibull'"),
        ({"settling_time": 1, "priors": "published"}, "priors='published' .* settling_time"),
        ({"pool_sexes": True, "arrivals": "selected"}, "arrivals='selected' .* pool_sexes"),
        ({"mortality_covariates": ["sex"]}, "pool_sexes=True"),
        ({"covariate_reference": {"mass": 1}}, "not a covariate"),
    ],
)
def test_options_that_contradict_are_refused_by_name(options, message):
    with pytest.raises(dg.ModelError, match=message):
        dg.Model(1.5, **options)


def test_an_age_class_that_nobody_reached_is_named():
    records = dg.read_records(
        pd.DataFrame(
            {"sex": ["f", "m"], "first_age": 0, "last_age": [9, 3], "fate": "dead"}
        ).assign(immigrant=False)
    )
    model = dg.Model(dispersing_sex="none", hazard="piecewise", age_breaks=[1, 5])
    (caution,) = model_cautions(Posterior(records, model))
    assert "No male was watched at ages past 5, so m2[male] is only its prior" in caution
