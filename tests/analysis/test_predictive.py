from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate

import deadorgone as dg
from deadorgone import analysis
from deadorgone.errors import DataWarning, InputError
from deadorgone.model.posterior import Posterior
from deadorgone.results.at_risk import tally
from deadorgone.results.cohorts import complete
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")

# A short study, so that late entry and censoring are common.
DESIGN = Design(births=4000, study_length=8, lead_in=15, unsexed=0.5, recovery=0.3, rounding=0.01)
MODEL = dg.Model(1.75)


@pytest.fixture(scope="module")
def records():
    return draw(DESIGN, seed=1).records


@pytest.fixture(scope="module")
def right(records):
    return dg.fit(records, MODEL, seed=1, target_ess=400, progress=False)


def test_the_right_model_passes(records, right):
    assert (records["first_age"] > 0).mean() > 0.2 and (records["fate"] == "alive").mean() > 0.2
    check = analysis.predictive_check(right)
    assert len(check.p_values) == 3 and (check.p_values["p_value"] > 0.01).all()
    counts = check.counts
    assert counts["observed"].between(counts["lower"], counts["upper"]).mean() > 0.9
    assert counts["observed"].sum() == approx((right.fates()["fate"] != "alive").sum())
    assert counts.equals(analysis.predictive_check(right).counts)


@pytest.mark.parametrize(
    ("mistake", "sex"), [({"hazard": "gompertz"}, "female"), ({"dispersing_sex": "none"}, "male")]
)
def test_a_wrong_model_is_caught(records, mistake, sex):
    fit = dg.fit(records, replace(MODEL, **mistake), seed=1, target_ess=400, progress=False)
    p_values = analysis.predictive_check(fit).p_values.set_index(["sex", "origin"])["p_value"]
    assert p_values[sex, "native"] < 0.01


@pytest.mark.parametrize("secondary", ["none", "flagged", "all"])
def test_expected_counts_match_quadrature(secondary):
    table = pd.DataFrame(
        [
            ("male", 0, 3.0, "missing", False, None),
            ("male", 2.5, 4.0, "alive", False, None),
            ("male", 3.0, 9.0, "missing", True, True),
            ("female", 0, 0.2, "dead", False, None),
            ("female", 1.0, 2.0, "dead", False, None),
        ],
        columns=["sex", "first_age", "last_age", "fate", "immigrant", "expert"],
    )
    model = dg.Model(1.5, start_age=0.5, secondary=secondary)
    posterior = Posterior(dg.read_records(table), model)
    siler = {"a0": -1.2, "a1": 0.7, "c": 0.16, "b0": -3.5, "b1": 0.23}
    values = posterior.values_from(
        siler
        | {"dispersal_shape": 3, "dispersal_rate": 2, "stay": 0.3, "recovery": 0.1}
        | {"secondary_shape": 6, "secondary_rate": 1, "secondary_stay": 0.0}
    )
    edges = np.array([0.5, 2, 3.5, 6])
    groups = tally(complete(posterior, values[None], np.random.default_rng(1)), edges, edges[0])

    def expected(start, end, leaving=None):
        def hazard(age):
            return dg.Siler(**siler).hazard(age - 0.5) + (leaving.hazard(age) if leaving else 0)

        return integrate.quad(hazard, start, end)[0]

    natal, again = (
        dg.Leaving(1.5, 3, 2, 0.3),
        dg.Leaving(1.5, 6, 1) if secondary != "none" else None,
    )
    natives, immigrants = groups["male", "native"], groups["male", "immigrant"]
    assert natives.time_at_risk[0] == approx([1.5, 2, 0.5])
    assert natives.observed[0] == approx([0, 1, 0])
    middle = expected(2, 3, natal) + expected(2.5, 3.5, natal)
    assert natives.expected[0] == approx([expected(0.5, 2, natal), middle, expected(3.5, 4, natal)])
    assert immigrants.observed[0] == approx([0, 0, 0])  # it vanished after the last class
    assert immigrants.expected[0] == approx([0, expected(3, 3.5, again), expected(3.5, 6, again)])
    assert groups["female", "native"].observed[0] == approx([1, 0, 0])  # a class includes its end


def test_at_the_truth_every_class_is_unbiased():
    simulation = draw(replace(DESIGN, births=60_000, rounding=0), seed=2)
    posterior = Posterior(simulation.records, replace(MODEL, stayers=False))
    values = posterior.values_from(simulation.truth())
    edges = np.array([0, 0.5, 1, 2, 4, 5, 6, 9, 20])
    for tallies in tally(
        complete(posterior, values[None], np.random.default_rng(1)), edges, edges[0]
    ).values():
        assert (abs(tallies.observed - tallies.expected) <= 4 * np.sqrt(tallies.expected)).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ages": [3, 1]}, "increasing"),
        ({"ages": 5}, "increasing"),
        ({"ages": "young"}, "increasing"),
        ({"ages": [-1, 2]}, "start age"),
        ({"ages": [0, np.inf]}, "finite"),
        ({"ages": [365, 730]}, "No animal was at risk"),
        ({"seed": -1}, "whole number"),
        ({"level": 95}, "such as 0.95"),
    ],
)
def test_bad_options_are_named(right, options, message):
    with pytest.raises(InputError, match=message):
        analysis.predictive_check(right, **options)


def test_only_missing_flagged_immigrants_are_censored():
    table = pd.DataFrame(
        {
            "sex": "male",
            "first_age": 3.0,
            "last_age": 6.0,
            "immigrant": [True, True, True, True, False],
            "fate": ["missing", "dead", "missing", "missing", "missing"],
            "expert": [True, True, False, None, True],
        }
    )
    recoded = analysis.censor_flagged_immigrants(table)
    assert list(recoded["fate"]) == ["dispersed", "dead", "missing", "missing", "missing"]
    assert table["fate"][0] == "missing"
    model = dg.Model(1.5, hazard="constant", stayers=False, recovery=False)
    values = {"c": 0.2, "dispersal_shape": 3, "dispersal_rate": 1}
    assert dg.log_likelihood(recoded, model, values)["log_likelihood"][0] == approx(-0.2 * 3)
    with pytest.warns(DataWarning, match="no record was recoded"):
        analysis.censor_flagged_immigrants(table[1:])
