import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone.cli import main
from deadorgone.simulate import draw
from deadorgone.teaching import worked_example
from deadorgone.teaching.field_book import MONKEYS, write_field_book

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")

PAGE = Path(__file__).resolve().parents[2] / "book" / "15_your_own_animals.md"
EXAMPLES = worked_example("your_own_animals")
THREE = dict(EXAMPLES["three"]["inputs"])
READING = {
    "study_end": THREE.pop("study_end"),
    "columns": {"id": "AnimID", "immigrant": "Entrytype"},
    "codes": {
        "immigrant": {"I": True, "B": False, "C": False, "O": False},
        "fate": {"D": "dead", "E": "dispersed", "P": "missing", "O": "alive"},
    },
}
EVENTS = {
    "aged": "estimated_birth",
    "census": "seen",
    "joined": "immigration",
    "body": "dead",
    "present": "alive",
}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (THREE, READING),
        (
            EXAMPLES["events"]["inputs"],
            {
                "columns": {"id": "Monkey", "event": "What", "date": "When"},
                "codes": {"event": EVENTS},
            },
        ),
    ],
)
def test_three_monkeys(table, options):
    records, answers = dg.read_records(pd.DataFrame(table), **options), EXAMPLES["three"]["answers"]
    for end in ("first", "last"):
        assert list(records[f"{end}_age"] * 365.25) == pytest.approx(answers[f"{end}_days"])
        assert list(records[f"{end}_age"].round(2)) == answers[f"{end}_age"]
    assert list(records.fate) == answers["fate"]
    assert list(records.immigrant) == answers["immigrant"]


def test_the_field_book_holds_the_simulated_lives_to_the_day(tmp_path):
    read = dg.read_records(write_field_book(tmp_path / "a.csv", slips=False), **READING)
    drawn = draw(MONKEYS, seed=np.random.default_rng(15)).records

    def lives(records):
        days = (records[["first_age", "last_age"]] * 365.25).round()
        table = records[["sex", "fate", "immigrant"]].join(days)
        return table.sort_values(list(table), ignore_index=True)

    pd.testing.assert_frame_equal(lives(read), lives(drawn), atol=1)


def test_the_slips_are_found(tmp_path):
    with pytest.raises(dg.RecordsError, match=r"(?s)3 problems.*row 104.*row 504.*904 and 905"):
        dg.read_records(write_field_book(tmp_path / "a.csv"), **READING)


def test_the_command_on_the_page_gives_the_fit_on_the_page(tmp_path, monkeypatch):
    (command,) = re.findall(r"```bash\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    monkeypatch.chdir(tmp_path)
    records = dg.read_records(write_field_book("monkeys.csv", slips=False), **READING)
    words = shlex.split(command.replace("\\\n", " "))
    monkeypatch.setattr(sys, "argv", [*words, "--no-sensitivity"])
    with pytest.raises(SystemExit) as stopped:
        main()
    assert not stopped.value.code
    model = dg.Model(4, start_age=0.25, secondary="all")
    expected = dg.fit(records, model, seed=1, progress=False).summary()
    pd.testing.assert_frame_equal(pd.read_csv("results/summary.csv"), expected)
