import math

import numpy as np
import pandas as pd
from pytest import approx

import deadorgone as dg
from deadorgone.analysis.cross_validation import smoothed_scores
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("two_populations")


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


def test_a_later_start_moves_only_the_levels():
    given, answers = parts("males")
    later = given | {"a0": answers["a0_from_one"], "b0": answers["b0_from_one"]}
    records = pd.DataFrame({"sex": "male", "first_age": 1, "last_age": [1.5, 9], "fate": "dead"})
    records = records.assign(immigrant=False)
    from_birth, from_one = (
        dg.log_likelihood(records, dg.Model(dispersing_sex="none", start_age=age), values)
        for age, values in [(0, given), (1, later)]
    )
    assert list(from_one["log_likelihood"]) == approx(list(from_birth["log_likelihood"]))


def test_senescence_overtakes_c():
    given, answers = parts("males")
    senescence = dg.Siler(b0=given["b0"], b1=given["b1"])
    before, after = senescence.hazard(answers["crossing"] + np.array([-0.005, 0.005]))
    assert before < given["c"] < after


def test_leaving_one_out():
    given, answers = parts("left_out")
    likelihoods = np.array([dg.Siler(c=c).density(given["age"]) for c in given["draws"]])
    assert likelihoods == approx(answers["likelihoods"], abs=5e-6)
    # Smoothing needs many draws with no ties, so each of the three is repeated with a tiny blur.
    blur = np.random.default_rng(1).normal(0, 1e-4, 3000)
    elpd, p_loo, _ = smoothed_scores(np.log(likelihoods).repeat(1000) + blur, 1.0)
    assert math.exp(elpd) == approx(answers["left_out"], abs=5e-5)
    assert math.exp(elpd + p_loo) == approx(answers["in_the_fit"], abs=5e-5)
