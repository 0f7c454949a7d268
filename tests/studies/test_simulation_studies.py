"""Short versions of the stored studies. Their limits allow for the few replicates."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import deadorgone as dg
from deadorgone.simulate import SCENARIOS, draw
from deadorgone.studies import run_study
from deadorgone.studies.fitting import performance
from deadorgone.studies.simulated import calibration, coverage, options

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")


@pytest.mark.parametrize("option", options.CASES)
def test_each_option_recovers_its_simulated_truth(option):
    table = options.one_replicate(options.CASES[option], seed=1)
    assert table["converged"].all()
    # Four sd, because the seven options have more than a hundred parameters between them.
    assert ((table["mean"] - table["truth"]).abs() < 4 * table["sd"]).all()
    life = table[table["parameter"] == "life_expectancy"]
    assert len(life) == 2
    assert (life["sd"] < 0.07 * life["truth"]).all()


@pytest.mark.parametrize(
    ("option", "without", "sex"),
    [
        ("secondary=all", {"secondary": "none", "recovery": False}, "male"),
        ("dispersing_sex=both", {"dispersing_sex": "male"}, "female"),
    ],
)
def test_the_truth_is_missed_without_the_option(option, without, sex):
    design, model = options.CASES[option]
    table = options.one_replicate((design, replace(model, **without)), seed=1)
    life = table.set_index(["sex", "parameter"]).loc[sex, "life_expectancy"]
    assert life["upper"] < life["truth"]


def test_calibration_records_follow_the_fitted_likelihood():
    """Under the right likelihood, the score at the true parameters has a mean of zero."""
    design, model = calibration.CASES["default"]
    truth = calibration.draw_from_prior(design, model, np.random.default_rng(1))
    large = replace(design, births=40_000, newcomers=5_000).with_parameters(truth)
    posterior = calibration.Posterior(draw(large, seed=1).records, model)
    values = posterior.values_from(truth)
    steps = 1e-5 * np.diag(np.abs(values))
    rises = posterior.log_likelihoods(values + steps) - posterior.log_likelihoods(values - steps)
    scores = rises[:, posterior.places]
    assert len(scores) == 15
    assert np.abs(scores.sum(axis=1) / np.sqrt((scores**2).sum(axis=1))).max() < 3.5


def test_a_short_calibration_has_uniform_ranks():
    design, model = calibration.CASES["default"]
    case = replace(design, births=100, newcomers=10), model
    results = run_study(
        partial(calibration.one_replicate, target_ess=200), {"short": case}, replicates=12, seed=1
    )
    ranks = results.drop(columns=["case", "replicate", "seed", "converged"])
    assert {"c[male]", "stay[male]", "life_expectancy[male]", "log_likelihood"} <= set(ranks)
    p_values = [stats.kstest((ranks[name] + 0.5) / 100, "uniform").pvalue for name in ranks]
    assert min(p_values) > 0.01 / len(p_values)


def test_calibration_catches_a_sampler_that_ignores_most_of_the_records(monkeypatch):
    fit_once = calibration.fit_once
    monkeypatch.setattr(calibration, "fit_once", lambda rows, *rest: fit_once(rows[::15], *rest))
    results = run_study(calibration.one_replicate, calibration.CASES, replicates=3, seed=1)
    assert results["log_likelihood"].mean() > 90


def test_the_uniformity_test_bins_ranks_and_counts_unconverged_fits():
    level = np.arange(100)
    results = pd.DataFrame(
        {"case": "", "replicate": 1, "seed": 1, "converged": level > 2, "level": level}
    )
    table = calibration.summarise(results.assign(low=level // 2))["calibration"]
    assert table.filter(like="bin_").to_numpy().tolist() == [[10] * 10, [20] * 5 + [0] * 5]
    assert table["p_value"].tolist() == approx([1, stats.chi2.sf(100, 9)])
    assert table.loc[0, ["p_first", "p_second"]].tolist() == approx([stats.chi2.sf(50, 9)] * 2)
    assert table[["fits", "unconverged"]].to_numpy().tolist() == [[100, 3]] * 2


def test_an_unconverged_fit_is_counted_and_kept():
    estimates = pd.DataFrame(
        {"truth": 3.0, "mean": [3.0, 9.0], "lower": [2, 8], "upper": [4, 12], "group": "a"}
    )
    row = performance(estimates.assign(converged=[True, False]), ["group"]).iloc[0]
    assert row[["fits", "unconverged", "bias", "width", "coverage"]].tolist() == [2, 1, 3, 3, 0.5]


def test_a_short_coverage_study():
    name = "n2000_confirmed5_unsexed30"
    results = run_study(coverage.one_replicate, {name: SCENARIOS[name]}, replicates=2, seed=1)
    tables = coverage.summarise(results)
    table = tables["coverage"].set_index(["preset", "sex"])
    assert table["truth"].tolist() == approx([4.928, 3.031] * 2, abs=1e-3)
    assert (table["fits"] == 2).all()
    assert (table.loc["default", "bias"].abs() < 0.4).all()

    males = results.query("preset == 'published' and sex == 'male' and quantity == 'hazard'")
    truth = np.exp(-1.2 - 0.7 * males["age"]) + 0.16 + np.exp(-3.5 + 0.23 * males["age"])
    inside = (males["lower"] <= truth) & (truth <= males["upper"])
    row = table.loc["published", "male"]
    assert row["hazard_coverage"] == approx(inside.mean())
    assert row["curve_coverage"] == inside.groupby(males["replicate"]).all().mean()
    assert row["hazard_error"] == approx((males["mean"] / truth).mean() - 1)
    oldest = tables["coverage_by_age"].query("sex == 'male'")["age"].max()
    survival = dg.Siler(-1.2, 0.7, 0.16, -3.5, 0.23).survival([oldest, oldest + 1])
    assert survival[0] > 0.05 > survival[1]
