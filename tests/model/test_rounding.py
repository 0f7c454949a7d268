import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.model.rounding import with_rounded_ages
from deadorgone.sampling.start import random_start
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
WINDOWS = {"study_length": 6, "lead_in": 30, "unaged": 1, "age_range": 3, "visit_interval": 0.1}
SPELLS = {"covariates": {"habitat": ["plain", "wood"]}, "changing": {"habitat": 2.0}}


@pytest.mark.parametrize(
    ("design", "options"),
    [
        ({"unsexed": 0.3}, {"start_age": 0.25, "secondary": "all"}),
        ({}, {"hazard": "piecewise", "age_breaks": [1, 5]}),
        (WINDOWS, {}),
        (SPELLS, {"mortality_covariates": ["habitat"]}),
    ],
)
def test_rounded_ages_make_records_alike_and_leave_the_original_alone(design, options):
    records = draw(Design(births=3000, recovery=0.3, **design), seed=0).records
    exact = Posterior(records, dg.Model(1.75, **options))
    values = random_start(exact, np.random.default_rng(0))
    before, animals = exact.log_likelihoods(values)[0, exact.places], exact.animals.copy()
    rounded = with_rounded_ages(exact)
    after = rounded.log_likelihoods(values)[0, rounded.places]

    assert len(rounded.counts) < len(exact.counts)
    assert np.isfinite(after).all()
    assert np.median(abs(after - before)) < 0.05
    pd.testing.assert_frame_equal(exact.animals, animals)
    np.testing.assert_array_equal(exact.log_likelihoods(values)[0, exact.places], before)


def test_rounding_keeps_the_order_of_ages_and_their_sides_of_a_landmark():
    ages = [0.5, 1.71, 1.73, 1.75, 1.76, 1.78, 20.0, 20.0]
    records = pd.DataFrame({"sex": "male", "last_age": ages, "fate": "missing"})
    rounded = with_rounded_ages(Posterior(dg.read_records(records), dg.Model(1.75)))
    assert list(rounded.animals["last_age"]) == pytest.approx(
        [0.5, 1.72, 1.72, 1.75, 1.77, 1.77, 20.0, 20.0]
    )
