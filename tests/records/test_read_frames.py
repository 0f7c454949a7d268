"""DataFrames, R's files, and birth and death dates alone. Every row here is made up."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records import read_records, write_csv
from deadorgone.records.inputs import read_for_fit

pytestmark = pytest.mark.filterwarnings("error", "ignore::deadorgone.errors.DataWarning")

R_FILES = Path(__file__).parent / "r_files"
OPEN = "id,sex,birth_date,death_date\na,f,2001-03-14,2009-03-14\nb,m,2012-05-20,\nc,f,2016-05-20,NA"


def animals(*ids):
    return pd.DataFrame({"id": ids, "sex": "f", "last_age": 2.0, "fate": "dead"})


@pytest.mark.parametrize("index", [[30, 10, 20], [7, 7, 7], list("xyz")])
def test_the_index_is_kept_even_around_a_skipped_row(index):
    frame = animals("a", "b", "c").assign(last_age=[1, -1, 3]).set_axis(index)
    assert list(read_records(frame, skip_bad_rows=True).index) == index[::2]


def test_an_index_of_ids_does_not_clash_with_their_column():
    records = read_records(animals("a", "b").set_index("id"))
    assert list(records.index) == list(records.groupby("id").size().index) == ["a", "b"]


@pytest.mark.parametrize("names", [None, ["site"]])
@pytest.mark.parametrize("prepare", [lambda frame: frame, read_records])
def test_an_outer_level_is_never_pooled_in_silence(names, prepare):
    north, south = prepare(animals("a", "b")), prepare(animals("c", "d"))
    both = pd.concat({"north": north, "south": south}, names=names)
    with pytest.warns(DataWarning, match="'north' and 'south', which is not read as the popul"):
        records = read_records(both)
    assert records.index.equals(both.index) and read_records(records).attrs == records.attrs
    with pytest.raises(RecordsError, match="not read as the population"):
        read_records(pd.concat({"north": north, "south": north}, names=names))
    apart = read_records(pd.concat({"north": north, "south": south}, names=["population"]))
    assert list(apart.population) == ["north", "north", "south", "south"]
    assert "pooled" not in " ".join(apart.attrs["notes"])


@pytest.mark.parametrize(
    "column",
    [
        np.float32([0.1, 2.7]),
        np.float16([0.1, 2.7]),
        pd.array([0.1, 2.7], "Float32"),
        pd.Categorical(np.float32([0.1, 2.7])),
        pd.Series(list(np.float32([0.1, 2.7])), dtype=object),
    ],
)
def test_narrow_floats_are_their_shortest_decimals(column):
    assert list(read_records(animals("a", "b").assign(last_age=column)).last_age) == [0.1, 2.7]


def test_only_a_model_that_pools_the_sexes_does_without_them():
    sexless = animals("a").drop(columns="sex")
    with pytest.raises(RecordsError, match=r"There is no sex.*--pool-sexes"):
        read_for_fit(sexless)
    with pytest.warns(DataWarning, match="no sex column"):
        assert list(read_for_fit(sexless, pool_sexes=True).sex) == ["unknown"]
    assert list(read_for_fit(animals("a"), pool_sexes=True).sex) == ["female"]


def test_guarded_text_reads_back_as_it_was(tmp_path):
    texts = ["=1+1", "+x", "-x", "@x", "'=y", "'tis", "-3"]
    records = read_records(animals(*texts).assign(population="-N", **{"=note": texts}))
    write_csv(records, tmp_path / "fates.csv")
    pd.testing.assert_frame_equal(read_records(tmp_path / "fates.csv"), records)


def test_covariates_come_as_numbers_and_truths(read):
    records = read(
        "sex;last_age;fate;kg;dose;rank;collared;tag\n"
        "f;1;dead;2,5;1e-05;3;TRUE;1E5\nf;2;dead;n/a;.5;3.0;false;2E5"
    )
    np.testing.assert_array_equal(
        records[["kg", "dose", "rank"]], [[2.5, 1e-5, 3], [np.nan, 0.5, 3]]
    )
    assert list(records.collared) == [True, False] and list(records.tag) == ["1E5", "2E5"]


@pytest.mark.parametrize(
    ("header", "columns"),
    [("death_date", {}), ("Date of death", {}), ("Died", {"last_date": "Died"})],
)
def test_a_blank_death_date_is_alive_at_the_study_end(read, header, columns):
    text = OPEN.replace("death_date", header)
    with pytest.warns(DataWarning, match="blank death_date is taken as alive"):
        records = read(text, study_end="2020-05-20", columns=columns)
    assert list(records.last_age) == [8, 8, 4] and list(records.fate) == ["dead", "alive", "alive"]
    with pytest.raises(RecordsError, match=r"rows 3 and 4. Give a study end.*--study-end"):
        read(text, columns=columns)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("death_date", "DOD", "--column death_date=DOD"),
        (",NA", ",unknown", "death_date is not a full date: 'unknown' in row 4"),
        ("2009-03-14", "1999-03-14", "before birth: '1999-03-14' in row 2"),
    ],
)
def test_a_death_date_in_doubt_is_not_taken_for_a_life(read, old, new, message):
    with pytest.raises(RecordsError, match=message):
        read(OPEN.replace(old, new), study_end="2020-05-20")


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("lions.rds", None),
        ("tibble.rds", None),
        ("workspace.RData", None),
        ("several.RData", "lions"),
    ],
)
def test_what_r_wrote_is_read(name, sheet):
    records = read_records(R_FILES / name, sheet=sheet, study_end="2006-03-25")
    assert records.iloc[:, [0, 2, 3, 4, 5, 6]].to_numpy().tolist() == [
        ["007", "male", 4, 12, "missing", True],
        ["Río", "female", 0, 8, "dead", False],
        ["NA", "unknown", 0, 16, "alive", False],
    ]
    assert list(records.expert) == [True, pd.NA, pd.NA]
    assert list(records.habitat.cat.categories) == ["wood", "plain"]
    assert records.habitat.isna()[2] and records.mass.isna()[1] and records.note.isna()[1]
    np.testing.assert_array_equal(records.litter, [2, np.nan, 3])


def test_row_names_and_difftimes_inside_an_r_list():
    with pytest.warns(DataWarning, match="'last_age' is a difftime, and is read in days"):
        records = read_records(R_FILES / "several.RData", sheet="study$days")
    assert dict(zip(records.id, records.last_age, strict=True)) == {"Ada": 400, "Bo": 20}


@pytest.mark.parametrize(
    ("name", "sheet", "message"),
    [
        ("several.RData", None, r"several .* 'lions', 'unclassed', .*--sheet lions"),
        ("several.RData", "tigers", "has no 'tigers'"),
        ("several.RData", "unclassed", "last_date holds bare numbers.*as.Date"),
        ("lions.rds", "lions", "holds one data frame"),
        ("numbers.rds", None, "holds no data frame"),
    ],
)
def test_r_files_in_doubt(name, sheet, message):
    with pytest.raises(RecordsError, match=message):
        read_records(R_FILES / name, sheet=sheet)


@pytest.mark.parametrize("unpack", [bytes, gzip.decompress])
def test_an_r_file_that_is_cut_short(tmp_path, unpack):
    (tmp_path / "lions.rds").write_bytes(unpack((R_FILES / "lions.rds").read_bytes())[:300])
    with pytest.raises(RecordsError, match="is damaged"):
        read_records(tmp_path / "lions.rds")
