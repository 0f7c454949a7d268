import importlib
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from deadorgone.errors import InputError
from deadorgone.studies.command import RESULTS, SIMULATED, app
from deadorgone.teaching import stored_table

SPEED_TABLES = sorted(RESULTS.glob("speed_*.csv"))
STUDY_TABLES = sorted(set(RESULTS.glob("*.csv")) - set(SPEED_TABLES))


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def command_of(path):
    words = shlex.split(path.read_text(encoding="utf-8").splitlines()[0])
    assert words[:4] == ["#", "python", "-m", "deadorgone.studies"]
    return words[4:]


def test_a_tables_own_command_makes_it_again_on_two_processes(tmp_path):
    run("calibration", "--replicates", 2, "--seed", 5, "--out", tmp_path / "first")
    first, second = (tmp_path / folder / "calibration.csv" for folder in ("first", "second"))
    again = [*command_of(first), "--workers", "2", "--out", second.parent]
    subprocess.run([sys.executable, "-m", "deadorgone.studies", *again], check=True)
    assert second.read_bytes() == first.read_bytes()
    table = pd.read_csv(first, comment="#")
    assert list(table) == list(stored_table("calibration"))
    assert (table["fits"] == 2).all()


def test_a_checkpoint_made_with_other_settings_is_refused(tmp_path):
    arguments = ["calibration", "--replicates", 1, "--out", tmp_path]
    arguments += ["--checkpoint", tmp_path / "saved.jsonl"]
    run(*arguments)
    with pytest.raises(InputError, match="different study"):
        run(*arguments, "--target-ess", 200)


def test_bad_arguments_stop_the_command_before_it_fits(tmp_path):
    assert run("coverge").exit_code == 2
    assert run("coverage", "--replicates", 0).exit_code == 2
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Give another --out"):
        run("coverage", "--out", tmp_path / "file")


@pytest.mark.parametrize("path", STUDY_TABLES, ids=lambda path: path.stem)
def test_each_stored_table_starts_with_a_command_that_exists(path):
    assert run(*command_of(path), "--help").exit_code == 0
    assert path.stem.startswith(command_of(path)[0])


@pytest.mark.parametrize("path", SPEED_TABLES, ids=lambda path: path.stem)
def test_each_speed_table_starts_with_the_command_on_the_speed_page(path):
    command = path.read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")
    page = Path(__file__).parents[2] / "book/reference/speed.md"
    assert f"```bash\n{command}\n```" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", SIMULATED)
def test_the_stored_studies_are_the_full_ones(name):
    study = importlib.import_module(f"deadorgone.studies.simulated.{name}")
    tables = sorted(RESULTS.glob(f"{name}*.csv"))
    commands = [command for path in tables if (command := command_of(path))[0] == name]
    assert commands, f"Run python -m deadorgone.studies {name}"
    assert all(command[1:3] == ["--replicates", str(study.REPLICATES)] for command in commands)
