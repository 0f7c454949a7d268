"""Under each field design, the true model's likelihood has no slope at the truth, on average."""

import numpy as np
import pytest

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.simulate import Design, draw

OPEN = {"study_length": 8, "lead_in": 32}
SURVEYS = OPEN | {"surveys": [0, 1, 2, 4, 5, 6.5, 8], "detection": {"female": 0.7, "male": 0.5}}
EFFECTS = {
    "covariates": {"habitat": ["wood", "plain"]},
    "effects": {"mortality:habitat=plain": 0.5, "leaving:habitat=plain": -0.7},
}
COVARIATES = {"mortality_covariates": ["habitat"], "leaving_covariates": ["habitat"]}
CASES = {
    "captures": (SURVEYS | {"tracked": 0.3}, {}),
    "captures, unaged": (SURVEYS | EFFECTS | {"unaged": 0.5}, COVARIATES),
    "captures, birth bounds": (SURVEYS | {"unaged": 0.5, "age_range": 3}, {}),
    "captures, by survey": (
        SURVEYS | {"unaged": 0.5, "detection": (0.3, 0.5, 0.9, 0.4, 0.6, 0.7, 0.5)},
        {"detection_by_survey": True},
    ),
    "captures, start age": (SURVEYS | {"start_age": 1.0}, {"start_age": 1.0}),
    "captures, pulsed births": (SURVEYS | {"birth_interval": 1}, {}),
    "spells": (EFFECTS | {"changing": {"habitat": 2}}, COVARIATES),
    "visits and age ranges": (OPEN | {"visit_interval": 1, "unaged": 1, "age_range": 3}, {}),
    "passers-by": ({"passers_by": 500}, {"settling_time": 0.2}),
    "weibull": ({"mortality": dg.Weibull(1.5, 0.2, c=0.05)}, {"hazard": "weibull-makeham"}),
    "piecewise": (
        {"mortality": dg.Piecewise([1, 4], [0.4, 0.1, 0.3])},
        {"hazard": "piecewise", "age_breaks": [1, 4]},
    ),
}


def slopes_in_standard_errors(design_options, model_options):
    leaving = dg.Leaving(1.75, 10, 3, stay=0.2)
    design = Design(births=3000, leaving=leaving, recovery=0.3, **design_options)
    simulation = draw(design, seed=1)
    posterior = Posterior(simulation.records, dg.Model(1.75, **model_options))
    truth = posterior.values_from(simulation.truth())
    steps = 1e-5 * np.eye(len(truth))
    rises = posterior.log_likelihoods(truth + steps) - posterior.log_likelihoods(truth - steps)
    return rises @ posterior.counts / np.sqrt(rises**2 @ posterior.counts)


@pytest.mark.parametrize("case", CASES)
def test_the_true_model_has_no_slope_at_the_truth(case):
    assert np.abs(slopes_in_standard_errors(*CASES[case])).max() < 4


def test_histories_fitted_without_leaving_have_one():
    assert np.abs(slopes_in_standard_errors(SURVEYS, {"dispersing_sex": "none"})).max() > 4
