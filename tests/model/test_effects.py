"""Covariates: what they describe, and the columns that are refused."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import deadorgone as dg
from deadorgone.model.posterior import Posterior

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
RNG = np.random.default_rng(0)
RECORDS = dg.read_records(
    pd.DataFrame(
        {
            "sex": ["female", "male"] * 20,
            "last_age": RNG.uniform(0.1, 9, 40),
            "fate": "missing",
            "mass": RNG.normal(100, 15, 40),
            "habitat": ["wood", "wood", "plain", "plain"] * 10,
        }
    )
)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1.5, None] * 20, r"'x' is blank or infinite in 20 of the records \(id "),
        ([7] * 40, "'x' is 7 in every"),
        ([f"ring {i}" for i in range(40)], "'x' has 40 different values .* id"),
        (range(1001, 1041), "'x' has 40 different values .* id"),
        ([*map(str, RNG.normal(size=39)), "heavy"], "'x' holds numbers, but also 'heavy'"),
        (2 * RECORDS["mass"] + 1, "'x' repeats what 'mass', 'habitat'"),
        (RECORDS["habitat"] == "wood", "'x' repeats"),
    ],
)
def test_a_column_that_cannot_be_a_covariate_is_named(values, message):
    model = dg.Model(1.5, mortality_covariates=["mass", "habitat", "x"])
    with pytest.raises(dg.ModelError, match=message):
        Posterior(RECORDS.assign(x=values), model)


def test_a_misspelt_column_level_or_prior_is_refused():
    for options, message in [
        ({"mortality_covariates": "mas"}, "Did you mean 'mass'"),
        ({"covariate_reference": {"habitat": "Wod"}}, "one of 'plain', 'wood'"),
        ({"priors": {"mortality:habitat=x": dg.Normal(0, 1)}}, "effects are: mortality:habitat"),
        ({"priors": {"c[male]": dg.HalfNormal(1)}, "pool_sexes": True}, "sexes share c"),
    ]:
        with pytest.raises(dg.ModelError, match=message):
            Posterior(RECORDS, dg.Model(1.5, **{"mortality_covariates": "habitat"} | options))


def test_priors_and_references_follow_the_columns():
    posterior = Posterior(RECORDS, dg.Model(1.5, mortality_covariates=["mass", "habitat"]))
    priors = {p.label: p.prior for p in posterior.parameters}
    assert priors["mortality:mass[male]"].sd == approx(1 / RECORDS["mass"].std())
    assert priors["mortality:habitat=wood[female]"] == dg.Normal(0, 1)
    assert posterior.effects.reference == {"mass": RECORDS["mass"].mean(), "habitat": "plain"}


def test_curves_at_given_values_multiply_the_hazards():
    model = dg.Model(
        1.5,
        hazard="constant",
        stayers=False,
        mortality_covariates=["mass", "habitat"],
        leaving_covariates=["habitat"],
        covariate_reference={"mass": 100},
    )
    posterior, at = Posterior(RECORDS, model), {"mass": 110, "habitat": "wood"}
    values = posterior.values_from(
        {"c": 0.2, "mortality:mass": 0.01, "mortality:habitat=wood": 0.3, "recovery": 0.1}
        | {"dispersal_shape": 1, "dispersal_rate": 0.5, "leaving:habitat=wood": -1}
    )
    years = posterior.mortality(values, "male", at).lifespan().life_expectancy
    assert years == approx(1 / (0.2 * np.exp(0.4)))
    assert posterior.leaving(values, "male", at=at).curves(np.array([3.0]))[1] == approx(0.5 / np.e)
    with pytest.raises(dg.InputError, match="at names 'rank'"):
        posterior.mortality(values, "male", {"rank": 1})


def test_cutting_a_record_into_spells_changes_nothing():
    model = dg.Model(
        1.5,
        hazard="gompertz",
        start_age=0.5,
        mortality_covariates=["mass"],
        covariate_reference={"mass": 90},
    )
    given = {"b0": -2, "b1": 0.1, "mortality:mass": 0.02, "recovery": 0.1, "stay": 0.2}
    given |= {"dispersal_shape": 4, "dispersal_rate": 2}
    whole = RECORDS.assign(sex=["female", "male", "unknown", "male"] * 10)
    middle = whole["last_age"] / 3
    halves = [whole.assign(first_age=middle), whole.assign(last_age=middle, fate="alive")]
    spells = dg.read_records(pd.concat(halves, ignore_index=True), spells=True)
    one, other = (dg.log_likelihood(r, model, given).set_index("id") for r in (whole, spells))
    columns = ["log_likelihood", "p_dispersed", "p_female"]
    pd.testing.assert_frame_equal(one[columns], other[columns])
