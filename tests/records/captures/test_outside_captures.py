"""Published capture histories, read as they are and fitted."""

import pytest
from pytest import approx

import deadorgone as dg
from deadorgone.records.captures import capture_counts, check_captures
from tests.conftest import outside_file

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
CJS = dg.Model(hazard="constant", dispersing_sex="none", pool_sexes=True)
GOMPERTZ = dg.Model(
    hazard="gompertz",
    dispersing_sex="none",
    mortality_covariates=["Weight"],
    shared_effects=True,
    covariate_reference={"Weight": 0},
)
# Maximum likelihood estimates and standard errors, from a separate implementation.
ON_BASTAS_FILE = {
    "b0[female]": (-3.06, 0.23),
    "b0[male]": (-2.76, 0.24),
    "b1[female]": (0.091, 0.023),
    "b1[male]": (0.189, 0.034),
    "mortality:Weight[both]": (0.365, 0.084),
}


def test_the_dippers_give_the_textbook_answer():
    dippers = dg.read_captures(outside_file("dipper.csv"))
    assert len(dippers) == 294
    each = dg.log_likelihood(dippers, CJS, {"c": 0.5794, "detection": 0.9026})
    assert -2 * each["log_likelihood"].sum() == approx(666.838, abs=1e-3)
    means = dg.fit(dippers, CJS, seed=1, progress=False).draws().mean()
    assert means["c[both]"] == approx(0.5794, abs=0.25 * 0.045)
    assert means["detection[both]"] == approx(0.9026, abs=0.25 * 0.029)


def test_bastas_example_is_read_as_it_is():
    animals = dg.read_captures(outside_file("bastaCMRdat.csv"))
    counts = capture_counts(animals)
    assert counts[["animals", "never_seen", "dead"]].sum().tolist() == [500, 30, 35]
    assert "known deaths are of animals of known age" in " ".join(check_captures(animals))


def test_the_posterior_for_bastas_example():
    file = outside_file("bastaCMRdat.csv")
    fit = dg.fit(file, GOMPERTZ, seed=1, target_ess=200, checks=False, progress=False)
    means = fit.draws().mean()
    for label, (estimate, error) in ON_BASTAS_FILE.items():
        assert means[label] == approx(estimate, abs=error), label
    detection = means[["detection[female]", "detection[male]"]]
    assert detection.tolist() == approx([0.63, 0.59], abs=0.015)
