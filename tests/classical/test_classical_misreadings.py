"""Inputs that look like plain numbers, but mean something else if taken by position or as is."""

import datetime

import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone import classical as cl
from deadorgone.errors import DataWarning, InputError, RecordsError

pytestmark = pytest.mark.filterwarnings("error::deadorgone.errors.DataWarning")
COUNTS = [40, 20, 10, 5]
BY_AGE = {
    "deaths": lambda s: cl.life_table(deaths=s),
    "alive": lambda s: cl.life_table(alive=s),
    "mortality": lambda s: cl.life_table(mortality=s / 40),
    "expectancy": cl.life_expectancy,
    "chapman_robson": cl.chapman_robson,
    "catch_curve": cl.catch_curve,
    "plot": cl.plot_catch_curve,
}
DAYS = {
    "ns": lambda days: np.array(days, "m8[D]").astype("m8[ns]"),
    "hours": lambda days: np.array(days, "m8[D]").astype("m8[h]"),
    "list": lambda days: [datetime.timedelta(days=d) for d in days],
    "scalars": lambda days: [np.timedelta64(d, "D").astype("m8[ns]") for d in days],
    "series": lambda days: pd.Series(pd.to_timedelta(days, unit="D")),
}


def records_of(*rows, **columns):
    return pd.DataFrame(rows, columns=["first_age", "last_age", "fate"]).assign(**columns)


@pytest.mark.parametrize("method", BY_AGE)
@pytest.mark.parametrize(
    ("index", "named"),
    [
        ([0, 1, 4, 5], "from 1 to 4"),
        (["0", "1", "4", "5+"], "from 1 to 4"),
        ([0, 2, 1, 3], "from 2 to 1"),
        ([0, 1, 1, 2], "from 1 to 1"),
        ([0, 5, 10, 15], "from 0 to 5"),
        (pd.CategoricalIndex(pd.IntervalIndex.from_breaks([0, 1, 2, 5, 9])), r"to \(5, 9\]"),
        (pd.MultiIndex.from_product([["f", "m"], [0, 1]]), r"to \('m', "),
    ],
)
def test_an_index_that_is_not_successive_ages_is_refused(method, index, named):
    with pytest.raises(InputError, match=named):
        BY_AGE[method](pd.Series(COUNTS, index))


def test_the_remedies_for_a_gap_give_the_right_values():
    deaths = pd.Series(COUNTS, [0, 1, 4, 5])
    filled = deaths.reindex(range(6), fill_value=0)
    assert cl.life_table(deaths=filled).e[0] == pytest.approx(85 / 75 + 0.5)
    assert cl.chapman_robson(filled).estimate == pytest.approx(85 / 159)
    slope = np.polyfit(deaths.index, np.log(deaths), 1)[0]
    assert cl.catch_curve(deaths, ages=deaths.index).estimate == pytest.approx(np.exp(slope))


@pytest.mark.parametrize("index", [None, [0, 0.1, 0.2, 0.1 * 3], list("abcd")])
def test_an_index_that_agrees_changes_nothing(index):
    table = cl.life_table(deaths=pd.Series(COUNTS, index), width=0.1)
    assert table.equals(cl.life_table(deaths=COUNTS, width=0.1))


def test_a_tally_that_lacks_the_first_ages_is_noticed():
    tally = pd.Series([2, 2, 3]).value_counts().sort_index()
    with pytest.warns(DataWarning, match="begins at 2, but its first row is taken as age 0"):
        cl.life_table(deaths=tally)
    assert list(cl.life_table(deaths=tally, first_age=2).age) == [2, 3]


@pytest.mark.parametrize("method", [cl.kaplan_meier_table, cl.time_specific_mortality])
def test_an_absent_period_is_noticed(method):
    months = pd.date_range("2001-01-01", periods=4, freq="MS")
    method(at_risk=pd.Series(COUNTS, months), deaths=[1] * 4)
    with pytest.warns(DataWarning, match="from 2 to 5"):
        method(at_risk=COUNTS, deaths=pd.Series(1, [1, 2, 5, 6]))


@pytest.mark.parametrize(
    "method",
    [
        lambda a, b: cl.mayfield(interval=[1, 2, 3], survived=a, failed=b),
        lambda a, b: cl.kaplan_meier_table(at_risk=a, deaths=b),
        lambda a, b: cl.log_rank_table(at_risk=(a, b), deaths=([1] * 3, [1] * 3)),
        lambda a, b: cl.catch_curve(a, ages=b),
    ],
)
def test_series_are_not_paired_against_their_labels(method):
    with pytest.raises(InputError, match=r"label 2 where .* has 3"):
        method(pd.Series([30, 20, 10], [1, 2, 3]), pd.Series([1, 2, 3], [1, 3, 2]))


@pytest.mark.parametrize("form", DAYS)
def test_timedeltas_are_days_where_the_unit_is_known_and_refused_elsewhere(form):
    two, four, year = days = DAYS[form]([2, 4, 365])
    checks = {"survived": [10, 10], "failed": [1, 1]}
    assert cl.mayfield(interval=days[:2], **checks).estimate == pytest.approx(1 - 2 / 63)
    assert cl.bart_robson(interval=days[:2], **checks) == cl.bart_robson(interval=[2, 4], **checks)
    assert cl.trent_rongstad(radio_days=year, deaths=5).estimate == 1 - 5 / 365
    assert cl.bart_robson_sample_size(
        survival=0.98, lower=0.95, mean_interval=two
    ) == cl.bart_robson_sample_size(survival=0.98, lower=0.95, mean_interval=2)
    assert cl.rescale_survival(0.5, observed=two, wanted=four) == 0.25
    assert list(cl.likelihood_ratio(deaths=(9, 9), exposure=(days[:2], four)).groups.exposure) == [
        6,
        4,
    ]
    for refused in (
        lambda: cl.rescale_survival(0.5, observed=two, wanted=4),
        lambda: cl.likelihood_ratio(deaths=(9, 9), exposure=(two, 4)),
        lambda: cl.survival_to_hazard(0.5, time=two),
        lambda: cl.catch_curve(COUNTS[:3], ages=days),
        lambda: cl.life_table(deaths=COUNTS, width=two),
        lambda: cl.kaplan_meier(records_of(*[(0, 0, "dead")] * 3, last_age=days)),
    ):
        with pytest.raises(InputError, match="timedelta"):
            refused()


def test_dates_and_masked_values_are_not_numbers():
    with pytest.raises(InputError, match="a date"):
        cl.mayfield(interval=np.array(["2001-01-01"], "M8[ns]"), survived=[9], failed=[1])
    with pytest.raises(InputError, match=r"position 1 .* is nan"):
        cl.chapman_robson(np.ma.masked_equal([9, 99, 3], 99))


@pytest.mark.parametrize(
    "ages",
    [
        [0.1 + 0.2, 0.3, 1],
        [2001.4 - 2001.1, 0.3, 1],
        np.array([np.nextafter(np.float32(0.3), np.float32(1)), 0.3, 1], np.float32),
    ],
)
def test_ages_that_differ_by_rounding_are_one(ages):
    records = records_of((0, 0, "dead"), (0, 0, "alive"), (0, 0, "alive"), last_age=ages)
    curve = cl.kaplan_meier(records)
    assert list(curve.age) == [0, 0.3, 1] and curve.survival[1] == pytest.approx(2 / 3)
    with pytest.warns(DataWarning, match="no deaths"):
        assert cl.kaplan_meier(records, start_age=0.3, deaths_at_start=False).at_risk[0] == 1


def test_rounding_does_not_order_an_entry_and_a_death_or_the_two_groups():
    rows = [(0, 0.1 + 0.2, "dead"), (0, 1, "dead"), (0.3, 2, "dead"), (0, 0.3, "dead")] * 9
    records = records_of(*rows, sex=list("ffmm") * 9)
    assert cl.kaplan_meier(records).at_risk[1] == 27
    assert cl.log_rank(records, by="sex").chi2 == cl.log_rank(records.round(9), by="sex").chi2


@pytest.mark.parametrize("years", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("days_early", [0, 2])
def test_a_death_on_a_birthday_is_in_the_class_that_it_begins(years, days_early):
    born = [datetime.date(year, 6, 15) for year in (2001, 2002, 2003, 2005)]
    died = [datetime.date(day.year + years, 6, 15 - days_early) for day in born]
    table = pd.DataFrame({"sex": "female", "birth_date": born, "last_date": died, "fate": "dead"})
    with pytest.warns(DataWarning, match="There is no"):
        records = dg.read_records(table)
    q = cl.life_table_from_records(records).q
    assert list(q) == [0] * (years - bool(days_early)) + [1]


def test_too_few_expected_deaths_are_remarked_on():
    records = records_of(*[(0, age, "dead") for age in range(1, 7)], sex=["male"] + ["female"] * 5)
    with pytest.warns(DataWarning, match="male has 0.17 expected deaths, too few"):
        cl.log_rank(records, by="sex")
    with pytest.warns(DataWarning, match="2 has 1.00 expected deaths"):
        cl.log_rank_table(at_risk=([90], [10]), deaths=([7], [3]))
    with pytest.warns(DataWarning, match="2 has 1.00 expected deaths"):
        cl.likelihood_ratio(deaths=(7, 3), exposure=(90, 10))


@pytest.fixture
def two_sexes():
    rows = [(0, age, "dead") for age in range(1, 41)]
    return records_of(*rows, sex=list("ffmfm") * 8, site="north").set_axis(range(400, 0, -10))


@pytest.mark.parametrize(
    "by",
    [
        lambda r: ["sex"],
        lambda r: ["sex", "site"],
        lambda r: r.sex,
        lambda r: r.sex.sort_values(),
        lambda r: r.sex == "m",
        lambda r: list(r.sex),
        lambda r: r.sex.to_numpy(),
        lambda r: pd.Categorical(r.sex, ["f", "m", "unused"]),
    ],
)
def test_each_way_to_name_groups_gives_the_same(two_sexes, by):
    assert cl.log_rank(two_sexes, by=by(two_sexes)).chi2 == cl.log_rank(two_sexes, by="sex").chi2
    curves = (cl.kaplan_meier(two_sexes, by=way).survival for way in (by(two_sexes), "sex"))
    np.testing.assert_array_equal(*curves)


@pytest.mark.parametrize("method", [cl.kaplan_meier, cl.log_rank])
@pytest.mark.parametrize("by", [pd.Series(["f", "m"] * 20), [1, 2], [["sex"]], len, 3, ["sx"]])
def test_other_ways_are_refused_in_words(two_sexes, method, by):
    with pytest.raises(InputError, match=r"give its name|no column 'sx'"):
        method(two_sexes, by=by)


def test_an_animal_is_at_risk_only_in_its_spells_and_dies_only_in_the_last():
    rows = [(3, 5, "missing"), (0, 1, "missing"), (0, 2, "dead"), (0, 4, "dead"), (0, 6, "alive")]
    spells = records_of(*rows, id=list("aabcd"), spell=[2, 1, 1, 1, 1])
    curve = cl.kaplan_meier(spells, missing="dead")
    assert list(curve.survival) == pytest.approx([1, 1, 2 / 3, 4 / 9, 2 / 9, 2 / 9])
    for wrong in (spells.assign(first_age=0), spells.assign(fate="dead")):
        with pytest.raises(RecordsError, match="animal a, a spell ends at age 1"):
            cl.kaplan_meier(wrong, missing="dead")


def test_a_death_in_a_window_is_put_half_way_and_a_censored_animal_is_not_moved():
    rows = [(0, 1, "dead"), (0, 3, "missing"), (0, 6, "dead")]
    records = records_of(*rows, gone_by_age=[3, 5, np.nan])
    with pytest.warns(DataWarning, match=r"1 death\(s\) .* half-way"):
        assert list(cl.kaplan_meier(records, missing="censored").age) == [0, 2, 3, 6]
    with pytest.warns(DataWarning, match=r"2 death\(s\)"):
        assert cl.life_table_from_records(records, missing="dead").e[0] == pytest.approx(4.5)


def test_uncertain_ages_are_said_to_be_taken_as_exact():
    records = records_of((0, 3, "dead"), (2, 4, "dead"), min_first_age=np.nan, max_first_age=np.nan)
    exact = cl.kaplan_meier(records)
    with pytest.warns(DataWarning, match=r"1 record\(s\) have an uncertain age"):
        curve = cl.kaplan_meier(
            records.assign(min_first_age=[None, 1], max_first_age=[None, np.inf])
        )
    assert curve.equals(exact)


def test_capture_histories_are_sent_to_the_model():
    with pytest.raises(RecordsError, match="capture histories"):
        cl.kaplan_meier(pd.DataFrame({"id": ["a"], "birth": [0], "seen_1": [1]}))
