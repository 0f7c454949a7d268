"""``deadorgone check``, as its user meets it."""

import os
import subprocess
import sys

import pytest

from deadorgone.cli import main

CLEAN = "id,sex,first_age,last_age,fate,immigrant\n" + "".join(
    f"L{n},{'fm'[n % 2]},0,{1 + n / 10},{['dead', 'missing', 'alive'][n % 3]},no\n"
    for n in range(60)
)


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Run the command on a text. Returns its exit status and all that it printed."""

    def check(text, *flags):
        (tmp_path / "lions.csv").write_text(text, encoding="utf-8")
        monkeypatch.setattr(sys, "argv", ["deadorgone", "check", f"{tmp_path}/lions.csv", *flags])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, "".join(capsys.readouterr())

    return check


def rows_of(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def test_a_clean_file_is_described_and_counted(check):
    status, output = check(CLEAN, "--min-dispersal-age", "1.5")
    assert status == 0
    assert "Read 60 animals from lions.csv" in output and "with commas between" in output
    assert "population sex dead alive missing dispersed total immigrants oldest" in rows_of(output)
    assert "all female 10 10 10 0 30 0 6.80" in rows_of(output)
    assert "No problems found." in output


def test_bad_rows_end_in_status_2_or_are_left_out(check):
    text = CLEAN + "X,f,0,2,eaten,no\nY,2,0,2,dead,no\n"
    for flags, expected in [([], 2), (["--skip-bad-rows"], 0)]:
        status, output = check(text, *flags)
        assert status == expected
        assert "'eaten' in row 62" in output and "'2' in row 63" in output


def test_a_misleading_record_is_named_by_its_row_and_passes(check):
    status, output = check("Lions\n\n" + CLEAN + "X,f,2,3,dead,yes\n")
    assert status == 0 and "1 female immigrant: row 64 (id 'X')" in output
    assert "immigrant:" not in check(CLEAN + "X,f,2,3,dead,yes\n", "--dispersing-sex", "both")[1]


def test_every_reading_option_is_a_flag(check):
    status, output = check(
        "Name;Gender;Born;Last seen;Status;Origin\n"
        "A;1;01/02/1990;01/02/1994;D;?\nB;2;01/02/1990;;here, well;?\n",
        *["--column", "id=Name", "--column", "sex=Gender", "--column", "birth_date=Born"],
        *["--column", "last_date=Last seen", "--column", "fate=Status", "--column", "immigrant="],
        *["--code", "sex:1=male,2=female", "--code", "fate:D=dead"],
        *["--code", "fate:here, well=alive", "--date-order", "day-first", "--decimal", ","],
        *["--study-end", "1998-02-01", "--encoding", "utf-8"],
    )
    assert status == 0
    assert {"all male 1 0 0 0 1 0 4.00", "all female 0 1 0 0 1 0 8.00"} <= set(rows_of(output))


def test_uncertain_dates_and_periods_are_flags_too(check, tmp_path):
    (tmp_path / "bans.csv").write_text("start,ban\n,no\n2006-01-01,yes")
    text = "id,birth_date,first_date,last_date,fate\nA,2000,2002-01-01,2008-07-01,dead"
    flags = ["--pool-sexes", "--study-start", "2004-01-01", "--visit-interval", "0.5"]
    status, output = check(text, *flags, "--periods", f"{tmp_path}/bans.csv")
    assert status == 0 and "Read 1 animal in 2 spells" in output and "which add ban" in output
    assert "all unknown 1 0 0 0 1 0 1 1 8.00" in rows_of(output)
    assert "uncertain_age" not in check(text, *flags, "--exact-births")[1]


def test_spells_are_counted_as_animals(check):
    status, output = check("id,sex,enter,exit,event\nA,f,1,2,False\nA,f,2,5,True", "--spells")
    assert status == 0 and "all female 1 0 0 0 1 0 5.00" in rows_of(output)


def test_capture_histories_are_recognised(check):
    text = "ch,sex\n101,f\n011,f\n010,f"
    status, output = check(text, "--surveys", "2001,2002,2004")
    assert status == 0 and any(row.startswith("all female 3 0 1 2") for row in rows_of(output))
    for flags in (["--spells"], ["--periods", "year"], ["--study-end", "2004-01-01"]):
        status, output = check(text, *flags)
        assert status == 2 and flags[0] in output


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--column", "fate"], "has no '='"),
        (["--code", "D=dead"], "is incomplete"),
        (["--code", "fate:D=dead,D=alive"], "both 'dead' and 'alive'"),
        (["--sheet", "Data"], "not a workbook"),
        (["--start-age", "-1"], "start_age is -1"),
        (["--dispersing-sex", "cubs"], "Use male, female, both or none"),
    ],
)
def test_bad_flags_end_in_status_2(check, flags, message):
    status, output = check(CLEAN, *flags)
    assert status == 2 and message in output


def test_it_runs_as_a_module_in_a_terminal_that_lacks_the_users_letters(tmp_path):
    (tmp_path / "лев.csv").write_text(CLEAN, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "deadorgone", "check", tmp_path / "лев.csv"],
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Read 60 animals" in done.stdout
