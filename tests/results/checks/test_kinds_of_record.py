"""The checks on field records. The truth stands in for the draws wherever it can, to save time."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import quad

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.results.at_risk import tally
from deadorgone.results.checks import check_table
from deadorgone.results.cohorts import complete
from deadorgone.results.contents import Contents, Settings
from deadorgone.results.run import Run
from deadorgone.sampling.diagnostics import Diagnosis
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings(
    "ignore::deadorgone.DataWarning", "ignore::deadorgone.ConvergenceWarning"
)
DESIGN, MODEL = Design(births=1500), dg.Model(1.75, stayers=False)
SURVEYED = replace(DESIGN, surveys=range(21), study_length=20, lead_in=25, detection=0.6)
KINDS = {
    "pooled sexes": (
        replace(DESIGN, mortality=dg.Weibull(0.7, 0.3), unsexed=0.3),
        replace(MODEL, hazard="weibull", pool_sexes=True),
    ),
    "spells": (
        replace(
            DESIGN,
            covariates={"mass": dg.Normal(0, 1), "habitat": ["plain", "wood"]},
            effects={"mortality:mass": -0.5, "leaving:habitat=wood": 1.0},
            changing={"habitat": 2.0},
        ),
        replace(
            MODEL,
            mortality_covariates=["mass"],
            leaving_covariates=["habitat"],
            covariate_reference={"mass": 0},
        ),
    ),
    "exit windows": (replace(DESIGN, visit_interval=1), MODEL),
    "uncertain ages": (replace(DESIGN, study_length=6, lead_in=30, unaged=1, age_range=3), MODEL),
    "settling time": (replace(DESIGN, passers_by=250), replace(MODEL, settling_time=0.25)),
    "captures": (replace(SURVEYED, unaged=0.3), MODEL),
}


def failures_at(records, model, named):
    posterior = Posterior(records, model)
    values = np.tile(posterior.values_from(named), (2, 5, 1))
    run = Run(posterior, values, Diagnosis(np.ones(1), np.ones(1)), 10)
    settings = Settings(1, "default", 2, 1, 10, None)
    with np.errstate(invalid="ignore", divide="ignore"):  # these draws have no spread
        table = check_table(Contents(records, model, settings, {"all": run}, (), ()))
    return set(table["check"][~table["passed"]])


@pytest.mark.parametrize("kind", KINDS)
def test_the_true_hazard_passes_and_a_flat_one_fails(kind):
    design, model = KINDS[kind]
    study = draw(design, seed=1)
    truth = study.truth(model=model)
    assert failures_at(study.records, model, truth) == set()
    truth = {label: value for label, value in truth.items() if not label.startswith("c[")}
    flat = replace(model, hazard="constant")
    assert "fit" in failures_at(study.records, flat, truth | {"c": 0.22})


@pytest.mark.parametrize("fate", ["dead", "dispersed"])
def test_ages_within_a_window_follow_their_density(fate):
    row = {"sex": "male", "first_age": 0, "last_age": 2.0, "gone_by_age": 6.0, "fate": fate}
    records = dg.read_records(pd.DataFrame([row] * 20_000).assign(immigrant=False))
    posterior = Posterior(records, replace(MODEL, recovery=False))
    values = posterior.values_from(draw(replace(DESIGN, births=10), seed=1).truth())
    edges = np.array([2.0, 3, 4, 5, 6])
    completed = complete(posterior, values[None], np.random.default_rng(1))
    observed = tally(completed, edges, 0)["male", "native"].observed[0]

    male = DESIGN.for_sex("male")
    cause = male.mortality if fate == "dead" else male.leaving

    def density(age):
        return cause.hazard(age) * male.mortality.survival(age) * male.leaving.still_home(age)

    chances = np.array([quad(density, age, age + 1)[0] for age in edges[:-1]])
    assert observed / 20_000 == approx(chances / chances.sum(), abs=0.012)  # 3.5 standard errors


def test_separation_needs_immigrants_or_confirmed_deaths():
    def separated(design):
        study = draw(design, seed=1)
        return "separation" not in failures_at(study.records, MODEL, study.truth())

    alone = replace(DESIGN, immigration=0)
    assert not separated(alone) and separated(replace(alone, recovery=0.5))
    assert not separated(replace(SURVEYED, immigration=0, recovery=0))


def test_histories_of_unknown_age_are_said_to_leave_the_prior_in_charge():
    design = replace(SURVEYED, births=60, surveys=range(5), study_length=4, unaged=1, recovery=0)
    records = draw(replace(design, immigration=0), seed=1).records
    model = dg.Model(1.75, hazard="constant")
    options = {"chains": 2, "max_steps": 200, "progress": False}
    table = dg.fit(records, model, seed=1, **options).checks().set_index(["check", "sex"])
    assert "the prior is doing the work" in table.loc[("separation", "male"), "finding"]
    assert table.loc[("ages_watched", "male"), "finding"].startswith("Not tested")
    assert "instant_exits" not in table.index
