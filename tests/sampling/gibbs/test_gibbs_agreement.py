"""The two samplers share no moves, so their agreement checks both."""

import json

import numpy as np
import pytest

import deadorgone as dg
from deadorgone.sampling.diagnostics import diagnose
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings(
    "ignore::deadorgone.errors.DataWarning", "ignore::deadorgone.errors.ConvergenceWarning"
)

ALPHA = 1.75
OWN_PRIORS = {
    "c": dg.Uniform(0.02, 0.3),
    "b0[male]": dg.Uniform(-4.5, -3),
    "b1": dg.HalfNormal(0.2),
    "dispersal_rate": dg.LogNormal(1, 0.3),
    "stay": dg.Beta(2, 5),
    "recovery": dg.Normal(0.2, 0.2),
}
MODELS = {
    "default": dg.Model(ALPHA),
    "published": dg.Model.published(ALPHA, secondary="flagged", female_share=0.6),
    "model B": dg.Model.published(ALPHA, expert="certain", hazard="makeham", start_age=2),
    "model C": dg.Model.published(
        ALPHA, expert="filter", hazard="constant", priors={"dispersal_delay": dg.Normal(3, 1)}
    ),
    "noisy, selected": dg.Model(ALPHA, expert="noisy", arrivals="selected", hazard="gompertz"),
    "both, secondary": dg.Model(ALPHA, dispersing_sex="both", secondary="all", hazard="constant"),
    "own priors": dg.Model(ALPHA, hazard="makeham", start_age=0.5, priors=OWN_PRIORS),
    "none": dg.Model(dispersing_sex="none", hazard="gompertz"),
}


@pytest.fixture(scope="module")
def records():
    """A small simulated study with every kind of record, unsexed adults included."""
    design = Design(
        births=150,
        leaving=dg.Leaving(ALPHA, 6, 3, stay=0.2),
        secondary=dg.Leaving(ALPHA, 8, 1.5, stay=0.3),
        recovery=0.3,
        tracked=0.3,
        flag_if_left=0.8,
        flag_if_died=0.2,
        unsexed=0.2,
        unsexed_before=6,
        study_length=15,
        lead_in=4,
        rounding=0.25,
    )
    return draw(design, seed=1).records


def mean_and_error(draws):
    chains = draws.unstack("draw").to_numpy()
    ess = diagnose({"draws": chains}).ess[0]
    assert ess > 100, f"{draws.name} mixed too slowly for the comparison to mean much"
    return chains.mean(), chains.std() / np.sqrt(ess)


@pytest.mark.parametrize("name", MODELS)
def test_gibbs_agrees_with_the_default_sampler(records, name):
    options = {"seed": 1, "progress": False}
    summed = dg.fit(records, MODELS[name], **options).draws()
    schedule = dg.GibbsSchedule(10_000, 1000, 9)
    explicit = dg.fit(records, MODELS[name], sampler="gibbs", schedule=schedule, **options).draws()
    for label in summed:
        lower, middle, upper = summed[label].quantile([0.25, 0.5, 0.75])
        # Shares of the draws, for the centre and for the spread, are safe with heavy tails.
        for inside in ((-np.inf, middle), (lower, upper)):
            (first, first_error), (second, second_error) = (
                mean_and_error(1.0 * draws[label].between(*inside)) for draws in (summed, explicit)
            )
            assert abs(first - second) < 4 * np.hypot(first_error, second_error), label


def test_the_papers_schedule_matches_an_independent_fit_of_the_real_lions(dryad_file):
    path = dryad_file.with_name("reference_posteriors.json")
    case = json.loads(path.read_text())["serengeti_published_A"]
    lions = dg.read_records(dryad_file)
    lions = lions[lions["population"] == case["population"]]
    fit = dg.fit(lions, dg.Model(**case["model"]), sampler="gibbs", seed=1, progress=False)
    for row in fit.summary().itertuples():
        if reference := case["posterior"].get(f"{row.parameter}[{row.sex}]"):
            error = reference["sd"] * np.sqrt(1 / row.ess + 1 / reference["ess"])
            assert abs(row.mean - reference["mean"]) < 4 * error, row
