"""The same records, saved in the ways that people and spreadsheets save them."""

import csv
import io
import zipfile

import pandas as pd
import pytest

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records import read_records

pytestmark = pytest.mark.filterwarnings("error")

HEADER = ["id", "population", "sex", "first_age", "last_age", "fate", "immigrant", "expert", "note"]
ROWS = [
    ["007", "Río", "female", 0, 12.25, "dead", "no", "", "née à l'est"],
    ["NA", "Río", "male", 0, 2.5, "missing", "no", "yes", "left; probably, north"],
    ["A3", "Río", "male", 3.75, 9, "alive", "yes", "no", 'the "king"'],
    ["A4", "Hill", "unknown", 0, 0.125, "missing", "no", "", "cub"],
]
EXPECTED = pd.DataFrame(
    {
        "id": ["007", "NA", "A3", "A4"],
        "population": ["Río", "Río", "Río", "Hill"],
        "sex": ["female", "male", "male", "unknown"],
        "first_age": [0, 0, 3.75, 0],
        "last_age": [12.25, 2.5, 9, 0.125],
        "fate": ["dead", "missing", "alive", "missing"],
        "immigrant": [False, False, True, False],
        "expert": pd.array([None, True, False, None], dtype="boolean"),
        "note": [row[-1] for row in ROWS],
    }
)


def text_of(rows=(HEADER, *ROWS), **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return buffer.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "animals.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_records(path, **options)

    return read


def save_workbook(path, sheets):
    if path.suffix == ".xls":
        book = pytest.importorskip("xlwt").Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(path)
    else:
        pytest.importorskip("odf" if path.suffix == ".ods" else "openpyxl")
        with pd.ExcelWriter(path) as writer:
            for name, rows in sheets.items():
                padded = pd.DataFrame([row + [None] * (len(HEADER) - len(row)) for row in rows])
                padded.to_excel(writer, sheet_name=name, header=False, index=False)
    return path


def with_commas(row):
    return [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row]


R_ROWS = [[n, *(cell if cell != "" else "NA" for cell in row)] for n, row in enumerate(ROWS, 1)]
TEXTS = {
    "plain": text_of(),
    "tabs": text_of(delimiter="\t"),
    "bars": text_of(delimiter="|"),
    "all quoted": text_of(quoting=csv.QUOTE_ALL),
    "windows line ends": text_of(lineterminator="\r\n"),
    "old mac line ends": text_of(lineterminator="\r"),
    "decimal commas": text_of([HEADER, *map(with_commas, ROWS)], delimiter=";"),
    "quoted decimal commas": text_of([HEADER, *map(with_commas, ROWS)]),
    "excel's separator line": "sep=;\n" + text_of(delimiter=";"),
    "titles": "Lions of the hill, by sex\n\nKept since 1990,,,\n" + text_of(),
    "empty rows": text_of([HEADER, [], ROWS[0], [""] * 9, *ROWS[1:], ["  "], []]),
    "empty columns": text_of([["", *row, "", ""] for row in (HEADER, *ROWS)]),
    "R write.table": text_of([HEADER, *R_ROWS], delimiter=" ", quoting=csv.QUOTE_NONNUMERIC),
    "R write.csv": text_of([["", *HEADER], *R_ROWS]),
    "headers retyped": text_of().replace("first_age,last_age,fate", " First.Age,LAST AGE , Fate"),
    "codes retyped": text_of().replace("female", " F. ").replace("missing", "MISSING"),
    "decomposed accents": text_of().replace("í", "i\u0301", 1),
    "utf-8 with a mark": text_of().encode("utf-8-sig"),
    "utf-16": text_of(delimiter="\t").encode("utf-16"),
    "utf-16 with no mark": text_of().encode("utf-16-be"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_files(read, name):
    pd.testing.assert_frame_equal(read(TEXTS[name]), EXPECTED)


def test_windows_1252_is_read_and_the_guess_is_shown(read):
    with pytest.warns(DataWarning, match="Windows-1252, which gives 'Río' in row 2"):
        pd.testing.assert_frame_equal(read(text_of().encode("cp1252")), EXPECTED)


def test_another_encoding_can_be_named(read):
    text = "id,sex,first_age,last_age,fate,immigrant\nЛев,m,0,2,dead,no\n"
    assert read(text.encode("cp1251"), encoding="cp1251").id[0] == "Лев"


def test_a_refusal_says_that_the_encoding_was_guessed(read):
    text = "id,sex,first_age,last_age,fate,immigrant\nA,самец,0,2,dead,no\n"
    with pytest.raises(RecordsError, match=r"(?s)unknown code.*name the encoding"):
        read(text.encode("cp1251"))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_workbooks_with_a_title_and_a_choice_of_sheet(tmp_path, suffix):
    sheets = {"Old": [HEADER, ROWS[0]], "All lions": [["Lions"], [], HEADER, *ROWS]}
    path = save_workbook(tmp_path / f"animals{suffix}", sheets)
    pd.testing.assert_frame_equal(read_records(path, sheet="all lions"), EXPECTED)
    with pytest.raises(RecordsError, match=r"several sheets.*'Old' and 'All lions'.*--sheet Old"):
        read_records(path)
    with pytest.raises(RecordsError, match=r"no sheet 'New'. Choose from 'Old' and 'All lions'"):
        read_records(path, sheet="New")


def test_the_only_sheet_of_records_is_found(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", {"Key": [["D", "died"]], "Data": [HEADER, *ROWS]})
    with pytest.warns(DataWarning, match="Only sheet 'Data' was read"):
        pd.testing.assert_frame_equal(read_records(path), EXPECTED)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_rows_are_numbered_as_in_the_spreadsheet(tmp_path, suffix):
    rows = [[], ["Lions"], HEADER, ROWS[0], [], [*ROWS[1][:5], "eaten", *ROWS[1][6:]]]
    with pytest.raises(RecordsError, match="'eaten' in row 6"):
        read_records(save_workbook(tmp_path / f"a{suffix}", {"Data": rows}))


def test_a_cell_merged_downwards_holds_for_each_of_its_rows(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (HEADER, *ROWS):
        book.active.append(row)
    book.active.merge_cells("B2:B4")
    book.save(tmp_path / "a.xlsx")
    pd.testing.assert_frame_equal(read_records(tmp_path / "a.xlsx"), EXPECTED)


@pytest.mark.parametrize("cell", ["#REF!", "=LOWER(A1)"])
def test_a_formula_without_a_value_is_not_taken_for_a_blank_in_silence(tmp_path, cell):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (HEADER, *ROWS):
        book.active.append(row)
    book.active["C3"] = cell
    book.save(tmp_path / "a.xlsx")
    with pytest.warns(DataWarning, match="read as blank: C3"):
        assert read_records(tmp_path / "a.xlsx").sex[1] == "unknown"


def test_rows_are_numbered_as_in_a_text_editor(read):
    rows = [["Lions"], [], HEADER, [*ROWS[0][:-1], "two\nlines"], [], [*ROWS[1][:2], "?!"]]
    with pytest.raises(RecordsError, match="'\\?!' in row 7"):
        read(text_of(rows))


def test_a_repeated_header_is_skipped_with_a_note(read):
    with pytest.warns(DataWarning, match="repeated, and skipped, in row 4"):
        pd.testing.assert_frame_equal(
            read(text_of([HEADER, *ROWS[:2], HEADER, *ROWS[2:]])), EXPECTED
        )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (text_of([HEADER]), "headers but no records"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged"),
        (text_of([ROWS[0], HEADER, *ROWS[1:]]), "above the header: row 1"),
        (text_of().replace("12.25", "12,25"), "not the header's 9: row 2"),
        (text_of().replace("A3", '"A3').replace('"the ""king"""', "x"), "row 4 runs on"),
        (text_of() + "Total,,,,23.875\n", "a total or a row of units: 'Total' in row 6"),
        (text_of([HEADER, ["", "", "", "y", "y"], *ROWS]), "a row of units: row 2"),
        ("id sex last_age fate\nA f 2 dead\nB 3 dead\n", "not the header's 4: row 3"),
    ],
)
def test_a_broken_file_is_explained(read, content, message):
    with pytest.raises(RecordsError, match=message):
        read(content)


def test_a_file_that_cannot_be_opened_is_explained(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", text_of())
    for source, message in [
        (tmp_path / "a.zip", "Unpack it"),
        (tmp_path / "absent.csv", "Cannot open .*absent.csv"),
        (tmp_path, "Cannot open"),
        ([1, 2], "from a list"),
    ]:
        with pytest.raises(RecordsError, match=message):
            read_records(source)


DAYS = "id;sex;first_age;last_age;fate;immigrant\nA;f;0;{};dead;no\nB;m;0;{};dead;no\n"


def test_a_number_that_reads_two_ways_needs_an_option(read):
    with pytest.raises(RecordsError, match=r"'1,234' in row 2.*--decimal"):
        read(DAYS.format("1,234", 365))
    assert read(DAYS.format("1,234", 365), decimal=",").last_age[0] == 1.234
    assert read(DAYS.format("1,234", 365), decimal=".").last_age[0] == 1234


def test_other_numbers_can_settle_the_decimal_mark(read):
    assert read(DAYS.format("1,234", "2,5")).last_age[0] == 1.234
    with pytest.warns(DataWarning, match="thousands: '1,234' in row 2"):
        assert read(DAYS.format("1,234", "2.5")).last_age[0] == 1234
