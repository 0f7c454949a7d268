"""Where the records follow a likelihood, its slope at the truth is 0 on average."""

import numpy as np
import pytest

from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.model.schedules import Leaving, Siler
from deadorgone.simulate import Design, draw

AGAIN = Leaving(1.75, 5, 1.2, stay=0.5)
CASES = {
    "paper": ({"unsexed": 0.3}, {}),
    "selected arrivals": ({}, {"arrivals": "selected"}),
    "window": ({"study_length": 8, "lead_in": 10, "unsexed": 0.5, "unsexed_before": 6}, {}),
    "tracked": ({"tracked": 0.3, "recovery": {"female": 0.5, "male": 0.2}}, {}),
    "expert": ({"flag_if_left": 0.7, "flag_if_died": 0.2}, {"expert": "noisy"}),
    "secondary": ({"secondary": AGAIN, "tracked": 0.2}, {"secondary": "all"}),
    "newcomers": (
        {"secondary": AGAIN, "immigration": 0, "newcomers": 3000, "newcomer_ages": AGAIN},
        {"secondary": "all"},
    ),
    "female": ({"dispersing_sex": "female"}, {"dispersing_sex": "female"}),
    "both": ({"dispersing_sex": "both", "unsexed": 0.3}, {"dispersing_sex": "both"}),
    "none": ({"dispersing_sex": "none"}, {"dispersing_sex": "none"}),
    "start age": ({"start_age": 0.5, "unsexed": 0.5}, {"start_age": 0.5}),
    "start after alpha": ({"start_age": 4.0}, {"start_age": 4.0}),
    "sex ratio": ({"female_share": 0.7, "unsexed": 0.8}, {"female_share": 0.7}),
    "makeham": ({"mortality": Siler(c=0.1, b0=-3, b1=0.2)}, {"hazard": "makeham"}),
    "gompertz": ({"mortality": Siler(b0=-3, b1=0.2)}, {"hazard": "gompertz"}),
    "constant": ({"mortality": Siler(c=0.2)}, {"hazard": "constant"}),
}


def slopes_in_standard_errors(design_options, model_options):
    design = Design(births=12_000, leaving=Leaving(1.75, 10, 3, stay=0.2), **design_options)
    simulation = draw(design, seed=1)
    posterior = Posterior(simulation.records, Model(1.75, **model_options))
    truth = posterior.values_from(simulation.truth())
    steps = 1e-5 * np.eye(len(truth))
    rises = posterior.log_likelihoods(truth + steps) - posterior.log_likelihoods(truth - steps)
    counts = posterior.counts
    return rises @ counts / np.sqrt(rises**2 @ counts)


@pytest.mark.parametrize("case", CASES)
def test_the_true_model_has_no_slope_at_the_truth(case):
    assert np.abs(slopes_in_standard_errors(*CASES[case])).max() < 4


@pytest.mark.parametrize(
    "wrong", [{"state_prior": True}, {"arrivals": "published"}, {"female_share": 0.7}]
)
def test_a_wrong_model_has_one(wrong):
    assert np.abs(slopes_in_standard_errors({"unsexed": 0.3}, wrong)).max() > 4
