import datetime

import numpy as np
import pandas as pd
import pytest

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records.captures import (
    capture_counts,
    check_captures,
    holds_captures,
    is_captures,
    read_capture_table,
    read_captures,
    sightings,
    survey_times,
)

NAN = np.nan
WIDE = "id,birth,death,2001,2002,2004,sex\na,2000,0,1,0,1,F\nb,0,2004,0,1,0,M\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="birds.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_capture_table(tmp_path / name, **options).records

    return from_text


def notes(captures):
    return " ".join(captures.attrs["notes"])


def test_a_column_per_survey(read):
    birds = read(WIDE)
    assert is_captures(birds)
    assert list(birds) == [
        *["id", "population", "sex", "immigrant", "birth", "death", "departure"],
        *["seen_2001", "seen_2002", "seen_2004"],
    ]
    assert survey_times(birds).tolist() == [2001, 2002, 2004]
    assert sightings(birds).tolist() == [[1, 0, 1], [0, 1, 0]]
    np.testing.assert_equal(birds[["birth", "death"]].to_numpy(), [[2000, NAN], [NAN, 2004]])


@pytest.mark.parametrize("headers", ["X2001;X2002;X2004", "Y.2001;Y.2002;Y.2004"])
def test_prefixes_semicolons_and_other_numbered_columns(read, headers):
    birds = read(f"id;sex;{headers};mass1;mass2\n007;F;1;0;1;12;13\n008;M;0;1;0;14;15\n")
    assert birds["id"].tolist() == ["007", "008"]
    assert survey_times(birds).tolist() == [2001, 2002, 2004]
    assert birds["mass2"].tolist() == [13, 15]


def test_columns_out_of_order_and_a_survey_not_held(read):
    birds = read("id,sex,2003,2001,2002\na,F,0,1,\nb,M,1,1,NA\n")
    np.testing.assert_equal(sightings(birds), [[1, NAN, 0], [1, NAN, 1]])


def test_each_population_has_its_own_surveys(read):
    birds = read("population,sex,ch\nN,F,1.0\nN,M,0.1\nS,F,110\n")
    np.testing.assert_equal(sightings(birds), [[1, NAN, 0], [0, NAN, 1], [1, 1, 0]])


def test_blanks_are_zeros_when_only_sightings_are_marked(read):
    birds = read("id,sex,2001,2002\na,F,1,\nb,M,,1\n")
    assert sightings(birds).tolist() == [[1, 0], [0, 1]]
    assert "a blank counts as not seen" in notes(birds)


def test_strings_keep_their_zeros_and_stand_for_several_animals(read):
    birds = read("id,ch,freq,sex\na,0011,2,F\nb,1000,0,M\nc,0100,1,M\n", surveys="1,2,4,4.5")
    assert birds["id"].tolist() == ["a (1)", "a (2)", "c"]
    assert sightings(birds).tolist() == [[0, 0, 1, 1], [0, 0, 1, 1], [0, 1, 0, 0]]
    assert survey_times(birds).tolist() == [1, 2, 4, 4.5]


@pytest.mark.parametrize("kind", [int, str])
def test_histories_stored_as_numbers_need_the_surveys(kind):
    frame = pd.DataFrame({"ch": [11, 1000, 100], "sex": "F"}).astype({"ch": kind})
    with pytest.raises(RecordsError, match="dropped their leading zeros"):
        read_captures(frame)
    with pytest.warns(DataWarning, match="leading zeros put back"):
        birds = read_captures(frame, surveys="2001:2004")
    assert sightings(birds).tolist() == [[0, 0, 1, 1], [1, 0, 0, 0], [0, 1, 0, 0]]
    with pytest.raises(RecordsError, match="cannot hold histories this long"):
        read_captures(frame.assign(ch=1.0101e20), surveys=range(21))


def test_a_first_age_or_bounds_date_the_birth(read):
    birds = read("ch,sex,first_age\n011,F,2\n100,M,\n", surveys=[1, 2, 3])
    np.testing.assert_equal(birds["birth"].to_numpy(), [0, NAN])
    birds = read("ch,sex,birth,min_birth,max_birth\n01,F,5,4,6\n10,M,,3,3\n", surveys=[7, 8])
    bounds = birds[["birth", "earliest_birth", "latest_birth"]].to_numpy()
    np.testing.assert_equal(bounds, [[NAN, 4, 6], [3, NAN, NAN]])


INP = """/* Two colonies;
   a comment may span lines */
glabel(1)=Males; glabel(2)=Females;
/* ring 7 */ 0110 1 0 12.5;
/* ring 8 */ 1001 0 2
   -0.5 ;
"""


def test_a_mark_file(read):
    birds = read(INP, "birds.INP", covariates="mass")
    assert birds["id"].tolist() == ["ring 7", "ring 8 (1)", "ring 8 (2)"]
    assert birds["sex"].tolist() == ["male", "female", "female"]
    assert birds["mass"].tolist() == [12.5, -0.5, -0.5]
    assert sightings(birds).tolist() == [[0, 1, 1, 0], [1, 0, 0, 1], [1, 0, 0, 1]]
    birds = read("110 1 2;", "b.inp", groups={"sex": ["F", "F"], "colony": ["good", "poor"]})
    assert birds["colony"].tolist() == ["good", "poor", "poor"]
    assert read("110 1 1;", "b.inp", groups="good,poor")["group"].tolist() == ["good", "poor"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("110 1 0;\n011 0 1;", "followed by 2 numbers.*--groups"),
        ("110 1;\n011 -3;", "negative.*'-3' in row 2"),
        ("110 1;\n011 1", "'011 1' in row 2.*semicolon"),
        ("110 1;\n101 1;\n011 1\n111 1;", "not followed by 1 number.*row 3"),
        ("/* a\n110 1;\n/* b */ 011 1;", "comment in row 1.*not closed"),
        ("1A0 1;\n011 1;", "other than 0, 1.*'1A0' in row 1"),
        ("110000 4;\n101100 2;\n100001 1;\n001000 9;\n101010 3;\n001011 1;", "LDLD"),
        ("/* nothing */", "holds no histories"),
    ],
)
def test_bad_mark_files(read, text, message):
    with pytest.raises(RecordsError, match=message):
        read(text, "birds.inp")


LONG = """id,date,event,sex,mass
a,2001-05-20,birth,,
a,2001-05-22,seen,,10
a,2003-05-10,seen,F,20
b,2001-05-02,immigration,M,30
b,2001-05-04,seen,M,30
b,2002-01-01,dead,M,
"""


def year(date):
    return 2000 + (datetime.date.fromisoformat(date) - datetime.date(2000, 1, 1)).days / 365.25


@pytest.mark.parametrize(
    "surveys", ["2001:2003", [(f"{y}-05-01", f"{y}-06-01") for y in (2001, 2002, 2003)]]
)
def test_a_row_per_sighting(read, surveys):
    birds = read(LONG, surveys=surveys)
    assert sightings(birds).tolist() == [[1, 0, 1], [1, 0, 0]]
    times = survey_times(birds)
    assert times[[0, 2]] == pytest.approx([year("2001-05-04"), year("2003-05-10")], abs=1e-4)
    assert birds["birth"][0] == times[0]  # born during the survey, after its median date
    assert birds["death"][1] == pytest.approx(year("2002-01-01"), abs=1e-4)
    assert birds[["sex", "immigrant", "mass"]].to_numpy().tolist() == [
        ["female", False, 10],
        ["male", True, 30],
    ]
    assert "'mass' varies" in notes(birds)


def test_a_row_that_says_not_seen_is_no_sighting(read):
    birds = read("id,year,detected,sex\na,1,1,F\na,2,0,F\na,3,1,F\n", surveys=[1, 2, 3])
    assert sightings(birds).tolist() == [[1, 0, 1]]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (WIDE.replace("2000", "2002"), {}, "seen before its birth: '2002' in row 2"),
        (WIDE.replace("0,2004,0", "0,2001,0"), {}, "seen after its death: '2001' in row 3"),
        (WIDE.replace("0,2004,0", "0,2002,0"), {}, "same time as its death.*row 3.*give a time"),
        (WIDE.replace("1,0,1", "1,2,1"), {}, "'2002' is neither 0 nor 1: '2' in row 2"),
        (WIDE.replace("1,0,1", "1,,1"), {}, r"absent for 1 survey .*\(2002\): row 2"),
        (WIDE.replace("b,", "a,"), {}, "id occurs twice: 'a' in rows 2 and 3"),
        (WIDE.replace("2000", "2000-03-01"), {}, "birth is a date, but the surveys are numbers"),
        (WIDE.replace("2000", "c. 2000"), {}, "neither a number nor a full date: 'c. 2000'"),
        (WIDE.replace("birth", "cohort"), {}, "no birth, but there is 'cohort'"),
        (WIDE, {"surveys": [1, 2]}, "2 surveys are listed, but the histories have 3"),
        (WIDE, {"surveys": [1, 1, 2]}, "Number 2 of the surveys"),
        (WIDE, {"surveys": 3}, "List the time of each"),
        (WIDE, {"surveys": "1,2,soon"}, "'soon' in surveys"),
        (WIDE, {"surveys": "2001-05-01,2002-05-01,2004-05-01"}, "death is a bare number"),
        (WIDE, {"groups": "male"}, "MARK .inp file"),
        ("ch,sex\n011,F\n101,M\n10,F\n", {}, "not have 3 marks.*'10' in row 4"),
        ("ch,sex,count\n011,F,3\n", {}, "no freq, but there is 'count'"),
        ("ch,sex,freq\n011,F,1.5\n", {}, "not a whole number: '1.5' in row 2"),
        ("ch,sex,freq\n011,F,999999999\n", {}, "the limit is"),
        ("ch,sex,death\n010,F,2003\n", {}, "surveys are needed for histories with a death"),
        ("ch,sex\n000,F\n", {}, "is ever seen"),
        ("ch,death,departure\n100,2,2\n", {"surveys": "1:3"}, "both a death and a departure"),
        ("id,sex,y1,y2,z1,z2\na,F,1,0,1,1\n", {}, "several runs.*'y1' and 'z1'"),
        ("id,sex,y99,y00\na,F,1,0\n", {}, "surveys are needed for headers whose numbers do not"),
        ("id,sex,2001/02,2002/03\na,F,1,0\n", {}, "'2001/02' in the headers.*--surveys"),
        ("id,sex,wing\na,F,3\n", {}, "No sightings were found"),
        (LONG, {}, "surveys are needed"),
        (LONG, {"surveys": "2001:2002"}, "belongs to no survey: '2003-05-10' in row 4"),
        (LONG + "b,2003-05-01,seen,M,\n", {"surveys": "2001:2003"}, "after its death.*row 8"),
        (LONG + "a,2002-05-01,seen,M,\n", {"surveys": "2001:2003"}, "more than one sex"),
    ],
)
def test_bad_tables(read, text, options, message):
    with pytest.raises(RecordsError, match=message):
        read(text, **options)


def test_skipping_a_bad_row_skips_its_whole_animal(read):
    birds = read(LONG, surveys="2001:2002", skip_bad_rows=True)
    assert birds["id"].tolist() == ["b"]
    assert "Left out" in notes(birds)


@pytest.mark.parametrize("seed", range(5))
def test_every_layout_gives_the_same_table_and_reading_again_changes_nothing(read, seed):
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.integers(1, 4, 5)) + 1990
    seen = rng.integers(0, 2, (20, 5))
    seen[np.arange(20), rng.integers(0, 5, 20)] = 1
    who = pd.DataFrame({"id": [f"{n:03}" for n in range(20)], "sex": rng.choice(["F", "M"], 20)})
    wide = pd.concat([who, pd.DataFrame(seen, columns=times)], axis=1)
    strings = who.assign(ch=["".join(map(str, row)) for row in seen])
    animal, survey = np.nonzero(seen)
    long = who.take(animal).assign(year=times[survey])
    inp = "".join(
        f"/* {id_} */ {ch} {int(sex == 'F')} {int(sex == 'M')};\n"
        for id_, sex, ch in strings.to_numpy()
    )
    expected = read(wide.to_csv(index=False))
    assert (sightings(expected) == seen).all()
    for other in [
        read(strings.to_csv(index=False), surveys=times),
        read(long.to_csv(index=False), surveys=times),
        read(inp, "birds.inp", surveys=times, groups="F,M"),
        read(expected.to_csv(index=False)),
        read_captures(wide),
        read_captures(expected),
    ]:
        pd.testing.assert_frame_equal(other, expected)


def test_a_second_reading_keeps_the_index_and_repeats_no_note(read):
    birds = read(WIDE.replace("2000,0", "2000,2009")).assign(ch="x", year=3).set_axis([7, 7])
    again = read_capture_table(birds)
    pd.testing.assert_frame_equal(again.records, birds)
    assert "never seen again" in notes(birds)
    assert not again.new_notes


def test_recognising_a_file(tmp_path):
    census = "id,sex,last_age,fate,y1,y2\na,F,3,dead,1,0\n"
    for text, expected in [(WIDE, True), ("ch\n010\n", True), (LONG, False), (census, False)]:
        (tmp_path / "birds.csv").write_text(text)
        assert holds_captures(tmp_path / "birds.csv") is expected
    assert holds_captures("birds.inp")
    assert not holds_captures(tmp_path / "absent.csv")


def test_counts_and_problems(read):
    counts = capture_counts(read(WIDE)).set_index("sex")
    assert counts.loc["female", ["seen_again", "known_birth", "oldest"]].tolist() == [1, 1, 4]
    assert counts.loc["male", ["seen_once", "dead"]].tolist() == [1, 1]
    found = " ".join(check_captures(read("ch,sex,freq\n1010,F,5\n1000,M,40\n")))
    assert "Only 5 animals of 45" in found
    assert "seen at 2 and 4" in found
    assert "No animal is of known age" in found
    found = " ".join(check_captures(read(WIDE.replace("2000", "99")), min_dispersal_age=3000))
    assert "reaches 1902" in found
    assert "past min_dispersal_age" in found


def test_a_partial_birth_is_a_window_among_dated_sightings(read):
    text = "id,date,birth\na,2001-05-03,2000\na,2002-05-03,\nb,2002-05-03,Jun 2001\n"
    birds = read(text + "c,2002-05-03,2000-01-01\n", surveys="2001:2002")
    days = (birds[["earliest_birth", "latest_birth"]].to_numpy()[:2] - 2000) * 365.25
    assert days.round().tolist() == [[0, 365], [517, 546]]
    assert birds["birth"].fillna(0).tolist() == [0, 0, 2000]


def test_ages_and_fates_that_are_not_read_are_pointed_out(read):
    text = "ch,sex,Age,Status\n0110,F,2,dead\n1010,M,1,alive\n"
    assert "--column first_age=Age" in notes(read(text))
    assert "'Status' is not read, so no death counts" in notes(read(text))
    aged = read(text, columns={"first_age": "Age", "death": None}, surveys="1:4")
    assert aged["birth"].tolist() == [0, 0] and "is not read" not in notes(aged)


def test_records_that_carry_survey_columns_are_not_histories():
    assert not is_captures(pd.DataFrame({"last_age": [3], "seen_2001": [1], "seen_2002": [0]}))
