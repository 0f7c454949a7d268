"""Fits of other people's data, against independent fits of the same."""

import json
from pathlib import Path

import pytest

import deadorgone as dg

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
        assert draws[label].std() == pytest.approx(theirs["sd"], rel=0.2), label


def test_gompertz_fit_matches_basta(basta_file):
    means = (
        dg.fit(basta_file, dg.Model(dispersing_sex="none", hazard="gompertz"), seed=1)
        .draws()
        .mean()
    )
    for label, (mean, sd) in BASTA.items():
        assert means[label] == pytest.approx(mean, abs=0.5 * sd), label
