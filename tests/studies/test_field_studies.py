"""The studies of covariates and of uncertain dates compare what they say that they do."""

import numpy as np
import pandas as pd
import pytest

from deadorgone.simulate import draw
from deadorgone.studies.simulated import covariates, windows


def test_the_short_cuts_for_a_window():
    records = pd.DataFrame({"last_age": [3.0, 5.0], "gone_by_age": [4.0, np.nan]})
    readings = windows.readings(records)
    assert readings["midpoints"].to_dict("list") == {"last_age": [3.5, 5.0]}
    assert readings["last sightings"].to_dict("list") == {"last_age": [3.0, 5.0]}


def test_the_short_cut_for_a_rough_age_is_the_middle_of_its_range():
    records = draw(windows.CASES["rough ages"], seed=1).records
    middles = records[["min_first_age", "max_first_age"]].mean(axis=1).dropna()
    naive = windows.readings(records)["midpoints"]
    assert "max_first_age" not in naive
    assert naive["first_age"][middles.index].tolist() == middles.tolist()
    assert len(middles) / len(records) == pytest.approx(1 / 3, abs=0.06)


def test_an_effect_is_called_when_its_interval_excludes_zero():
    results = pd.DataFrame({"lower": [0.1, -0.3, -0.1, -0.2], "upper": [0.3, -0.1, 0.1, 0.4]})
    results = results.assign(model="m", effect="e", truth=0.2, mean=0.0, converged=True)
    row = covariates.summarise(results)["covariates"].iloc[0]
    assert (row["called"], row["coverage"]) == (0.5, 0.5)


@pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")
def test_one_study_recovers_each_effect():
    table = covariates.one_replicate(covariates.CASES["males"], seed=1, target_ess=200)
    assert table["model"].value_counts().tolist() == [6, 3, 3]
    ours = table[table["model"] == "dead or gone"]
    # The width of a 95% interval is about four standard deviations.
    assert ((ours["mean"] - ours["truth"]).abs() < ours["upper"] - ours["lower"]).all()
