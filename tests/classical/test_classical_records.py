"""Kaplan-Meier, log-rank and the life table on individual records."""

import numpy as np
import pandas as pd
import pytest

from deadorgone import classical as cl
from deadorgone.errors import DataWarning, InputError, RecordsError

pytestmark = pytest.mark.filterwarnings("error::deadorgone.errors.DataWarning")


def records_of(*rows):
    table = pd.DataFrame(rows, columns=["first_age", "last_age", "fate"])
    return table.assign(id=[f"A{i}" for i in range(len(table))])


def random_records(seed, *, late=True, size=200):
    """Ages in half-years, so that deaths, entries and censorings often tie."""
    rng = np.random.default_rng(seed)
    first = rng.integers(0, 8, size) * (rng.random(size) < 0.5) * late / 2
    return pd.DataFrame(
        {
            "sex": rng.choice(["female", "male"], size),
            "first_age": first,
            "last_age": first + (rng.geometric(0.15, size) - (first == 0)) / 2,
            "fate": rng.choice(["dead", "alive", "missing", "dispersed"], size),
        }
    )


def died(records, missing):
    return (records.fate == "dead") | ((records.fate == "missing") & (missing == "dead"))


@pytest.mark.parametrize("missing", ["dead", "censored"])
@pytest.mark.parametrize("seed", range(5))
def test_kaplan_meier_agrees_with_lifelines(seed, missing):
    lifelines = pytest.importorskip("lifelines")
    records = random_records(seed)
    ours = cl.kaplan_meier(records, missing=missing)
    theirs = lifelines.KaplanMeierFitter().fit(
        records.last_age, died(records, missing), entry=records.first_age
    )
    np.testing.assert_allclose(ours.survival, theirs.survival_function_.loc[ours.age].iloc[:, 0])
    np.testing.assert_allclose(ours[["lower", "upper"]], theirs.confidence_interval_.loc[ours.age])


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_log_rank_agrees_with_lifelines(seed, late):
    statistics = pytest.importorskip("lifelines.statistics")
    records = random_records(seed, late=late)
    # lifelines' test takes no entry ages. A copy of weight −1, censored at entry, cancels each
    # late entrant until then.
    absent = records[records.first_age > 0]
    absent = absent.assign(last_age=absent.first_age, fate="alive", weight=-1)
    both = pd.concat([records.assign(weight=1), absent], ignore_index=True)
    theirs = statistics.multivariate_logrank_test(
        both.last_age, both.sex, died(both, "dead"), weights=both.weight
    )
    ours = cl.log_rank(records, by="sex", missing="dead")
    assert ours.chi2 == pytest.approx(theirs.test_statistic)
    assert ours.p_value == pytest.approx(theirs.p_value)


def test_a_later_start_age_conditions_the_curve():
    records = random_records(0)
    whole = cl.kaplan_meier(records, missing="dead").set_index("age").survival
    later = cl.kaplan_meier(records, missing="dead", start_age=2, deaths_at_start=False)
    np.testing.assert_allclose(later.survival, whole[later.age] / whole[2])


def test_each_group_gets_the_curve_it_would_get_alone():
    records = random_records(1)
    both = cl.kaplan_meier(records, missing="dead", by="sex")
    males = cl.kaplan_meier(records[records.sex == "male"], missing="dead")
    np.testing.assert_allclose(both[both.sex == "male"].drop(columns="sex"), males)


def test_an_animal_entering_as_another_dies_is_not_at_risk_of_that_death():
    curve = cl.kaplan_meier(records_of((0, 2, "dead"), (0, 2, "alive"), (2, 3, "alive")))
    assert list(curve.at_risk) == [2, 2, 1]
    assert list(curve.survival) == [1, 0.5, 0.5]


def test_a_death_at_age_zero_counts_unless_the_user_says_not():
    records = records_of((0, 0, "dead"), (0, 1, "dead"), (0, 2, "alive"))
    assert list(cl.kaplan_meier(records).survival) == pytest.approx([2 / 3, 1 / 3, 1 / 3])
    assert list(cl.kaplan_meier(records, deaths_at_start=False).survival) == [1, 0.5, 0.5]


@pytest.mark.parametrize(
    ("rows", "message", "final"),
    [
        ([(0, 1, "dead"), (0, 3, "alive"), (2, 2, "dead")], "animal A2, age 2", 0.5),
        ([(0, 1, "dead"), (2, 3, "alive")], "All 1 at risk died at age 1", 0),
        ([(0, 1, "alive"), (2, 3, "dead"), (2, 4, "alive")], "between ages 1 and 2", 0.5),
        ([(2, 3, "dead"), (2, 4, "alive")], "between ages 0 and 2", 0.5),
        ([(0, 1, "alive"), (0, 2, "dispersed")], "no deaths", 1),
    ],
)
def test_edge_cases_warn_and_give_no_nan(rows, message, final):
    with pytest.warns(DataWarning, match=message) as caught:
        curve = cl.kaplan_meier(records_of(*rows))
    assert caught[0].filename == __file__
    assert curve.survival.iloc[-1] == final
    assert curve.notna().all().all()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((0, -1, "dead"), "last_age at animal A1 is -1"),
        ((np.nan, 1, "dead"), "first_age at animal A1 is nan"),
        ((3, 1, "dead"), "animal A1, last_age 1 is before first_age 3"),
        ((0, 1, "eaten"), "animal A1, fate is 'eaten'"),
    ],
)
def test_impossible_records_are_named(row, message):
    with pytest.raises(RecordsError, match=message):
        cl.kaplan_meier(records_of((0, 1, "dead"), row))


@pytest.mark.parametrize(
    "method", [cl.kaplan_meier, cl.life_table_from_records, lambda r: cl.log_rank(r, by="sex")]
)
def test_the_user_must_say_what_missing_means(method):
    with pytest.raises(InputError, match="missing='dead'"):
        method(random_records(0))


def test_log_rank_asks_which_two_of_three_groups():
    records = random_records(0)
    records.loc[:9, "sex"] = "unknown"
    with pytest.raises(InputError, match="groups="):
        cl.log_rank(records, by="sex", missing="dead")
    chosen = cl.log_rank(records, by="sex", groups=("male", "female"), missing="dead")
    assert chosen.chi2 == pytest.approx(cl.log_rank(records[10:], by="sex", missing="dead").chi2)


def test_a_blank_group_is_not_dropped():
    records = records_of((0, 1, "dead"), (0, 2, "dead")).assign(site=["north", None])
    with pytest.raises(RecordsError, match="site is blank for animal A1"):
        cl.kaplan_meier(records, by="site")


def test_a_complete_cohort_gives_the_table_of_its_ages_at_death():
    records = random_records(2, late=False).assign(fate="dead")
    expected = cl.life_table(deaths=np.bincount(records.last_age.astype(int)))
    pd.testing.assert_frame_equal(cl.life_table_from_records(records, radix=200), expected)


def test_life_table_with_late_entry_and_a_survivor():
    records = records_of((0, 0.5, "dead"), (0, 1.5, "missing"), (1, 2.5, "alive"))
    with pytest.warns(DataWarning, match="outlive"):
        table = cl.life_table_from_records(records, missing="dead")
    np.testing.assert_allclose(table.l, [1, 0.5, 0.25])
    np.testing.assert_allclose(table.q, [0.5, 0.5, np.nan])


def test_a_death_on_a_class_boundary_survives_rounding():
    table = cl.life_table_from_records(records_of((0, 0.3, "dead")), width=0.1)
    assert list(table.q) == [0, 0, 0, 1]
