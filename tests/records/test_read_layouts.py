"""Layouts, mappings, and the rows that are refused. Every row here is made up."""

import io

import pandas as pd
import pytest

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records import read_records

pytestmark = pytest.mark.filterwarnings("error")

OURS = "id,sex,first_age,last_age,fate,immigrant\nA,f,0,4,dead,no\n"


def histories(records):
    return records[["id", "sex", "first_age", "last_age", "fate", "immigrant"]].to_numpy().tolist()


def test_the_dryad_layout(read):
    with pytest.warns(DataWarning, match=r"Animal 94 \(row 5\) is last seen at 2, before"):
        records = read(
            "id sex dead cens xli xti loc potEm im unsex outMigr\n"
            "91 m 1 0 11 4 s 0 1 0 0\n92 m 0 0 3 0 s 1 0 0 1\n"
            "93 x 0 0 0.5 0 h 0 0 1 0\n94 f 0 1 2 2.01 h 0 0 0 0\n"
        )
    assert histories(records) == [
        ["91", "male", 4, 11, "dead", True],
        ["92", "male", 0, 3, "missing", False],
        ["93", "unknown", 0, 0.5, "missing", False],
        ["94", "female", 2.01, 2.01, "alive", False],
    ]
    assert list(records.population) == ["s", "s", "h", "h"]
    assert list(records.expert) == [False, True, pd.NA, pd.NA]


def test_the_real_dryad_file_gives_the_papers_sample(dryad_file):
    with pytest.warns(DataWarning, match="Animal 4261"):
        records = read_records(dryad_file)
    assert len(records) == 4754
    serengeti = records.query("population == 's' and last_age >= 0.25")
    sizes = serengeti.groupby(["sex", "immigrant"]).size()
    assert (sizes["female"].sum(), *sizes["male"], sizes["unknown"].sum()) == (1341, 1263, 316, 269)


def test_the_basta_layout(read):
    with pytest.warns(DataWarning, match="bounds on birth dates .* are used"):
        records = read(
            "ID,Birth.Date,Min.Birth.Date,Max.Birth.Date,Entry.Date,Depart.Date,Depart.Type,Sex\n"
            "91,1981-07-19,1981-03-01,1981-11-01,1985-07-19,1993-07-19,D,Female\n"
            "92,1986-06-05,1986-06-05,1986-06-05,1986-06-05,1990-06-05,C,Male\n"
        )
    assert histories(records) == [
        ["91", "female", 4, 12, "dead", False],
        ["92", "male", 0, 4, "alive", False],
    ]
    assert records.min_first_age[0] == (1461 - 105) / 365.25
    assert records.max_first_age[0] == (1461 + 140) / 365.25


def test_the_real_basta_file_agrees_with_pandas(basta_file):
    raw = pd.read_csv(basta_file, parse_dates=["Birth.Date", "Depart.Date"])
    with pytest.warns(DataWarning, match="bounds"):
        records = read_records(basta_file)
    assert list(records.last_age) == list((raw["Depart.Date"] - raw["Birth.Date"]).dt.days / 365.25)
    assert list(records.fate == "dead") == list(raw["Depart.Type"] == "D")


PRIMATES = """AnimID,Sex,BirthDate,EntryDate,EntryType,DepartDate,DepartType
P1,F,1990-01-01,1990-01-01,B,1994-01-01,D
P2,M,1990-01-01,1994-01-01,I,1998-01-01,P
P3,M,1990-01-01,1994-01-01,C,1998-01-01,E
P4,U,1990-01-01,1994-01-01,O,2002-01-01,O
"""


def test_primate_codes_are_never_guessed(read):
    with pytest.raises(RecordsError, match="no immigrant, but there is 'EntryType'"):
        read(PRIMATES)
    columns = {"id": "AnimID", "immigrant": "EntryType"}
    with pytest.raises(RecordsError, match="'P' in row 3; 'E' in row 4; 'O' in row 5"):
        read(PRIMATES, columns=columns)
    codes = {
        "immigrant": {"I": True, "B": False, "C": False, "O": False},
        "fate": {"D": "dead", "E": "dispersed", "P": "missing", "O": "alive"},
    }
    assert histories(read(PRIMATES, columns=columns, codes=codes)) == [
        ["P1", "female", 0, 4, "dead", False],
        ["P2", "male", 4, 8, "missing", True],
        ["P3", "male", 4, 8, "dispersed", False],
        ["P4", "unknown", 4, 12, "alive", False],
    ]


EVENTS = """id,sex,event,date,mother
B,m,missing,2002-01-01,
A,,birth,1990-01-01,Z
B,m,immigration,1994-01-01,
A,f,seen,1991-06-01,
B,m,estimated_birth,1990-01-01,
A,f,dead,1998-01-01,
"""


def test_events_in_any_order_become_one_row_each(read):
    records = read(EVENTS)
    assert histories(records) == [
        ["B", "male", 4, 12, "missing", True],
        ["A", "female", 0, 8, "dead", False],
    ]
    assert records.mother[1] == "Z"


def test_events_whose_other_columns_vary_say_what_is_kept(read):
    with pytest.warns(DataWarning, match="'mother' varies.*last event"):
        assert read(EVENTS + "A,f,seen,1990-06-01,Y\nA,f,seen,1990-03-01,X\n").mother[1] == "Y"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,f,seen,1999-01-01", "further events after it died.*'A' in row 7"),
        ("A,f,seen,", "1 problem:\n- date is absent: row 8"),
        ("A,m,seen,1992-01-01", "more than one sex"),
        ("A,f,birth,1990-02-01", "two birth dates"),
        ("A,f,immigration,1992-01-01", "immigrates after it was born"),
        ("C,f,dead,1992-01-01", "no birth date: 'C' in row 8"),
        ("C,f,birth,1992-01-01", "last event is not a fate: 'C' in row 8"),
    ],
)
def test_impossible_histories_are_named(read, rows, message):
    with pytest.raises(RecordsError, match=message):
        read(EVENTS + rows)


def test_an_undated_alive_event_takes_the_study_end(read):
    text = EVENTS + "C,f,alive,\nC,f,birth,1996-01-01"
    with pytest.raises(RecordsError, match=r"living animal has no date: row 8.*--study-end"):
        read(text)
    with pytest.warns(DataWarning, match="Followed to the study end"):
        assert histories(read(text, study_end="2004-01-01"))[2][2:5] == [0, 8, "alive"]


BAD_ROWS = {
    "B,f,0,4,D,no": "fate has an unknown code: 'D' in row {}",
    "C,F?,0,4,dead,no": "sex has an unknown code: 'F?' in row {}",
    "D,1,0,4,dead,no": "sex is a bare number, which could mean either sex: '1' in row {}",
    "E,f,-1,4,dead,no": "first_age is negative: '-1' in row {}",
    "F,f,0,,dead,no": "last_age is absent: row {}",
    "G,f,0,4 y,dead,no": "last_age is not a number: '4 y' in row {}",
    "H,f,5,4,dead,no": "last seen before it is first seen: '4' in row {}",
    "I,f,0,4,,no": "fate is blank: row {}",
    "J,f,0,4,dead,": "immigrant is blank: row {}",
    ",f,0,4,dead,no": "id is blank: row {}",
    "K,f,0,4,dead,no\nK,m,0,4,dead,no": "used more than once: 'K' in rows {} and 14",
}


def test_every_problem_is_listed_at_once(read):
    with pytest.raises(RecordsError) as caught:
        read(OURS + "\n".join(BAD_ROWS))
    for row, message in enumerate(BAD_ROWS.values(), start=3):
        assert message.format(row) in str(caught.value)
    assert "leave out the 12 bad rows" in str(caught.value)


def test_bad_rows_can_be_left_out_and_are_listed(read):
    with pytest.warns(DataWarning):
        records = read(OURS + "\n".join(BAD_ROWS), skip_bad_rows=True)
    assert list(records.id) == ["A"]
    for row, message in enumerate(BAD_ROWS.values(), start=3):
        assert message.format(row) in " ".join(records.attrs["notes"])


def test_a_code_on_many_rows_is_named_briefly(read):
    with pytest.raises(RecordsError, match="'P' in rows 3, 4, 5 and 27 more"):
        read(OURS + "".join(f"{number},f,0,4,P,no\n" for number in range(30)))


def test_a_blank_can_be_given_a_meaning_and_sites_can_be_pooled(read):
    records = read(
        "population,sex,first_age,last_age,fate,immigrant\nEast,,0,4,,no\nWest,f,0,4,dead,no",
        codes={"fate": {"": "alive"}, "population": {"East": "West"}},
    )
    assert list(records.fate) == ["alive", "dead"] and set(records.population) == {"West"}


def test_codes_that_differ_only_in_case_stay_apart(read):
    codes = {"fate": {"d": "dispersed", "D": "dead"}, "sex": {1: "male", 2: "female"}}
    records = read(OURS + "B,1,0,4,d,no\nC,2.0,0,4,D,no", codes=codes)
    assert list(records.fate[1:]) == ["dispersed", "dead"]
    assert list(records.sex[1:]) == ["male", "female"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("first_age", "Entry age", "no first_age or first_date, but there is 'Entry age'"),
        ("first_age", "frist_age", "there is 'frist_age'"),
        ("immigrant", "imigrant", "there is 'imigrant'"),
        ("fate", "Status", "--column fate=Status"),
        ("id", "Sex", "2 columns could be sex"),
    ],
)
def test_a_header_in_doubt_is_not_passed_over(read, old, new, message):
    with pytest.raises(RecordsError, match=message):
        read(OURS.replace(old, new))


def test_absent_columns_are_assumed_aloud(read):
    with pytest.warns(DataWarning) as caught:
        records = read("sex,last_age,fate\nf,4,dead\n")
    assert histories(records) == [["1", "female", 0, 4, "dead", False]]
    assert [str(w.message).split()[3] for w in caught] == ["first_age", "immigrant"]


def test_ids_under_another_header_are_not_replaced_in_silence(read):
    with pytest.warns(DataWarning, match="numbered.*--column id=AnimID"):
        assert read(OURS.replace("id", "AnimID", 1)).id[0] == "1"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"Gender": "sex"}}, "Our name comes first"),
        ({"columns": {"sex": "Gender"}}, "No header is 'Gender'"),
        ({"columns": ["sex"]}, "Give a dict"),
        ({"codes": {"fate": {"dead": "D"}}}, "Your code comes first"),
        ({"codes": {"D": "dead"}}, "codes has no use for 'D'"),
        ({"codes": {"expert": {"p": "yes"}}}, "no such column"),
        ({"date_order": "dmy"}, "Use one of day-first"),
        ({"decimal": ";"}, "decimal mark"),
        ({"encoding": "klingon"}, "not a text encoding"),
        ({"sheet": "Data"}, "not a workbook"),
    ],
)
def test_bad_options_are_explained(read, options, message):
    with pytest.raises(RecordsError, match=message):
        read(OURS, **options)


def test_populations_merge_by_spelling_and_may_share_ids(read):
    rows = ["population,id,sex,first_age,last_age,fate,immigrant"]
    rows += [f"{who},f,0,4,dead,no" for who in ("North,1", "North,2", "north ,3", "South,1")]
    with pytest.warns(DataWarning, match="one population, 'North'|different animals: '1'"):
        records = read("\n".join(rows))
    assert list(records.population) == ["North"] * 3 + ["South"]
    assert len(records.attrs["notes"]) == 2


def test_other_columns_lose_nothing(read):
    records = read(
        "id,sex,first_age,last_age,fate,immigrant,tag,kg,litter,Outcome\n"
        "A,f,0,4,x,no,01,2.5,1.1,dead\nB,f,0,4,y,no,02,,1.10,alive\n",
        columns={"fate": "Outcome"},
    )
    assert list(records.tag) == ["01", "02"] and list(records.litter) == ["1.1", "1.10"]
    assert records.kg[0] == 2.5 and records.kg.isna()[1]
    assert list(records.fate_original) == ["x", "y"]


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype("category"),
        lambda frame: frame.astype(str),
        lambda frame: frame.set_index("id"),
        lambda frame: frame.set_axis([7, 7]),
    ],
)
def test_dataframes_of_any_dtype_are_read_and_left_alone(change):
    frame = change(pd.read_csv(io.StringIO(OURS + "B,m,1.5,2,missing,yes")))
    before = frame.copy()
    assert histories(read_records(frame)) == [
        ["A", "female", 0, 4, "dead", False],
        ["B", "male", 1.5, 2, "missing", True],
    ]
    pd.testing.assert_frame_equal(frame, before)
