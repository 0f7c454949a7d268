"""``deadorgone compare``, and the call behind it."""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import typer
from scipy import stats

import deadorgone as dg
from deadorgone import analysis
from deadorgone.cli import app, main

QUICK = "lives.csv --dispersing-sex none --target-ess 200 --seed 1"
MODEL = dg.Model(dispersing_sex="none")
NAME = "森 $a{$"


def lives(ages, population):
    """Deaths at even quantiles, so that no luck decides the ranking."""
    last = ages.ppf((np.arange(200) + 0.5) / 200)
    table = {"population": population, "sex": "female", "first_age": 0, "last_age": last}
    return pd.DataFrame(table).assign(fate="dead")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ageing = lives(stats.gompertz(0.02, scale=2), NAME)
    pd.concat([ageing, lives(stats.expon(scale=3), "=flat")]).to_csv("lives.csv", index=False)

    def run(words):
        monkeypatch.setattr(sys, "argv", ["deadorgone", "compare", *words.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, *capsys.readouterr()

    return run


def test_hazards_are_ranked_and_a_close_race_is_called_one(run, tmp_path):
    status, output, _ = run(
        f"{QUICK} --hazards gompertz,piecewise --hazards constant --age-breaks 2"
    )
    assert status == 0
    ageing, flat = " ".join(output.split()).split("Population '=flat'")
    assert "gompertz predicts clearly best" in ageing and "cannot tell" not in ageing
    assert "cannot tell constant" in flat and "The simplest of those is constant" in flat
    table = pd.read_csv("results/comparison.csv").set_index(["population", "model"]).loc[NAME]
    assert list(table["clearly_worse"]) == [False, True, True]
    assert list(table["passed_fit_check"]) == [True, False, False]
    mean = stats.gompertz(0.02, scale=2).mean()
    assert table.loc["gompertz", "life_expectancy_female"] == pytest.approx(mean, rel=0.02)
    assert NAME in (tmp_path / "results/comparison.svg").read_text(encoding="utf-8")
    assert "clearly best" in (tmp_path / "results/comparison.txt").read_text(encoding="utf-8")
    status, _, errors = run(QUICK)
    assert status == 2 and "--overwrite" in errors


def test_a_winner_that_does_not_fit_is_said_not_to():
    hump = lives(stats.lognorm(0.5, loc=2), "all")
    with pytest.warns(dg.CheckWarning, match="With the gompertz hazard: Failed the check 'fit'"):
        comparison = analysis.compare_hazards(
            hump, MODEL, ["constant", "gompertz"], seed=1, target_ess=200, progress=False
        )
    assert "Even gompertz fails the check 'fit'" in comparison.verdicts["all"]
    assert comparison.fits["constant"].model == replace(MODEL, hazard="constant")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--hazards siler,siler", "two or more"),
        ("--hazards siler,gompers", "'gompers' is not known"),
        ("--hazards siler,piecewise", "--age-breaks"),
        ("--hazards siler,constant --age-breaks 1", "only for the piecewise"),
    ],
)
def test_bad_flags_are_refused_before_any_fit(run, tmp_path, flags, message):
    status, _, errors = run(f"{QUICK} {flags}")
    assert status == 2 and message in errors
    assert not (tmp_path / "results").exists()


def test_it_takes_the_reading_and_model_flags_of_fit():
    commands = typer.main.get_command(app).commands
    fit, compare = ({p.name for p in commands[name].params} for name in ("fit", "compare"))
    assert fit - compare == {"hazard", "sampler", "gibbs_steps", "sensitivity"}
    assert compare - fit == {"hazards"}
