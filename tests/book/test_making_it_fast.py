import numpy as np
import pandas as pd
from pytest import approx

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.coordinates import fill_values, scales_of
from deadorgone.sampling.diagnostics import diagnose
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("making_it_fast")


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


def females(died_at, hazard):
    records = pd.DataFrame(
        {"sex": "female", "first_age": 0, "last_age": died_at, "immigrant": False, "fate": "dead"}
    )
    return Posterior(dg.read_records(records), dg.Model(dispersing_sex="none", hazard=hazard))


def test_summing():
    (given, answers), seven = parts("summing"), worked_example("conditional_posteriors")["lions"]
    lions, alpha = pd.DataFrame(seven["inputs"]["records"]), seven["inputs"]["min_dispersal_age"]
    model = dg.Model.published(alpha, hazard="constant", state_prior=False)
    two = lions[lions["id"].isin(given["lions"])]
    terms = dg.log_likelihood(two, model, seven["inputs"]["values"])
    likelihood = np.exp(terms["log_likelihood"])
    assert (likelihood * terms["p_dispersed"]).round(4).tolist() == answers["left"]
    assert (likelihood * (1 - terms["p_dispersed"])).round(4).tolist() == answers["died"]
    assert round(likelihood.prod(), 4) == answers["likelihood"]


def test_counting():
    given, answers = parts("counting")
    posterior = females(given["died_at"], "constant")
    assert posterior.data.counts.tolist() == answers["counts"]
    total = posterior.log_likelihoods(np.array([given["hazard"]]))[0] @ posterior.data.counts
    assert round(total, 2) == answers["log_likelihood"]


def test_ridge():
    given, answers = parts("ridge")
    rho, rng = given["correlation"], np.random.default_rng(1)
    b0, path = rng.normal(size=100), []
    for _ in range(4000):
        b1 = rng.normal(rho * b0, np.sqrt(1 - rho**2))
        b0 = rng.normal(rho * b1, np.sqrt(1 - rho**2))
        path.append(b0)
    ess = diagnose({"b0": np.transpose(path)}).ess[0]
    assert np.size(path) / ess == approx(answers["steps_per_draw"], rel=0.1)


def test_old_age():
    given, answers = parts("old_age")
    slots, values = females([1.0, 2.0], "gompertz").slots, np.empty(2)
    for b0, b1 in zip(given["b0"], given["b1"], strict=True):
        z = np.array([answers["log_hazard"], np.log(b1)])
        fill_values(z, slots, scales_of(slots), given["age"], values)
        assert values == approx([b0, b1])
