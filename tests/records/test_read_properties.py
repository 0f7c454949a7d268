"""Seeded properties of the reader, and a bounded fuzz run."""

import csv
import datetime
import io
import os
import random
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records import check_records, read_records

pytestmark = pytest.mark.filterwarnings("error", "ignore::deadorgone.errors.DataWarning")

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=60)
FUZZ_CASES = int(os.environ.get("DEADORGONE_FUZZ_CASES", 80))  # for each sample
FATES = ["dead", "alive", "missing", "dispersed"]
LABEL = st.text("0179NAaz.,;|'\"=$ éЖ獅", min_size=1, max_size=6).filter(lambda s: s == s.strip())
ANIMAL = st.tuples(
    LABEL,
    st.sampled_from(["female", "male", "unknown"]),
    st.lists(st.floats(0, 99), min_size=2, max_size=2).map(sorted),
    st.sampled_from(FATES),
    st.booleans(),
)
HEADER = ["id", "sex", "first_age", "last_age", "fate", "immigrant"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("records") / "animals"


@SEEDED
@given(
    animals=st.lists(ANIMAL, min_size=1, max_size=6, unique_by=lambda animal: animal[0]),
    separator=st.sampled_from(",;\t| "),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    mark=st.sampled_from(".,"),
    order=st.permutations(range(6)),
)
def test_what_is_written_is_read(path, animals, separator, encoding, mark, order):
    truth = [[name, sex, *ages, fate, immigrant] for name, sex, ages, fate, immigrant in animals]
    with path.open("w", encoding=encoding, newline="") as file:
        for row in [HEADER, *truth]:
            cells = [str(c).replace(".", mark) if isinstance(c, float) else c for c in row]
            csv.writer(file, delimiter=separator).writerow(cells[place] for place in order)
    assert read_records(path, decimal=mark)[HEADER].to_numpy().tolist() == truth


@SEEDED
@given(
    days=st.lists(
        st.dates(datetime.date(1940, 1, 1), datetime.date(2020, 1, 1)), min_size=2, max_size=2
    ).map(sorted),
    form=st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y/%m/%d", "%d %b %Y"]),
)
def test_dates_are_read_rightly_or_asked_about(days, form):
    birth, last = (day.strftime(form) for day in days)
    table = pd.DataFrame({"sex": ["f"], "birth_date": birth, "last_date": last, "fate": "dead"})
    try:
        assert read_records(table).last_age[0] == (days[1] - days[0]).days / 365.25
    except RecordsError as error:
        assert "--date-order" in str(error)


SAMPLES = {
    "ages": "id,population,sex,first_age,last_age,fate,immigrant,expert,note\n"
    "007,Río,f,0,12.25,dead,no,,x\nNA,Río,m,0,2.5,missing,no,yes,y\nA3,Hill,m,3.75,9,alive,yes,,\n",
    "dates": "id,sex,birth_date,first_date,last_date,fate\n"
    "A,f,25/03/1990,25/03/1990,03/04/2001,dead\nB,m,02/11/1995,1996-01-01,1 May 1999,alive\n",
    "dryad": "id,sex,dead,cens,xli,xti,loc,potEm,im,unsex,outMigr\n"
    "91,m,1,0,11,4,s,0,1,0,0\n92,x,0,0,3,0,h,1,0,1,0\n",
    "basta": "ID,Birth.Date,Min.Birth.Date,Entry.Date,Depart.Date,Depart.Type,Sex\n"
    "91,1981-07-19,1981-01-01,1985-07-19,1993-07-19,D,F\n92,31000,31000,31500,32000,C,M\n",
    "events": "id,sex,event,date,note\nA,f,birth,1990-01-01,x\nA,f,dead,1998-01-01,y\n"
    "B,m,estimated_birth,1990-01-01,\nB,m,immigration,1994-01-01,\nB,m,alive,1996-01-01,\n",
    "spells": "id,sex,first_age,min_first_age,max_first_age,last_age,gone_by_age,fate\n"
    "A,f,2,1,4,3,,alive\nA,f,3,,,5,6,dead\nB,m,0,,,1,,missing\n",
    "windows": "id,sex,birth_date,latest_birth_date,birth_error,first_date,last_date,gone_by_date,"
    "fate\nA,f,1989,1989-10,,1990-01,1993-01-01,1996,dead\nB,m,Jun 1990,,1,1992,1994,,alive\n",
    "deaths": "id,sex,birth_date,death_date\nA,f,1990-01-01,1993-01-01\nB,m,1990,1994-06\n",
    "sightings": "id,sex,birth_date,date,fate,seen\nA,f,1989,1990-06-01,,1\nA,f,1989,1991-06-01,"
    "dead,0\nB,m,1990-01-01,1990-06-01,,1\nB,m,1990-01-01,1991-06-01,,0\n",
}
ODD_CELLS = [
    *'" , ; NA -1 -0 1e999 1,234 nan ² ٣ 0001-01-01 9999-12-31 01/02/03 1990 99999 =1'.split(),  # noqa: SIM905
    *"id sex fate event age date dead alive birth first_age last_date birth_date".split(),  # noqa: SIM905
    *["", " ", "\0", "\n", "\r", "\t", "9" * 400, "\u200b"],
]
ODD_OBJECTS = [None, pd.NA, pd.NaT, np.inf, -np.inf, True, 10**400, 1j, b"f", [1], (1, 2), {}]
ODD_OBJECTS += [pd.Timedelta(days=1), pd.Timestamp("2000-01-01"), datetime.time(), np.float32(2)]
OPTIONS = {
    "skip_bad_rows": True,
    "study_end": "1995-01-01",
    "date_order": "month-first",
    "decimal": ",",
    "study_start": "1991-01-01",
    "visit_interval": 1,
    "exact_births": True,
    "columns": {"sex": None},
    "codes": {"first_date": {"": "birth"}},
}


def spoil_cells(rng, sample, odd):
    rows = [line.split(",") for line in sample.splitlines()]
    for _ in range(rng.randint(1, 3)):
        row, place, how = rng.choice(rows), rng.randrange(len(rows[0])), rng.random()
        if how < 0.7:
            row[place] = rng.choice(odd)
        elif how < 0.8:
            rows = [other[:place] + other[place + 1 :] for other in rows]
        elif how < 0.9:
            rows.insert(rng.randrange(len(rows)), list(row))
        else:
            cell = rng.choice(odd)
            for other in rows[1:]:
                other[place] = cell
    return rows


def spoil_bytes(rng, data):
    start = rng.randrange(len(data))
    return data[:start] + rng.randbytes(rng.randint(0, 2)) + data[start + rng.choice([0, 1, 9]) :]


def spoil_workbook(rng, data):
    """Damage one member but keep the archive sound, so that the damage reaches the parser."""
    spoilt = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(spoilt, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, spoil_bytes(rng, content) if "sheet1" in name else content)
    return spoilt.getvalue()


def read_or_refuse(rng, source, spells):
    """Whether the source was read. If it was, the records must be valid and read as themselves."""
    options = {name: value for name, value in OPTIONS.items() if rng.random() < 0.1}
    try:
        records = read_records(source, spells=spells, **options)
    except RecordsError:
        return False
    assert len(records) and not records.filter(["population", "id", "spell"]).duplicated().any()
    ages = records.reindex(columns=["min_first_age", "max_first_age", "gone_by_age"])
    assert not (ages.gone_by_age <= records.last_age).any()
    assert not (ages.min_first_age > records.first_age).any()
    assert not (ages.max_first_age < records.first_age).any()
    assert records.sex.isin(["female", "male", "unknown"]).all() and records.fate.isin(FATES).all()
    assert records.first_age.between(0, records.last_age).all()
    assert np.isfinite(records.last_age).all()
    check_records(records, min_dispersal_age=1.5)
    with warnings.catch_warnings():
        warnings.simplefilter("error", DataWarning)
        again = read_records(records)
    pd.testing.assert_frame_equal(again, records)
    assert again.attrs == records.attrs
    return True


@pytest.mark.parametrize("name", SAMPLES)
def test_fuzzed_input_ends_in_records_or_our_error(path, name):
    pytest.importorskip("openpyxl")
    sample, workbook, outcomes = SAMPLES[name], io.BytesIO(), set()
    pd.read_csv(io.StringIO(sample)).to_excel(workbook, index=False)
    for case in range(FUZZ_CASES):
        rng, source = random.Random(f"{name} {case}"), path
        if case % 4 == 0:
            header, *rows = spoil_cells(rng, sample, ODD_CELLS + ODD_OBJECTS)
            source = pd.DataFrame(rows, columns=[str(cell) for cell in header], dtype=object)
        elif case % 4 == 1:
            rows = spoil_cells(rng, sample, ODD_CELLS)
            path.write_bytes("\n".join(map(rng.choice(",;\t ").join, rows)).encode())
        elif case % 4 == 2:
            path.write_bytes(spoil_bytes(rng, sample.encode(rng.choice(["utf-8", "utf-16"]))))
        else:
            path.write_bytes(rng.choice([spoil_workbook, spoil_bytes])(rng, workbook.getvalue()))
        outcomes.add(read_or_refuse(rng, source, spells=name == "spells"))
    assert outcomes == {True, False}
