"""Spells, survival tables with an event flag, and cutting records into periods. All made up."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone.errors import RecordsError
from deadorgone.records import check_records, read_records, split_periods
from tests.conftest import outside_file

pytestmark = pytest.mark.filterwarnings("error", "ignore::deadorgone.errors.DataWarning")

SPELLS = """id,sex,first_age,last_age,fate,mass
a,m,2,3.5,missing,125
b,f,1,3,alive,8e+01
a,,0,2,alive,60.0
b,f,5,7,dead,60
"""
FLAGGED = "id,sex,enter,age,event\na,female,2,9,1\nb,female,3,7,0\nc,male,4,6,1\nd,male,1,8,0\n"


def rows(records, *names):
    return records[list(names)].to_numpy().tolist()


def test_spells_are_numbered_by_age_and_keep_their_order(read):
    records = read(SPELLS, spells=True)
    assert rows(records, "id", "spell", "sex", "mass") == [
        ["a", 2, "male", 125],
        ["b", 1, "female", 80],
        ["a", 1, "male", 60],
        ["b", 2, "female", 60],
    ]
    pd.testing.assert_frame_equal(read_records(records), records)
    assert "nly 2 records" in check_records(records)[0]
    with pytest.raises(RecordsError, match=r"used more than once.*spells=True \(--spells\)"):
        read(SPELLS)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,f,2.5,4,alive,1", "spells overlap: 'b' in rows 3 and 6"),
        ("b,f,1,3,alive,1", "spells overlap"),
        ("b,f,7,8,alive,1", "not the animal's last: 'b' in row 5"),
        ("b,m,3,5,alive,1", "more than one sex: 'b' in rows 3, 5 and 6"),
    ],
)
def test_spells_that_cannot_be_one_life(read, row, message):
    with pytest.raises(RecordsError, match=message):
        read(SPELLS + row, spells=True)


def test_an_animal_stays_in_its_population_though_ids_may_recur(read):
    text = "population,id,sex,first_age,last_age,fate\nN,1,f,0,2,alive\nS,1,f,{},4,dead"
    with pytest.raises(RecordsError, match="more than one population: '1' in rows 2 and 3"):
        read(text.format(2), spells=True)
    assert list(read(text.format(0), spells=True).spell) == [1, 1]


def test_bounds_on_the_age_go_with_the_first_spell(read):
    text = "id,sex,first_age,last_age,fate,min_first_age,max_first_age\na,f,5,6,dead,{}\n"
    text += "a,f,2,5,alive,{}"
    records = read(text.format("1,3", "1,3"), spells=True)
    np.testing.assert_array_equal(records.max_first_age, [np.nan, 3])
    with pytest.raises(RecordsError, match=r"A later spell has bounds.*row 2"):
        read(text.format("4,6", ","), spells=True)


def test_the_real_spells_need_one_option():
    oldmort_file = outside_file("oldmort.csv")
    records, raw = read_records(oldmort_file, spells=True), pd.read_csv(oldmort_file)
    assert (len(records), (records.spell == 1).sum()) == (6495, 4603)
    assert list(records.fate == "dead") == list(raw.event) and records.last_age.equals(raw.exit)
    assert records.birthdate.to_numpy() == pytest.approx(raw.birthdate.to_numpy())


@pytest.mark.parametrize("entry", ["enter", "entry", "start", "tstart", "trunc.time", "Entry time"])
@pytest.mark.parametrize("name", ["event", "fate", None])
def test_an_event_flag_is_a_fate_and_its_entry_is_offered(read, entry, name):
    text, codes = FLAGGED.replace("enter", entry), {name: {1: "dead", 0: "alive"}} if name else {}
    with pytest.raises(RecordsError, match=f"first_age={entry}"):
        read(text, codes=codes)
    records = read(text, codes=codes, columns={"first_age": entry})
    assert rows(records, "first_age", "last_age", "fate") == [
        [2, 9, "dead"],
        [3, 7, "alive"],
        [4, 6, "dead"],
        [1, 8, "alive"],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "id,sex,age,event\na,f,4,dead\nb,f,8,alive",
        "sex,last_age,event\nf,4,TRUE\nf,8,FALSE",
        "id,sex,birth_date,date,event\na,f,2000-01-01,2004-01-01,1\nb,f,2000-01-01,2008-01-01,0",
    ],
)
def test_one_event_for_each_animal_is_no_diary(read, text):
    assert rows(read(text), "first_age", "last_age", "fate") == [[0, 4, "dead"], [0, 8, "alive"]]


def test_repeated_flags_are_spells_and_no_diary(read):
    with pytest.raises(RecordsError, match="--spells"):
        read(FLAGGED.replace("b,", "a,").replace("\nd,", "\nc,"), columns={"first_age": "enter"})


@pytest.fixture
def dated():
    text = """id,population,sex,birth_date,first_date,last_date,gone_by_date,fate
a,N,f,2000-01-01,2000-01-01,2012-01-01,2012-06-01,missing
b,S,m,1996-01-01,2004-01-01,2008-01-01,,dead
c,S,m,2008-01-01,2008-01-01,2008-01-01,,alive"""
    return read_records(pd.read_csv(io.StringIO(text)).set_axis([10, 20, 30]))


@pytest.mark.parametrize(
    "dates", ["2004-01-01,2008-01-01", [2008, "2004-01"], [datetime.date(2004, 1, 1), "2008"]]
)
def test_records_are_cut_at_dates(dated, dates):
    spells = split_periods(dated, dates)
    assert list(spells.index) == [10, 10, 10, 20, 30]
    assert rows(spells, "spell", "first_age", "last_age", "fate", "period") == [
        [1, 0, 4, "alive", "before 2004-01-01"],
        [2, 4, 8, "alive", "from 2004-01-01"],
        [3, 8, 12, "missing", "from 2008-01-01"],
        [1, 8, 12, "dead", "from 2004-01-01"],
        [1, 0, 0, "alive", "from 2008-01-01"],
    ]
    assert list(spells.gone_by_age.notna()) == [False, False, True, False, False]


def test_the_time_in_each_year_is_that_of_a_count_of_days():
    rng = np.random.default_rng(3)
    days = np.datetime64("2000-01-01") + np.sort(rng.integers(0, 2500, (40, 3)))
    table = pd.DataFrame(days, columns=["birth_date", "first_date", "last_date"])
    rain = pd.DataFrame({"year": range(2000, 2007), "rain": rng.random(7)})
    by_year = split_periods(table.assign(sex="f", fate="dead"), "year")
    spells = split_periods(by_year, rain)
    watched = np.concatenate([np.arange(first, last) for _, first, last in days])
    expected = pd.DatetimeIndex(watched).year.value_counts().sort_index()
    found = (spells.last_age - spells.first_age).groupby(spells.year.to_numpy()).sum() * 365.25
    assert found.to_dict() == pytest.approx(expected.to_dict())
    assert len(spells) == len(by_year) and (spells.fate == "dead").sum() == 40
    assert list(spells.rain) == list(rain.rain[spells.year - 2000])


def test_cutting_records_leaves_their_likelihood_as_it_was(dated):
    model = dg.Model(dispersing_sex="none", hazard="constant")
    rates = {"c[female]": 0.1, "c[male]": 0.3}
    whole, cut = (
        dg.log_likelihood(table.assign(population="all"), model, rates).log_likelihood.sum()
        for table in (dated, split_periods(dated, "year"))
    )
    assert whole < 0 and cut == pytest.approx(whole)


def test_births_in_years_are_cut_at_whole_years():
    table = pd.DataFrame({"sex": ["f"], "birth_date": 2001, "last_date": 2004, "fate": "dead"})
    spells = split_periods(table, "year")
    assert rows(spells, "first_age", "last_age", "year") == [[n, n + 1, 2001 + n] for n in range(3)]


def test_each_population_may_have_its_own_periods(dated, tmp_path):
    (tmp_path / "bans.csv").write_text("population;start;ban\nN;;no\nN;25.03.2004;yes\nS;1990;no")
    spells = split_periods(dated, tmp_path / "bans.csv")
    assert rows(spells, "id", "ban") == [["a", "no"], ["a", "yes"], ["b", "no"], ["c", "no"]]
    assert spells.last_age.iloc[0] == pytest.approx(4 + 84 / 365.25)


@pytest.mark.parametrize(
    ("periods", "message"),
    [
        ({"start": ["2001-01-01"], "ban": 1}, "No period covers 2000-01-01 in 'N'.* id 'a'"),
        ({"year": [*range(2000, 2005), 2006], "rain": 1}, "No period covers 2005-01-01"),
        ({"start": [1990], "end": [2009], "ban": 1}, "No period covers 2010-01-01"),
        ({"start": [1990], "population": "N", "ban": 1}, "No period covers 2004-01-01 in 'S'"),
        ({"start": [1990, 2000], "end": [2005, 2020], "ban": 1}, "runs into the next: row 0"),
        ({"year": [2000, 2000], "rain": 1}, "runs into the next"),
        ({"start": ["soon"], "ban": 1}, "start is not a date: 'soon' in row 0"),
        ({"start": [1990], "birth_date": 1}, "already have 'birth_date'"),
        ({"when": [1990], "ban": 1}, "not a table of periods"),
        (["01/02/2004"], "not a date with the year first"),
        ([], "is empty"),
    ],
)
def test_periods_that_will_not_do(dated, periods, message):
    with pytest.raises(RecordsError, match=message):
        split_periods(dated, pd.DataFrame(periods) if isinstance(periods, dict) else periods)


def test_undated_records_cannot_be_cut(dated):
    with pytest.raises(RecordsError, match="no birth_date"):
        split_periods(dated.drop(columns="birth_date"), "year")
