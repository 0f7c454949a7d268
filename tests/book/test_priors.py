import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import deadorgone as dg
from deadorgone import plain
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


def test_the_written_prior_is_the_tables():
    def from_scipy(p, span):
        a0, a1, c, b0, b1 = p[:10].reshape(2, 5).T
        shape, rate = p[10:]
        dying = (
            stats.norm.logpdf(a0, 1 - np.log(span), 1.5)
            + stats.lognorm.logpdf(a1, 0.75, scale=10 / span)
            + stats.halfnorm.logpdf(c, scale=2 / span)
            + stats.norm.logpdf(b0, -1.5 - np.log(span), 1.5)
            + stats.lognorm.logpdf(b1, 0.5, scale=3 / span)
        )
        # The prior is on the mean delay, so its density in the rate has a Jacobian.
        delay = stats.lognorm.logpdf(shape / rate, 0.6, scale=span / 5) + np.log(shape / rate**2)
        return dying.sum() + stats.lognorm.logpdf(shape, 0.6, scale=5) + delay

    points = np.random.default_rng(1).uniform(0.05, 3, (20, 12))
    for span in (10, 120):
        constant = [plain.log_prior(p, span) - from_scipy(p, span) for p in points]
        assert np.ptp(constant) < 1e-8
    negatives = [plain.log_prior(p, 10) for p in 1 - 2 * np.eye(12)]
    assert np.flatnonzero(np.isfinite(negatives)).tolist() == [0, 3, 5, 8]
