"""Uncertain ages, exits between visits, partial dates and the study's start. All made up."""

import numpy as np
import pandas as pd
import pytest

from deadorgone.errors import RecordsError
from deadorgone.records import check_records, read_records

pytestmark = pytest.mark.filterwarnings("error", "ignore::deadorgone.errors.DataWarning")

NAN, INF = np.nan, np.inf
AGES = ["first_age", "min_first_age", "max_first_age", "last_age", "gone_by_age"]
BY_AGE = "sex,fate," + ",".join(AGES) + "\n"
BY_DATE = "sex,fate,earliest_birth_date,latest_birth_date,first_date,last_date,gone_by_date\n"
DATED = "sex,fate,birth_date,first_date,last_date\n"


def assert_ages(records, *rows, atol=1e-12):
    np.testing.assert_allclose(records.reindex(columns=AGES), rows, rtol=0, atol=atol)
    pd.testing.assert_frame_equal(read_records(records), records, check_exact=True)


def years(since, until):
    return (pd.Timestamp(until) - pd.Timestamp(since)).days / 365.25


def said(records):
    return " ".join(records.attrs["notes"])


@pytest.mark.parametrize(
    ("row", "ages", "note"),
    [
        ("dead,4,3,6,8,9", [4, 3, 6, 8, 9], ""),
        ("dead,4,4,4,8,8", [4, NAN, NAN, 8, NAN], ""),
        ("dead,4,3,Inf,8,", [4, 3, INF, 8, NAN], ""),
        ("dead,4,3,,8,", [4, 3, INF, 8, NAN], "sets no limit: row 2"),
        ("dead,4,,6,8,", [4, 0, 6, 8, NAN], "taken as 0: row 2"),
        ("alive,4,,,8,9", [4, NAN, NAN, 8, NAN], "not used for an animal that is alive: row 2"),
    ],
)
def test_bounds_on_ages(read, row, ages, note):
    records = read(f"{BY_AGE}f,{row}")
    assert_ages(records, ages)
    assert note in said(records)


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        (BY_AGE, "4,6,3,8,", "min_first_age is above max_first_age: '6' in row 2"),
        (BY_AGE, "4,5,6,8,", "first_age is outside .*'4' in row 2"),
        (BY_AGE, "4,-1,6,8,", "min_first_age is negative: '-1' in row 2"),
        (BY_AGE, "4,,,8,7", "gone_by_age is before the animal was last seen: '7' in row 2"),
        (BY_AGE, "4,,,8,inf", "gone_by_age is not a number"),
        (
            BY_DATE,
            "2004,2000,2008-01-01,2012-01-01,",
            "is after latest_birth_date: '2004' in row 2",
        ),
        (BY_DATE, "2009,2010,2008-01-01,2012-01-01,", "first_date is before birth.* in row 2"),
        (BY_DATE, "2000,2001,2008-01-01,2012-01-01,2011", "gone_by_date is before the animal"),
        (BY_DATE, ",,2008-01-01,2012-01-01,", "The birth has no bounds: row 2"),
        (DATED, "2009-06-01,2009-06-01,2009-05", "last_date is before birth: '2009-05' in row 2"),
    ],
)
def test_impossible_bounds_name_their_row(read, header, row, message):
    with pytest.raises(RecordsError, match=f"1 problem:\n- .*{message}"):
        read(f"{header}f,dead,{row}")


def test_a_visit_interval_fills_only_the_ended_records_that_lack_a_window(read):
    text = BY_AGE + "f,missing,0,,,0,\nf,dead,0,,,2,2.25\nm,alive,0,,,3,\nm,dispersed,0,,,4,"
    records = read(text, visit_interval=0.5)
    np.testing.assert_array_equal(records.gone_by_age, [0.5, 2.25, NAN, 4.5])
    pd.testing.assert_frame_equal(read_records(records, visit_interval=0.5), records)


@pytest.mark.parametrize("interval", [0, -1, NAN, INF, "1", True])
def test_a_visit_interval_is_a_positive_number(read, interval):
    with pytest.raises(RecordsError, match=r"visit_interval=0.25 \(--visit-interval 0.25\)"):
        read(BY_AGE + "f,dead,0,,,1,", visit_interval=interval)


def test_bounds_on_dates_become_bounds_on_ages(read):
    records = read(
        BY_DATE + "f,dead,1996-01-01,2004-01-01,2008-01-01,2012-01-01,2016-01-01\n"
        "f,alive,,2004-01-01,2008-01-01,2012-01-01,\n"
        "f,alive,2000-01-01,2010-01-01,2008-01-01,2012-01-01,"
    )
    assert_ages(records, [8, 4, 12, 12, 16], [4, 4, INF, 8, NAN], [4, 0, 8, 8, NAN])
    assert "left open: row 3" in said(records) and "moved back to that day: row 4" in said(records)


@pytest.mark.parametrize(
    ("written", "earliest", "latest"),
    [
        *((text, "2009-01-01", "2009-12-31") for text in ["2009", "2009.0", "2009-00-00"]),
        *(
            (text, "2009-06-01", "2009-06-30")
            for text in ["2009-06", "2009/6", "06/2009", "6.2009"]
        ),
        *((text, "2009-06-01", "2009-06-30") for text in ["Jun 2009", "JUNE-2009", "2009 Jun"]),
        ("2008-02-??", "2008-02-01", "2008-02-29"),
        ("2007-2009", "2007-01-01", "2009-12-31"),
    ],
)
def test_a_partial_date_is_a_window_for_a_birth_and_for_an_exit(read, written, earliest, latest):
    born, died = read(
        f"{DATED}f,dead,{written},2012-01-01,2016-01-01\nf,dead,2000-01-01,2004-01-01,{written}"
    ).itertuples()
    assert born.min_first_age == years(latest, "2012-01-01")
    assert born.max_first_age == years(earliest, "2012-01-01")
    assert born.first_age == pytest.approx((born.min_first_age + born.max_first_age) / 2, abs=0.002)
    assert born.last_age - born.first_age == pytest.approx(4)
    assert died.last_age == years("2000-01-01", earliest)
    assert died.gone_by_age == years("2000-01-01", latest)


@pytest.mark.parametrize("written", ["Jun-09", "2009/10", "2009-13", "2011-2009", "spring 2009"])
def test_a_partial_date_in_doubt_is_refused(read, written):
    with pytest.raises(RecordsError, match=f"birth_date is not a full date: '{written}' in row 2"):
        read(f"{DATED}f,dead,{written},2012-01-01,2016-01-01")


def test_a_partial_exit_never_starts_before_the_entry(read):
    records = read(DATED + "f,dead,2009-06-01,2009-06-01,2009\nf,alive,2000-01-01,2004-01-01,2008")
    assert_ages(records, [0, NAN, NAN, 0, years("2009-06-01", "2009-12-31")], [4, NAN, NAN, 8, NAN])


@pytest.mark.parametrize(
    "text",
    [
        "sex,fate,birth_date,last_date\nf,dead,2009,2012-01-01",
        DATED + "f,dead,2009,2009,2012-01-01",
        "id,sex,event,date\na,f,birth,2009\na,f,dead,2012-01-01",
    ],
)
def test_an_animal_seen_from_an_uncertain_birth_dies_at_an_uncertain_age(read, text):
    window = years("2009-12-31", "2012-01-01"), years("2009-01-01", "2012-01-01")
    assert_ages(read(text), [0, NAN, NAN, *window])


@pytest.mark.parametrize(
    ("header", "error"),
    [("birth_error", 1), ("Birth error (days)", "±365.25"), ("age_error_months", "+/- 12")],
)
def test_an_error_on_a_birth_date_has_its_unit_in_its_header(read, header, error):
    text = f"{DATED[:-1]},{header}\nf,dead,2000-01-01,2004-01-01,2008-01-01,{error}"
    assert_ages(read(text), [4, 3, 5, 8, NAN])
    assert_ages(read(text, exact_births=True), [4, NAN, NAN, 8, NAN])


def test_an_error_that_cannot_be_in_years_is_asked_about(read):
    with pytest.raises(RecordsError, match=r"too large to be in years: '180' in row 2.*_days"):
        read(f"{DATED[:-1]},birth_error\nf,dead,2000-01-01,2004-01-01,2008-01-01,180")


def test_an_error_on_an_age(read):
    text = "sex,fate,first_age,last_age,age_error\nf,dead,0.5,3,1\nf,dead,2,3,"
    assert_ages(read(text), [0.5, 0, 1.5, 3, NAN], [2, NAN, NAN, 3, NAN])
    assert_ages(read("sex,fate,last_age,age_error\nf,dead,3,1"), [0, NAN, NAN, 2, 4])


def test_a_column_that_looks_like_a_bound_is_pointed_out(read):
    records = read("sex,fate,first_age,last_age,Age accuracy,Next visit\nf,dead,2,3,1,4")
    assert "--column 'age_error=Age accuracy'" in said(records)
    assert "--column 'gone_by_age=Next visit'" in said(records)


def test_the_real_basta_bounds_agree_with_pandas(basta_file):
    raw = pd.read_csv(basta_file, parse_dates=[1, 2, 3, 4, 5])
    records, vague = read_records(basta_file), raw["Min.Birth.Date"] < raw["Max.Birth.Date"]
    for name, born in [("min_first_age", "Max.Birth.Date"), ("max_first_age", "Min.Birth.Date")]:
        ages = (raw["Entry.Date"] - raw[born]).dt.days / 365.25
        np.testing.assert_array_equal(records[name], ages.where(vague))
    assert "are used" in said(records) and "(--exact-births)" in said(records)
    exact = read_records(basta_file, exact_births=True)
    assert "min_first_age" not in exact and exact.first_age.equals(records.first_age)


def test_the_study_start_delays_and_leaves_out(read):
    text = DATED + (
        "f,dead,2000-01-01,2000-01-01,2012-01-01\nf,dead,2000-01-01,2000-01-01,2003-01-01\n"
        "f,dead,2000-01-01,2008-01-01,2012-01-01\nf,alive,2000,2000,2012-01-01"
    )
    records = read(text, study_start="2004-01-01")
    assert_ages(
        records,
        [4, NAN, NAN, 12, NAN],
        [8, NAN, NAN, 12, NAN],
        [3.5, 3, 4, 11.5, NAN],
        atol=0.003,
    )
    assert "last seen before the study start, 2004-01-01 (1 animal): row 3" in said(records)
    with pytest.raises(RecordsError, match=r"not before study_end \(--study-end\)"):
        read(text, study_start="2004-01-01", study_end="2003-01-01")
    with pytest.raises(RecordsError, match=r"study start needs dates.*--study-start"):
        read(BY_AGE + "f,dead,0,,,1,", study_start="2004-01-01")


def test_a_window_is_cut_by_the_study_end(read):
    text = BY_DATE + "".join(
        f"f,dead,2000-01-01,2000-01-01,2000-01-01,{last},{gone}\n"
        for last, gone in [("2004-01-01", "2012-01-01"), ("2010-01-01", "2012-01-01"), (2008, "")]
    )
    records = read(text, study_end="2008-03-01")
    end = years("2000-01-01", "2008-03-01")
    assert_ages(records, [0, NAN, NAN, 4, NAN], [0, NAN, NAN, end, NAN], [0, NAN, NAN, 8, end])
    assert list(records.fate) == ["alive", "alive", "dead"]


@pytest.mark.parametrize(
    ("visits", "advice"),
    [
        (None, None),
        (pd.date_range("2001-06-01", periods=9, freq="12MS"), "only 9 dates.*--visit-interval 1"),
        (pd.date_range("2001-06-01", periods=12, freq="3MS"), "--visit-interval 0.25"),
    ],
)
def test_exits_on_a_few_dates_are_pointed_out(visits, advice):
    rng, size = np.random.default_rng(1), 200
    start = pd.Timestamp("2001-01-01")
    birth = start - pd.to_timedelta(rng.integers(1, 2000, size), "D")
    last = start + pd.to_timedelta(rng.integers(0, 3000, size), "D")
    if visits is not None:  # each takes three days
        last = rng.choice(visits, size) + pd.to_timedelta(rng.integers(0, 3, size), "D")
    table = pd.DataFrame({"birth_date": birth, "last_date": last, "fate": "missing"})
    table["sex"] = np.resize(["f", "m"], size)
    if advice is not None:
        assert pd.Series(check_records(read_records(table))).str.contains(advice).tolist() == [True]
    assert check_records(read_records(table, visit_interval=advice and 1)) == []


def test_whole_years_are_pointed_out_but_not_whole_days():
    table = pd.DataFrame(
        {"sex": ["f", "m"] * 20, "last_age": np.arange(40) % 9 + 1, "fate": "dead"}
    )
    (problem,) = check_records(read_records(table))
    assert "whole numbers" in problem and "visit_interval=1 (--visit-interval 1)" in problem
    assert check_records(read_records(table, visit_interval=1)) == []
    assert check_records(read_records(table.assign(last_age=table.last_age * 97))) == []


def test_calendar_years_are_not_taken_for_ages_rounded_down():
    rng = np.random.default_rng(1)
    born, lived = rng.uniform(1980, 1990, 2000), rng.uniform(2, 8, 2000)
    table = pd.DataFrame({"birth_date": born, "last_date": born + lived}).astype(int)
    table = table.assign(sex="female", fate="dead")
    assert "2009-00-00" in " ".join(check_records(read_records(table)))
    assert "makes lives too long" in said(read_records(table, visit_interval=1))
    windows = read_records(table.assign(birth_date=table["birth_date"].astype(str) + "-00-00"))
    middles = windows[["last_age", "gone_by_age"]].mean(axis=1)
    assert middles.mean() == pytest.approx(lived.mean(), abs=0.05)


@pytest.mark.parametrize("option", ["study_start", "study_end"])
@pytest.mark.parametrize(("day", "between"), [("2005-07-01", True), ("2006-01-01", False)])
def test_a_study_that_begins_or_ends_between_visits_is_warned_of(option, day, between):
    table = pd.DataFrame({"last_date": ["2005-01-01", "2008-01-01"], "fate": ["missing", "alive"]})
    table = table.assign(sex="male", birth_date="2000-01-01", gone_by_date=["2006-01-01", None])
    assert ("within an exit window" in said(read_records(table, **{option: day}))) == between
