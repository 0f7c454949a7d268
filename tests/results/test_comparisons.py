"""`Fit.contrasts`, against hand sums on the draws of constant hazards."""

import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
FLAT = {"dispersing_sex": "none", "hazard": "constant"}


def study(seed, mass, **more):
    """Mass has one effect everywhere, so at equal mass the populations do not differ."""
    design = Design(
        births=600,
        dispersing_sex="none",
        mortality=dg.Siler(c=0.3 * np.exp(0.05 * (mass - 100))),
        covariates={"mass": dg.Normal(mass, 15)},
        effects={"mortality:mass": 0.05},
        **more,
    )
    return draw(design, seed=seed).records


def fit_of(records, **options):
    return dg.fit(records, dg.Model(**FLAT, **options), seed=1, target_ess=100, progress=False)


@pytest.fixture(scope="module")
def records():
    both = [study(1, 90).assign(population="light"), study(2, 110).assign(population="heavy")]
    return pd.concat(both, ignore_index=True)


def test_populations_are_compared_at_the_same_covariates(records):
    fit = fit_of(records, mortality_covariates=["mass"])
    means = records.groupby("population")["mass"].mean()

    def risk(population, sex, mass):
        draws = fit.draws(population)
        beta = draws[f"mortality:mass[{sex}]"]
        return (draws[f"c[{sex}]"] * np.exp(beta * (mass - means[population]))).to_numpy()

    for at, mass in [({"mass": 95}, 95), (None, means.mean())]:
        table = fit.contrasts([1], at=at).query("between == 'populations' and sex == 'male'")
        life, hazard = (
            table[table["measure"] == m].iloc[0] for m in table["measure"].unique()[[0, -1]]
        )
        light, heavy = risk("light", "male", mass), risk("heavy", "male", mass)
        assert (life["first"], life["second"], life["at"]) == ("light", "heavy", f"mass {mass:.5g}")
        assert life["mean"] == pytest.approx((1 / light - 1 / heavy).mean(), abs=1e-6)
        assert hazard["lower"] == pytest.approx(np.quantile(np.log(light / heavy), 0.025))
        assert hazard["p_positive"] == (light > heavy).mean()
    assert abs(hazard["mean"]) < 0.3  # at their own references it would be −1
    sexes = fit.contrasts().query("between == 'sexes' and population == 'heavy'").iloc[0]
    female, male = (risk("heavy", sex, means["heavy"]) for sex in ("female", "male"))
    assert sexes["mean"] == pytest.approx((1 / female - 1 / male).mean(), abs=1e-6)


def test_levels_must_be_shared_and_pooled_sexes_differ_by_their_covariate(records):
    levels = {"light": ["a", "b"], "heavy": ["b", "c"]}
    sites = [levels[name][row % 2] for row, name in enumerate(records["population"])]
    options = {"pool_sexes": True, "mortality_covariates": ["sex", "site"]}
    fit = fit_of(records.assign(site=sites), **options)
    table = fit.contrasts([1]).query("measure == 'log_hazard'")
    assert set(table.query("between == 'populations'")["at"]) == {"site b"}
    effect = fit.draws("light")["mortality:sex=male[both]"]
    assert table["mean"].iloc[0] == pytest.approx(-effect.mean())
    assert fit.headline()["describes"][0].startswith("females with site a")

    apart = fit_of(records.assign(site=records["population"] + sites), **options)
    with pytest.warns(dg.DataWarning, match="share no value of 'site'"):
        assert set(apart.contrasts()["between"]) == {"sexes"}


def test_a_short_study_is_compared_over_the_ages_watched():
    fit = fit_of(study(1, 80, study_length=4))
    whole, part = fit.contrasts([20]).iloc[:2].to_dict("records")
    assert not whole["watched"] and part["watched"] and part["measure"] == "years_lived"
    assert part["age_to"] == fit.headline()["age_to"].min() < 4
    risks = fit.draws()[["c[female]", "c[male]"]].to_numpy()
    lived = -np.expm1(-risks * part["age_to"]) / risks
    assert part["mean"] == pytest.approx((lived[:, 0] - lived[:, 1]).mean())
