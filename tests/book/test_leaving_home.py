import math

import pandas as pd
from pytest import approx
from scipy import integrate

import deadorgone as dg
from deadorgone import plain
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("leaving_home")
MALE = worked_example("hazard_and_survival")["male"]
LEAVING = EXAMPLES["leaving"]
AGE = EXAMPLES["four_years"]["inputs"]["age"]
ANSWERS = EXAMPLES["four_years"]["answers"]
STAY = EXAMPLES["stayers"]["inputs"]


def evaluate(fates, **extra):
    """Return the first of some four-year-old males, with only the `extra` parts switched on."""
    records = pd.DataFrame(
        {"sex": "male", "first_age": 0, "last_age": AGE, "fate": fates, "immigrant": False}
    )
    model = dg.Model(LEAVING["min_age"], stayers="stay" in extra, recovery="recovery" in extra)
    gamma = {"dispersal_shape": LEAVING["shape"], "dispersal_rate": LEAVING["rate"]}
    return dg.log_likelihood(records, model, MALE | gamma | extra).iloc[0]


def test_gamma_delay():
    leaving = dg.Leaving(**LEAVING)
    for name in ("density", "still_home", "hazard"):
        assert round(getattr(leaving, name)(AGE), 4) == ANSWERS[name]
    assert round(plain.leaving_density(AGE, *LEAVING.values()), 4) == ANSWERS["density"]
    assert round(plain.still_home(AGE, *LEAVING.values()), 4) == ANSWERS["still_home"]


def test_mean_and_variance_of_the_delay():
    def mean_of(power):
        return integrate.quad(lambda u: u**power * plain.leaving_density(u, 0, 2.5, 3), 0, 30)[0]

    assert mean_of(1) == approx(2.5 / 3)
    assert mean_of(2) - mean_of(1) ** 2 == approx(2.5 / 3**2)


def test_left_and_died():
    curves = (
        plain.hazard(AGE, **MALE),
        plain.still_home(AGE, *LEAVING.values()),
        plain.leaving_density(AGE, *LEAVING.values()),
    )
    assert round(plain.chance_left(*curves), 3) == ANSWERS["p_dispersed"]
    for fate, answer in [("dispersed", "left"), ("dead", "died")]:
        ending = plain.ending(getattr(plain, fate.upper()), *curves)
        assert round(plain.survival(AGE, **MALE) * ending, 4) == ANSWERS[answer]
        assert round(math.exp(evaluate([fate]).log_likelihood), 4) == ANSWERS[answer]
    assert round(evaluate(["missing"]).p_dispersed, 3) == ANSWERS["p_dispersed"]


def test_share_that_ever_leaves():
    male, leaving = dg.Siler(**MALE), dg.Leaving(**LEAVING)
    share, _ = integrate.quad(lambda y: male.survival(y) * leaving.density(y), 0, 30)
    assert round(share, 3) == ANSWERS["ever_leaves"]


def test_stayers():
    answers, leaving = EXAMPLES["stayers"]["answers"], dg.Leaving(**LEAVING, **STAY)
    assert round(leaving.still_home(AGE), 4) == answers["still_home"]
    assert round(leaving.density(AGE), 4) == answers["density"]
    assert round(evaluate(["missing"], **STAY).p_dispersed, 3) == answers["p_dispersed"]


def test_recovery():
    given, answers = EXAMPLES["recovery"]["inputs"], EXAMPLES["recovery"]["answers"]
    assert round(evaluate(["missing"], **STAY, **given).p_dispersed, 3) == answers["p_dispersed"]
    beside_a_tracked_male = evaluate(["missing", "dispersed"], **STAY, **given)
    assert round(beside_a_tracked_male.p_dispersed, 3) == answers["p_dispersed_tracked"]
