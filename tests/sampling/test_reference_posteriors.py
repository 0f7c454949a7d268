"""Fits of other people's data, against independent fits of the same."""

import json
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import deadorgone as dg
from deadorgone.cli import app
from tests.conftest import outside_file

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
REFERENCE = json.loads(
    (Path(__file__).parents[1] / "reference" / "reference_posteriors.json").read_text()
)
# Mean and sd from the R package BaSTA 2.0.2 (Colchero and Jones), on its simulated census.
BASTA = {
    "b0[female]": (-2.958, 0.156),
    "b1[female]": (0.142, 0.018),
    "b0[male]": (-1.948, 0.119),
    "b1[male]": (0.199, 0.028),
}
# Maximum likelihood estimates and standard errors for eha's oldmort, from a separate program.
OLDMORT = {
    "b0": (-3.655, 0.108),
    "b1": (0.0926, 0.003),
    "mortality:sex=female": (-0.239, 0.047),
    "mortality:civ=married": (-0.416, 0.082),
    "mortality:civ=widow": (-0.262, 0.08),
    "mortality:region=industry": (0.265, 0.086),
    "mortality:region=rural": (0.119, 0.084),
}


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("case", REFERENCE)
def test_lion_posteriors_match_numpyro(dryad_file, case, seed):
    records, reference = dg.read_records(dryad_file), REFERENCE[case]
    own = records[records["population"] == reference["population"]]
    fit = dg.fit(own, dg.Model(**reference["model"]), seed=seed)
    assert fit.converged
    draws = fit.draws()
    for label, theirs in reference["posterior"].items():
        assert draws[label].mean() == pytest.approx(theirs["mean"], abs=0.2 * theirs["sd"]), label
        # Not the sd: a1 has so long a tail that a handful of draws decide it.
        lower, upper = draws[label].quantile([0.025, 0.975])
        assert upper - lower == pytest.approx(theirs["upper"] - theirs["lower"], rel=0.2), label


def test_gompertz_fit_matches_basta(basta_file):
    means = (
        dg.fit(basta_file, dg.Model(dispersing_sex="none", hazard="gompertz"), seed=1)
        .draws()
        .mean()
    )
    for label, (mean, sd) in BASTA.items():
        assert means[label] == pytest.approx(mean, abs=0.5 * sd), label


def test_the_command_fits_real_spells_with_covariates(tmp_path):
    flags = (
        "--spells --dispersing-sex none --hazard gompertz --start-age 60 --pool-sexes --seed 1 "
        "--mortality-covariates sex,civ,region --no-sensitivity "
        "--covariate-reference sex=male,civ=unmarried,region=town"
    )
    file = str(outside_file("oldmort.csv"))
    result = CliRunner().invoke(app, ["fit", file, *flags.split(), "--out", str(tmp_path)])
    assert result.exit_code == 0, result.output
    means = pd.read_csv(tmp_path / "summary.csv").set_index("parameter")["mean"]
    for name, (estimate, error) in OLDMORT.items():
        assert means[name] == pytest.approx(estimate, abs=0.25 * error), name


@pytest.mark.parametrize("population", ["s", "h"])
def test_the_lions_fit_from_birth_with_one_mode(dryad_file, population):
    records = dg.read_records(dryad_file, visit_interval=2 / 12)
    own = records[records["population"] == population]
    fit = dg.fit(own, dg.Model(1.5), seed=1, chains=8, target_ess=400, checks=False)
    assert (own["last_age"] == 0).any() and fit.left_out().empty
    assert fit.converged
    # The false mode puts a spike of deaths at birth: a huge juvenile risk that falls at once.
    assert (fit.draws().filter(like="a0[") < 3).all().all()
