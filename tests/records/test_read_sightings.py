"""Long tables of dated sightings. Every row here is made up."""

import numpy as np
import pandas as pd
import pytest

from deadorgone.errors import RecordsError
from deadorgone.records import read_records

pytestmark = pytest.mark.filterwarnings("error", "ignore::deadorgone.errors.DataWarning")

NAN = np.nan
VISITS = {1: "2004-01-01", 2: "2008-01-01", 3: "2012-01-01"}  # at ages 4, 8 and 12


def table(*rows, extra=None):
    frame = pd.DataFrame(rows, columns=["id", "date", *([extra] if extra else [])])
    return frame.assign(date=frame.date.map(VISITS), sex="f", birth_date="2000-01-01")


def assert_lives(records, fates, *ages):
    assert list(records.fate) == fates.split()
    np.testing.assert_allclose(records[["first_age", "last_age", "gone_by_age"]], ages)


def test_sightings_give_the_first_the_last_and_the_next_visit():
    records = read_records(table(("a", 2), ("b", 3), ("a", 1), ("c", 1), ("b", 2)))
    assert_lives(records, "missing alive missing", [4, 8, 12], [8, 12, NAN], [4, 4, 8])


def test_each_population_has_its_own_visits():
    rows = [("a", 1, "N"), ("b", 1, "N"), ("b", 3, "N"), ("c", 1, "S"), ("c", 2, "S")]
    records = read_records(table(*rows, extra="population"))
    assert_lives(records, "missing alive alive", [4, 4, 12], [4, 12, NAN], [4, 8, NAN])


def test_a_row_that_says_absent_is_a_visit_and_no_sighting():
    records = read_records(table(("a", 1, 1), ("a", 2, 0), ("b", 1, 0), extra="present"))
    assert_lives(records, "missing", [4, 4, 8])
    assert "never seen: 'b'" in " ".join(records.attrs["notes"])


def test_a_fate_may_be_on_the_last_row_or_on_all():
    living = [("b", visit, "alive") for visit in VISITS]
    found = read_records(table(("a", 1, None), ("a", 2, "dead"), *living, extra="fate"))
    assert_lives(found, "dead alive", [4, 4, 8], [4, 12, NAN])
    repeated = read_records(table(("a", 1, "dead"), ("a", 2, "dead"), *living, extra="fate"))
    assert_lives(repeated, "dead alive", [4, 8, 12], [4, 12, NAN])


def test_an_age_at_a_sighting_dates_the_birth():
    rows = [("a", 1, None), ("a", 2, 6), ("b", 3, 1)]
    records = read_records(table(*rows, extra="age").drop(columns="birth_date"))
    assert_lives(records, "missing alive", [2, 6, 10], [1, 1, NAN])


def test_a_diary_with_no_fates_but_deaths_is_closed_by_its_visits():
    rows = [
        ("a", 1, "seen"),
        ("b", 1, "seen"),
        ("b", 2, "seen"),
        ("c", 1, "seen"),
        ("c", 2, "dead"),
    ]
    records = read_records(table(*rows, extra="event"))
    assert_lives(records, "missing alive dead", [4, 4, 8], [4, 8, NAN], [4, 8, NAN])


def test_visits_that_take_days_need_their_interval():
    rng = np.random.default_rng(5)
    first, last = np.sort(rng.integers(2001, 2009, (60, 2))).T
    rows = [
        (animal, datetime_of(year, rng), "f", "2000-06-01")
        for animal in range(60)
        for year in range(first[animal], last[animal] + 1)
    ]
    sightings = pd.DataFrame(rows, columns=["id", "date", "sex", "birth_date"])
    with pytest.raises(RecordsError, match=r"went unseen at.*--visit-interval.*read_captures"):
        read_records(sightings)
    records = read_records(sightings, visit_interval=1)
    assert list(records.fate) == list(np.where(last == 2008, "alive", "missing"))
    np.testing.assert_allclose(
        records.gone_by_age, np.where(last < 2008, last - 1999, NAN), atol=0.06
    )
    assert "unseen" not in " ".join(records.attrs["notes"])


def datetime_of(year, rng):
    return pd.Timestamp(year, 6, rng.integers(1, 20))
