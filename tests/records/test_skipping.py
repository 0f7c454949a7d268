"""Leaving bad rows out must not bias a fit. Every row here is made up."""

import pytest

from deadorgone.errors import RecordsError

pytestmark = pytest.mark.filterwarnings("error", "ignore::deadorgone.errors.DataWarning")

DIARY = """id,sex,event,date
a,f,birth,2000-01-01
a,f,seen,2004-01-01
a,f,dead,2008-01-01
b,m,estimated_birth,2000-01-01
b,m,immigration,2002-01-01
b,m,seen,2004-01-01
b,m,alive,2012-01-01
"""


def animals(spoil):
    """Forty animals, each of which `spoil` may give other cells."""
    rows = [
        {"id": n, "sex": "fm"[n % 2], "last_age": n + 0.5, "fate": ["dead", "alive"][n // 20]}
        for n in range(40)
    ]
    lines = [",".join(map(str, (row | (spoil(row) or {})).values())) for row in rows]
    return "id,sex,last_age,fate\n" + "\n".join(lines)


@pytest.mark.parametrize(
    ("spoil", "lost"),
    [
        (
            lambda r: r["fate"] == "alive" and {"last_age": ""},
            "20 of the 20 animals that are alive",
        ),
        (lambda r: r["id"] < 18 and {"last_age": "?"}, "18 of the 20 animals that are dead"),
        (lambda r: r["sex"] == "m" and {"last_age": -1}, "20 of the 20 animals that are male"),
        (lambda r: r["fate"] == "alive" and {"fate": ""}, "whose fate is blank"),
        (lambda r: r["id"] < 8 and {"fate": "D"}, "whose fate is 'D'"),
        (lambda r: r["sex"] == "m" and {"sex": 2}, "whose sex is '2'"),
    ],
)
def test_skipping_a_whole_fate_or_sex_is_refused_and_never_suggested(read, spoil, lost):
    with pytest.raises(RecordsError, match=f"{lost}, and that would bias the fit"):
        read(animals(spoil), skip_bad_rows=True)
    with pytest.raises(RecordsError) as caught:
        read(animals(spoil))
    assert "skip" not in str(caught.value)


@pytest.mark.parametrize(("ids", "is_uneven"), [(range(0, 40, 5), False), (range(8), True)])
def test_an_uneven_loss_is_said(read, ids, is_uneven):
    records = read(animals(lambda r: r["id"] in ids and {"last_age": ""}), skip_bad_rows=True)
    assert len(records) == 32
    assert ("8 of the 20 animals that are dead" in " ".join(records.attrs["notes"])) == is_uneven


def test_a_thousand_bad_rows_take_a_few_lines(read):
    text = "sex,last_age,fate\n" + "".join(
        f"f,{n}{' y' * (n % 5 == 0)},{'dead' if n % 50 != 1 else n}\n" for n in range(5000)
    )
    with pytest.raises(RecordsError, match="and 994 more values in 994 rows") as caught:
        read(text)
    assert len(str(caught.value)) < 800
    assert len(" ".join(read(text, skip_bad_rows=True).attrs["notes"])) < 800


@pytest.mark.parametrize(
    "row", ["a,f,seen,", "a,f,seen,never", "a,f,sen,2005-01-01", "a,z,seen,2005"]
)
def test_a_bad_sighting_costs_only_its_row(read, row):
    records = read(DIARY + row, skip_bad_rows=True)
    assert (records.fate[0], records.first_age[0], records.last_age[0]) == ("dead", 0, 8)
    (note,) = records.attrs["notes"]
    assert note.startswith("Left out 1 row") and "row 9" in note


def test_an_undated_death_lies_between_the_last_sighting_and_the_end(read):
    records = read(DIARY.replace("2008-01-01", ""), skip_bad_rows=True)
    assert (records.fate[0], records.last_age[0], records.gone_by_age[0]) == ("dead", 4, 12)


def test_an_undated_immigrant_enters_at_its_first_sighting(read):
    records = read(DIARY.replace("2002-01-01", ""), skip_bad_rows=True)
    assert (records.immigrant[1], records.first_age[1]) == (True, 4)


def test_an_animal_with_no_age_is_left_out_and_its_rows_are_named(read):
    records = read(DIARY.replace("f,birth,2000-01-01", "f,birth,"), skip_bad_rows=True)
    assert list(records.id) == ["b"]
    assert "Another row of the animal is bad: rows 3 and 4" in " ".join(records.attrs["notes"])


def test_the_living_cannot_all_lose_their_last_date(read):
    text = DIARY.replace("2012-01-01", "") + "c,f,birth,2000-01-01\nc,f,alive,"
    with pytest.raises(RecordsError, match="2 of the 2 animals that are alive"):
        read(text, skip_bad_rows=True)


@pytest.mark.parametrize(("word", "lost"), [("X", "whose event is 'X'"), ("seen", "have no fate")])
def test_a_diary_cannot_lose_all_who_end_in_one_way(read, word, lost):
    text = DIARY + "".join(f"{n},f,birth,2000-01-01\n{n},f,{word},2001-01-01\n" for n in range(3))
    with pytest.raises(RecordsError, match=f"3 of the 3 animals .*{lost}, and that would bias"):
        read(text, skip_bad_rows=True)


def test_blank_fates_are_guarded_in_a_table_without_sexes(read):
    with pytest.raises(RecordsError, match="whose fate is blank"):
        read("last_age,fate\n1,dead\n2,\n3,", columns={"sex": None}, skip_bad_rows=True)
