"""Properties, edge cases and errors of the methods that take counts."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from deadorgone import classical as cl
from deadorgone.errors import DataWarning, InputError

pytestmark = pytest.mark.filterwarnings("error")


def test_finite_survival_has_exact_limits():
    result = cl.finite_survival(at_start=40, at_end=30, level=0.9)
    assert (result.lower, result.upper) == pytest.approx(stats.binomtest(30, 40).proportion_ci(0.9))


def test_an_estimate_prints_on_one_line():
    result = cl.Estimate(0.75, 0.06847, 0.588, 0.8731, name="Survival")
    assert repr(result) == "Survival: 0.7500 (SE 0.0685; 95% limits 0.5880 to 0.8731)"


def test_rates_round_trip_and_keep_an_index():
    survival = pd.Series([0.2, 1.0], index=["young", "old"])
    back = cl.hazard_to_survival(cl.survival_to_hazard(survival, time=3), time=3)
    pd.testing.assert_series_equal(back, survival)
    assert cl.survival_to_hazard(0) == np.inf
    assert cl.chain_survival([0.9, 0.1]) == pytest.approx(0.09)
    assert cl.mean_survival([0.9, 0.1]) == pytest.approx(0.3)


def test_rescaling_carries_the_standard_error():
    squared = cl.rescale_survival(cl.Estimate(0.8, 0.01, 0.7, 0.9), observed=1, wanted=2)
    assert squared.se == pytest.approx(2 * 0.8 * 0.01)


@pytest.mark.parametrize("seed", range(5))
def test_any_column_gives_the_same_life_table(seed):
    table = cl.life_table(deaths=np.random.default_rng(seed).integers(1, 30, 9))
    for given in (
        {"alive": table.n},
        {"alive": [*table.n, 0, 0]},
        {"survivorship": table.l},
        {"mortality": table.q},
        {"survival": table.p},
        {"alive": table.n * np.arange(1, 10), "deaths": table.d * np.arange(1, 10)},
    ):
        pd.testing.assert_frame_equal(cl.life_table(**given, radix=table.n[0]), table)
    assert list(table.columns) == ["age", "n", "l", "d", "q", "p", "e"]


@pytest.mark.parametrize("growth", [-0.03, 0.1])
def test_growth_correction_recovers_the_cohort(growth):
    cohort = cl.life_table(deaths=[30, 10, 20, 40], width=2)
    cohort_size = np.exp(-growth * cohort.age)
    for given in ({"deaths": cohort.d * cohort_size}, {"alive": cohort.n * cohort_size}):
        pd.testing.assert_frame_equal(cl.life_table(**given, growth_rate=growth, width=2), cohort)


def test_an_open_table_from_rates_knows_all_but_e():
    with pytest.warns(DataWarning, match="e is unknown"):
        table = cl.life_table(mortality=[0.5, 0.2])
    assert list(table.d) == [500, 100]
    assert table.e.isna().all()


@pytest.mark.parametrize("seed", range(5))
def test_leslie_variance_is_that_of_a_mean_lifespan(seed):
    lifespans = np.random.default_rng(seed).poisson(3, 80)
    result = cl.life_expectancy(cl.life_table(deaths=np.bincount(lifespans)).n)
    assert result.estimate == pytest.approx(lifespans.mean() + 0.5)
    assert result.se**2 == pytest.approx(lifespans.var() / 80)


def test_chapman_robson_and_its_variance_are_unbiased():
    animals, survival = 6, 0.5
    totals = np.arange(1, 90)  # a total of 0 gives 0 for both
    chance = stats.nbinom.pmf(totals, animals, 1 - survival)
    results = [cl.chapman_robson(np.bincount([0] * (animals - 1) + [t])) for t in totals]
    estimates = np.array([result.estimate for result in results])
    assert chance @ estimates == pytest.approx(survival)
    variance = chance @ estimates**2 - survival**2
    assert chance @ [result.se**2 for result in results] == pytest.approx(variance)


def test_age_ratio_limits_are_exact_and_a_rise_warns():
    result = cl.age_ratio(younger=90, older=30)
    share = np.array(stats.binomtest(30, 120).proportion_ci())
    assert [result.lower, result.upper] == pytest.approx(share / (1 - share))
    with pytest.warns(DataWarning, match="rise with age"):
        assert cl.age_ratio(younger=10, older=20).estimate == 2


@pytest.mark.parametrize("seed", range(20))
def test_bart_robson_finds_the_maximum(seed):
    rng = np.random.default_rng(seed)
    days = rng.uniform(0.3, 12, 4)
    s, f = rng.integers(1, 10 ** rng.integers(1, 4, (2, 1)), (2, 4))
    best = optimize.minimize_scalar(
        lambda rate: -(s @ days * np.log(rate) + f @ np.log1p(-(rate**days))),
        bounds=(0, 1),
        options={"xatol": 1e-12},
    )
    result = cl.bart_robson(interval=days, survived=s, failed=f)
    assert result.estimate == pytest.approx(best.x, abs=1e-6)
    assert 0 <= result.lower < result.estimate < result.upper <= 1


@pytest.mark.parametrize("method", [cl.mayfield, cl.bart_robson])
@pytest.mark.parametrize(("survived", "message"), [(10, "no deaths"), (0, "no survivors")])
def test_daily_survival_at_a_boundary_has_exact_limits(method, survived, message):
    with pytest.warns(DataWarning, match=message):
        result = method(interval=[2], survived=[survived], failed=[10 - survived])
    assert result.estimate == survived / 10
    expected = stats.binomtest(survived, 10).proportion_ci()
    assert (result.lower**2, result.upper**2) == pytest.approx(expected)


def test_trent_rongstad_without_deaths():
    result = cl.trent_rongstad(radio_days=100, deaths=0)
    assert (result.lower, result.upper) == pytest.approx((1 + np.log(0.025) / 100, 1))


@pytest.mark.parametrize(
    ("at_risk", "deaths", "message", "final"),
    [
        ([4, 4], [0, 0], "no deaths", 1),
        ([2, 9], [2, 1], "All 2 at risk died in period 1", 0),
        ([2, 0, 4], [1, 0, 2], "first in period 2", 0.25),
    ],
)
def test_kaplan_meier_edge_cases(at_risk, deaths, message, final):
    with pytest.warns(DataWarning, match=message):
        curve = cl.kaplan_meier_table(at_risk=at_risk, deaths=deaths)
    assert curve.survival.iloc[-1] == final
    assert curve.notna().all().all()


def test_other_edge_cases_warn():
    with pytest.warns(DataWarning, match="cannot tell"):
        assert cl.log_rank_table(at_risk=([3, 0], [0, 3]), deaths=([1, 0], [0, 1])).p_value == 1
    with pytest.warns(DataWarning, match="no deaths"):
        assert cl.likelihood_ratio(deaths=(0, 0), exposure=(5, 9)).p_value == 1
    with pytest.warns(DataWarning, match="period 2"):
        assert cl.time_specific_mortality(at_risk=[3, 0], deaths=[3, 0]).hazard[0] == 2
    with pytest.warns(DataWarning, match="first class"):
        assert cl.chapman_robson([2, 0]).upper == pytest.approx(1 - 0.025**0.5)
    with pytest.warns(DataWarning, match="None survives age 1"):
        assert len(cl.life_table(mortality=[0.5, 1, 0.3])) == 2


def test_likelihood_ratio_with_no_deaths_in_one_group():
    assert cl.likelihood_ratio(deaths=(0, 8), exposure=(9, 9)).chi2 == pytest.approx(16 * np.log(2))


VISITS = {"survived": [3, 3], "failed": [1, 1]}


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        (cl.life_table, {"alive": [9, 5, 6]}, "rises from 5 at age 1 to 6 at age 2"),
        (cl.life_table, {"deaths": [3, -1], "first_age": 4}, "deaths at age 5 is -1"),
        (cl.life_table, {"deaths": [3, "many"]}, "deaths at age 1 is 'many'"),
        (cl.life_table, {"deaths": pd.array([3, None])}, "deaths at age 1 is <NA>"),
        (cl.life_table, {"deaths": [0, 0]}, "no animals"),
        (cl.life_table, {"deaths": []}, "empty"),
        (cl.life_table, {"deaths": [[1, 2]]}, "one list"),
        (cl.life_table, {}, "got none"),
        (cl.life_table, {"mortality": [33]}, "percentage"),
        (cl.life_table, {"mortality": [1], "growth_rate": 0.1}, "growth_rate applies only"),
        (cl.life_table, {"alive": [4, 0, 2], "deaths": [1, 0, 1]}, "alive is 0 at age 1"),
        (cl.life_expectancy, {"alive": [4, 3], "accidental": [2, 0]}, "Class 0 has 2"),
        (cl.kaplan_meier_table, {"at_risk": [5, 2], "deaths": [1, 3]}, "period 2 there are 3"),
        (cl.kaplan_meier_table, {"at_risk": [5, 2], "deaths": [1]}, "differ in length"),
        (cl.kaplan_meier_table, {"at_risk": [5], "deaths": [1], "level": 95}, "level is 95"),
        (cl.kaplan_meier_table, {"at_risk": [2], "deaths": [1], "limits": "t_end"}, "too few"),
        (
            cl.kaplan_meier_table,
            {"at_risk": [5, 2], "deaths": [1, 0], "censored": [0, 0]},
            "other 2 as dead or censored in period 1",
        ),
        (cl.log_rank_table, {"at_risk": ([2], [2]), "deaths": ([0], [3])}, "period 1 of group 2"),
        (cl.likelihood_ratio, {"deaths": (1, 1), "exposure": (3, 0)}, "group 2 is 0"),
        (cl.catch_curve, {"counts": [9, 0, 1], "ages": [3, 4, 5]}, "0 at age 4"),
        (cl.chapman_robson, {"counts": [9]}, "at least 2 ages"),
        (cl.bart_robson, {"interval": [1, -2], **VISITS}, "interval at position 1"),
        (cl.mayfield, {"interval": [1], "survived": [1], "failed": [9]}, "use bart_robson"),
        (cl.trent_rongstad, {"radio_days": 3, "deaths": 4}, "4 deaths in only 3"),
        (cl.finite_survival, {"at_start": 3, "at_end": 4}, "at_end is 4"),
        (cl.rescale_survival, {"survival": 0.5, "observed": -1, "wanted": 2}, "observed is -1"),
        (cl.load_example, {"name": "dodo"}, "choose from 'buffalo_females'"),
    ],
)
def test_impossible_input_names_the_place(method, arguments, message):
    with pytest.raises(InputError, match=message):
        method(**arguments)


def test_examples_credit_their_study():
    assert "Caughley (1970)" in cl.load_example("thar").attrs["source"]


def test_an_exact_estimate_prints_no_rounding_error():
    assert "0.6667 (SE 0.0000;" in repr(cl.Estimate(2 / 3, 4e-17, 2 / 3, 2 / 3))
