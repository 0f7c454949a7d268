"""Ages from dates, and the study end."""

import datetime

import pandas as pd
import pytest

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records import read_records

pytestmark = pytest.mark.filterwarnings("error")

COLUMNS = ["birth_date", "first_date", "last_date", "fate"]
# Four years are 1,461 days, which is exactly 4 × 365.25.
DAYS = [datetime.date(1990, 3, 25), datetime.date(1994, 3, 25), datetime.date(2002, 3, 25)]


def animals(*rows):
    return pd.DataFrame(rows, columns=COLUMNS).assign(sex="f", immigrant=False)


def serial(day):
    return (day - datetime.date(1899, 12, 30)).days


@pytest.mark.parametrize(
    "write",
    [
        *(f"{{:{form}}}".format for form in ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y"]),
        *(f"{{:{form}}}".format for form in ["%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%B %dth, %Y"]),
        "{}T00:00:00Z".format,
        lambda day: day,
        pd.Timestamp,
        lambda day: pd.Timestamp(day, tz="Africa/Nairobi"),
        serial,
        lambda day: f"{serial(day)}.0",
    ],
)
def test_each_way_of_writing_dates(write):
    records = read_records(animals([*map(write, DAYS), "dead"]))
    assert (records.first_age[0], records.last_age[0]) == (4, 12)


def test_dates_that_fit_both_orders_need_an_option():
    table = animals(["01/01/2001", "01/01/2001", "02/03/2001", "dead"])
    with pytest.raises(RecordsError, match=r"'02/03/2001' in row 0.*--date-order day-first"):
        read_records(table)
    assert read_records(table, date_order="day-first").last_age[0] == 60 / 365.25
    assert read_records(table, date_order="month-first").last_age[0] == 33 / 365.25


def test_one_date_settles_the_order_for_every_column():
    table = animals(["31/12/2000", "01/01/2001", "02/03/2001", "dead"])
    assert read_records(table).last_age[0] == 61 / 365.25


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["25/03/1990", "03/25/1994", "2002-03-25"], "more than one order"),
        (["1990-02-30", *DAYS[1:]], "birth_date is not a full date: '1990-02-30' in row 0"),
        (["25 Mar 1990?", *DAYS[1:]], "not a full date"),
        ([None, *DAYS[1:]], "birth_date is absent: row 0"),
        ([DAYS[0], None, DAYS[2]], "first_date is absent.*--code first_date:=birth"),
        ([*DAYS[:2], None], "last_date is absent"),
        ([DAYS[1], DAYS[0], DAYS[2]], "first_date is before birth"),
        ([DAYS[0], DAYS[2], DAYS[1]], "last seen before it is first seen"),
        (["2990-03-25", *DAYS[1:]], "1 problem:\n- birth_date is in the future: '2990-03-25'"),
        ([*DAYS[:2], "2902-03-25"], "last_date is in the future"),
    ],
)
def test_bad_dates_are_named(dates, message):
    with pytest.raises(RecordsError, match=message):
        read_records(animals([*dates, "dead"]))


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["25/03/90", "25/03/94", "25/03/02"], "two digits"),
        ([1990, 1994, 2002], "hold years"),
        ([*DAYS[:2], "2002-03-25 18:30"], "Times of day are ignored"),
    ],
)
def test_assumptions_about_dates_are_said(dates, message):
    with pytest.warns(DataWarning, match=message):
        assert read_records(animals([*dates, "dead"])).last_age[0] == 12


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out():
    with pytest.warns(DataWarning, match="swapped"):
        read_records(animals(["25/03/1990", "25/03/1990", datetime.date(2001, 3, 4), "dead"]))


def test_a_blank_first_date_can_mean_birth():
    table = animals([DAYS[0], None, DAYS[2], "dead"], [*DAYS, "dead"])
    assert list(read_records(table, codes={"first_date": {"": "birth"}}).first_age) == [0, 4]


def test_the_study_end_closes_cuts_and_leaves_out():
    table = animals(
        [*DAYS[:2], None, "alive"],
        [*DAYS, "missing"],
        [*DAYS[:2], "1998-03-25", "dead"],
        [DAYS[0], "1999-01-01", DAYS[2], "dead"],
    ).assign(expert=[None, True, None, None])
    with pytest.raises(RecordsError, match=r"living animal has no last_date: row 0.*--study-end"):
        read_records(table)
    with pytest.warns(DataWarning):
        records = read_records(table, study_end="1998-03-25")
    assert list(records.last_age) == [8, 8, 8]
    assert list(records.fate) == ["alive", "alive", "dead"]
    assert records.expert.isna().all()
    assert [(note.split()[0], note.split()[-1]) for note in records.attrs["notes"]] == [
        ("Followed", "0."),
        ("Cut", "1."),
        ("Left", "3."),
    ]


@pytest.mark.parametrize(
    ("study_end", "message"),
    [("01/02/2013", "year first"), (2013, "year first"), ("1980-01-01", "Give a later one")],
)
def test_an_unusable_study_end_is_refused(study_end, message):
    with pytest.raises(RecordsError, match=message):
        read_records(animals([*DAYS, "dead"]), study_end=study_end)


def test_ages_win_over_dates_unless_waived():
    table = animals([*DAYS, "dead"]).assign(first_age=1, last_age=2)
    with pytest.warns(DataWarning, match="_age is used"):
        assert read_records(table).last_age[0] == 2
    with pytest.raises(RecordsError, match="study end needs dates"):
        read_records(table, study_end="2013-07-31")
    assert read_records(table, columns={"first_age": None, "last_age": None}).last_age[0] == 12
