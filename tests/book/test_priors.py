import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate

import deadorgone as dg
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("priors")
GIVEN, ANSWERS = EXAMPLES["lionesses"]["inputs"], EXAMPLES["lionesses"]["answers"]
RECORDS = pd.DataFrame(
    {"sex": "female", "first_age": 0.0, "last_age": GIVEN["years"], "fate": GIVEN["fate"]}
).assign(immigrant=False)
OPTIONS = {"dispersing_sex": "none", "hazard": "constant"}


def likelihoods():
    tables = [dg.log_likelihood(RECORDS, dg.Model(**OPTIONS), {"c": c}) for c in GIVEN["hazard"]]
    return np.exp([table["log_likelihood"].sum() for table in tables])


def test_bayes_rule_on_four_hazards():
    assert likelihoods().round(6).tolist() == ANSWERS["likelihood"]
    product = likelihoods() * GIVEN["prior"]
    assert round(product.sum(), 6) == ANSWERS["total"]
    posterior = product / product.sum()
    assert posterior.round(3).tolist() == ANSWERS["posterior"]
    assert round(posterior @ GIVEN["hazard"], 3) == ANSWERS["mean"]


def test_the_fit_is_prior_times_likelihood():
    sd, mean = EXAMPLES["smooth"]["inputs"]["sd"], EXAMPLES["smooth"]["answers"]["mean"]

    def area(power):
        return integrate.quad(lambda c: c**power * math.exp(-10 * c - c**2 / (2 * sd**2)), 0, 5)[0]

    assert round(area(3) / area(2), 3) == mean
    model = dg.Model(**OPTIONS, priors={"c": dg.HalfNormal(sd)})
    with pytest.warns(dg.DataWarning):
        fit = dg.fit(RECORDS, model, seed=1, progress=False)
    row = fit.summary().set_index("parameter").loc["c"]
    assert row["mean"] == approx(mean, abs=4 * row["sd"] / math.sqrt(row["ess"]))


def test_reweighting_equals_starting_again():
    example = EXAMPLES["reweighted"]
    afresh = likelihoods() * example["inputs"]["prior"]
    assert (afresh / afresh.sum()).round(3).tolist() == example["answers"]["posterior"]
    weighted = np.multiply(ANSWERS["posterior"], example["inputs"]["prior"]) / GIVEN["prior"]
    assert weighted / weighted.sum() == approx(example["answers"]["posterior"], abs=1e-3)


def test_weak_priors():
    priors = dg.Priors("weak").for_sex("male", EXAMPLES["span"]["inputs"]["years"])
    found = {
        "a0_mean": priors["a0"].mean,
        "a1_median": math.exp(priors["a1"].log_mean),
        "c_sd": priors["c"].sd,
        "b0_mean": priors["b0"].mean,
        "b1_median": math.exp(priors["b1"].log_mean),
    }
    assert found == approx(EXAMPLES["span"]["answers"], abs=5e-4)
