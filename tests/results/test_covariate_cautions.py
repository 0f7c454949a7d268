"""Covariates that can be fitted but would mislead."""

import numpy as np
import pytest

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.results.cautions import model_cautions
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
RECORDS = draw(Design(births=120), seed=1).records
MALE, PLACE = RECORDS["sex"] == "male", np.arange(len(RECORDS))


def said(values, **options):
    model = dg.Model(1.75, mortality_covariates=["x"], **options)
    column = np.resize(values, len(RECORDS))
    return " ".join(model_cautions(Posterior(RECORDS.assign(x=column), model)))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (["plain", "wood", "NA"], "has 'NA', which is fitted as a level"),
        (["plain", "wood", "Wood"], "'Wood' and 'wood' as different levels"),
        (["990", "1,050", "1,200.5"], "no mark for thousands"),
        ([10.0, 12.0, 15.0, -999.0], "has the value -999, and otherwise runs from 10 to 15"),
        (RECORDS["last_age"].round(1), "rises in step with how long each animal lasted"),
        (
            np.where(MALE, "c", np.where(PLACE % 2, "a", "b")),
            "for males the prior alone sets apart",
        ),
    ],
)
def test_a_doubtful_covariate_is_named(values, words):
    assert words in said(values)


@pytest.mark.parametrize(
    "values",
    [["plain", "wood", "unknown"], ["1", "2", "unknown"], [90, 95, 99], RECORDS["first_age"]],
)
def test_a_sound_covariate_is_not(values):
    assert said(values) == ""


def test_a_value_far_from_the_records_is_called_an_extrapolation():
    assert "far outside the records' 90 to 110" in said([90, 110], covariate_reference={"x": 0})
    model = dg.Model(hazard="constant", dispersing_sex="none", mortality_covariates=["x"])
    records = RECORDS.assign(x=90 + PLACE % 21)
    fit = dg.fit(records, model, seed=1, target_ess=100, chains=2, progress=False, checks=False)
    with pytest.warns(dg.DataWarning, match="The value 0.1 that at gives to 'x'"):
        fit.lifespan(at={"x": 0.1})


def test_shared_effects_need_no_level_in_both_sexes():
    values = np.where(PLACE % 2, "a", np.where(MALE, "b", "c"))
    assert "is never 'c' in a male" in said(values)
    assert said(values, shared_effects=True) == ""


def test_an_error_names_the_population_that_lacks_a_level():
    records = RECORDS.assign(
        population=np.where(PLACE < 60, "north", "south"),
        x=np.where(PLACE % 2, "a", np.where(PLACE < 60, "b", "c")),
    )
    model = dg.Model(1.75, mortality_covariates=["x"], covariate_reference={"x": "b"})
    with pytest.raises(dg.ModelError, match=r"Population 'south': covariate_reference gives"):
        dg.fit(records, model)
