"""Data that would mislead a fit, the size limits, and safe CSV files."""

import csv
import zipfile

import numpy as np
import pandas as pd
import pytest

from deadorgone.errors import InputError, RecordsError
from deadorgone.records import check_records, read_records, write_csv
from deadorgone.records.limits import LIMITS


@pytest.fixture
def sound():
    table = {
        "sex": np.resize(["female", "male"], 120),
        "first_age": 0,
        "last_age": np.linspace(0.1, 12, 120),
        "fate": np.resize(["dead", "missing", "alive"], 120),
        "immigrant": False,
    }
    return read_records(pd.DataFrame(table))


def test_sound_records_raise_no_problem(sound):
    assert check_records(sound, min_dispersal_age=1.5) == []


def presume_deaths(r):
    return r.assign(fate=r.fate.mask((r.sex == "female") & (r.fate == "missing"), "dead"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: r.assign(fate="alive"), "There are no deaths:"),
        (lambda r: r.assign(fate=r.fate.mask(r.sex == "male", "alive")), "no deaths of males"),
        (lambda r: r.assign(sex="female"), "one sex only: no record is male"),
        (lambda r: r.assign(sex="unknown"), "No animal is of known sex"),
        (lambda r: r.assign(sex=["male"] * 115 + ["female"] * 5), "Only 5 females"),
        (lambda r: r.assign(population=["big"] * 110 + ["wee"] * 10), "'wee': only 10 records"),
        (lambda r: r.assign(last_age=r.last_age / 10), "No native male is seen past"),
        (lambda r: r.assign(last_age=0.0), "No record goes past the start age"),
        (lambda r: r.assign(last_age=r.last_age.mask(r.index < 30, 0)), "30 records (25%) end"),
        (presume_deaths, "If presumed deaths were entered as dead"),
        (lambda r: r.assign(immigrant=r.id == "51", first_age=0.1), "1 female immigrant: id '51'"),
        (lambda r: r.assign(immigrant=r.id == "52"), "first age is 0 for 1 immigrant"),
        (lambda r: r.assign(last_age=r.last_age.mask(r.id == "7", 999)), "999 for id '7'"),
    ],
)
def test_each_misleading_pattern_raises_its_problem_alone(sound, change, message):
    (problem,) = check_records(change(sound), min_dispersal_age=1.5)
    assert message in problem


def test_problems_follow_the_dispersing_sex(sound):
    records = presume_deaths(sound).assign(immigrant=sound.id == "51", first_age=0.1)
    assert len(check_records(records, min_dispersal_age=1.5)) == 2
    for sex in ("female", "both", "none"):
        assert check_records(records, min_dispersal_age=1.5, dispersing_sex=sex) == []


@pytest.mark.parametrize(
    "options", [{"dispersing_sex": "m"}, {"start_age": -1}, {"min_dispersal_age": np.nan}]
)
def test_bad_options_are_named(sound, options):
    with pytest.raises(InputError, match=next(iter(options))):
        check_records(sound, **options)


@pytest.mark.parametrize(
    ("unit", "limit"),
    [("bytes", 1000), ("rows", 119), ("columns", 7), ("cells", 900), ("characters in a row", 50)],
)
def test_each_limit_is_enforced(sound, tmp_path, monkeypatch, unit, limit):
    sound.to_csv(tmp_path / "a.csv", index=False)
    monkeypatch.setitem(LIMITS, unit, limit)
    with pytest.raises(RecordsError, match=f"{unit}, and the limit is {limit:,}"):
        read_records(tmp_path / "a.csv")


def test_a_workbook_is_measured_unpacked(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 1_000_000)
    monkeypatch.setitem(LIMITS, "bytes", 100_000)
    with pytest.raises(RecordsError, match="unpacked, has at least 1,000,000 bytes"):
        read_records(tmp_path / "a.xlsx")


def test_a_stray_cell_in_the_far_corner_is_refused_before_loading(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["A1"], book.active["XFD1048576"] = "id", "oops"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(RecordsError, match=r"17,179,869,184 cells.*Delete stray cells"):
        read_records(tmp_path / "a.xlsx")


def test_repeated_cells_in_an_ods_file_are_counted(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="1000000">'
            '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
            "</table:table-row></table:table>",
        )
    with pytest.raises(RecordsError, match="1,000,000,000 cells"):
        read_records(tmp_path / "a.ods")


def test_written_text_cannot_become_a_formula(tmp_path):
    texts = ["=1+1", "+x", "-x", "@x", " =1", "-3.5", "007", "Río"]
    table = pd.DataFrame({"=name": pd.Categorical(texts), "number": -1.5})
    write_csv(table, tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        names, numbers = zip(*csv.reader(file), strict=True)
    assert names == ("'=name", "'=1+1", "'+x", "'-x", "'@x", "' =1", "-3.5", "007", "Río")
    assert set(numbers[1:]) == {"-1.5"}
    assert list(table["=name"]) == texts


def test_written_records_read_back(sound, tmp_path):
    write_csv(sound, tmp_path / "a.csv")
    pd.testing.assert_frame_equal(read_records(tmp_path / "a.csv"), sound, check_exact=True)
