"""The widgets' JavaScript, run in a browser, against the module and SciPy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import deadorgone as dg
from deadorgone import widgets
from deadorgone.model.parameters import Parameter
from deadorgone.widgets.prior_settings import SILER, presets, priors_of
from tools import browser


@pytest.fixture(scope="module")
def js(chromium):
    """A function that evaluates an expression in the scripts' exports and the given values."""
    with browser.serve(Path(widgets.__file__).parent / "static") as address:
        page = chromium.new_page()
        page.goto(address)
        page.evaluate("""async () => {
            for (const name of ["special", "mortality", "leaving", "weighting"]) {
                Object.assign(window, await import(`/${name}.js`));
            }
        }""")
        yield lambda code, **given: page.evaluate(f"({{{', '.join(given)}}}) => {code}", given)


def random_siler(rng):
    limits = {"a0": (-5, 1), "a1": (0, 3), "c": (0, 0.6), "b0": (-8, -1), "b1": (0, 0.8)}
    return {name: rng.uniform(*ends) for name, ends in limits.items()}


def random_leaving(rng):
    return {
        "min_dispersal_age": rng.uniform(0, 5),
        "dispersal_shape": rng.uniform(1, 20),
        "dispersal_rate": rng.uniform(0.5, 8),
        "stay": rng.choice([0, rng.uniform(0, 1)]),
        "recovery": rng.uniform(0, 0.99),
    }


SLIDER_ENDS = [
    {"a0": -5, "a1": 0, "c": 0, "b0": -8, "b1": 0},
    {"a0": 1, "a1": 3, "c": 0, "b0": -8, "b1": 0},
    {"a0": 1, "a1": 3, "c": 0.6, "b0": -1, "b1": 0.8},
]


def test_hazard_and_survival(js):
    rng, ages = np.random.default_rng(1), [0, 0.01, 1, 5, 12]
    for theta in [*SLIDER_ENDS, *(random_siler(rng) for _ in range(30))]:
        siler = dg.Siler(**theta)
        for name in ("hazard", "survival"):
            found = js(f"ages.map((x) => {name}(x, theta))", ages=ages, theta=theta)
            assert found == approx(getattr(siler, name)(ages), rel=1e-9, abs=1e-200)


def test_life_expectancy(js):
    rng = np.random.default_rng(2)
    for theta in [*SLIDER_ENDS, *(random_siler(rng) for _ in range(30))]:
        expected = dg.Siler(**theta).life_expectancy()
        assert js("lifeExpectancy(theta)", theta=theta) == approx(expected, rel=1e-5)


def test_chance_dispersed_is_the_likelihoods(js):
    rng = np.random.default_rng(3)
    ages = [0.5, 1.9, 3.0, 5.2, 8.0, 14.0]
    males = pd.DataFrame(
        {"sex": "male", "first_age": 0.0, "last_age": ages, "immigrant": False, "fate": "missing"}
    )
    for _ in range(15):
        p = random_siler(rng) | random_leaving(rng)
        found = js("ages.map((age) => chanceDispersed(age, p))", ages=ages, p=p)
        model = dg.Model(p.pop("min_dispersal_age"))
        assert found == approx(dg.log_likelihood(males, model, p).p_dispersed.tolist(), abs=1e-7)


def test_shares_that_leave_and_die_unseen(js):
    rng = np.random.default_rng(4)
    for _ in range(6):
        theta, going = random_siler(rng), random_leaving(rng)
        alpha, *gamma, recovery = going.values()
        siler, leaving = dg.Siler(**theta), dg.Leaving(alpha, *gamma)
        ages = alpha + np.linspace(0, 1, 20_001) ** 3 * 300
        alive = siler.survival(ages) / siler.survival(alpha)
        rates = {
            "leavingRate": leaving.density(ages),
            "dyingUnseenRate": (1 - recovery) * siler.hazard(ages) * leaving.still_home(ages),
        }
        for name, rate in rates.items():
            found = js(f"lifetimeShare({name}, p)", p=theta | going)
            assert found == approx(integrate.trapezoid(alive * rate, ages), abs=1e-4)


@pytest.mark.parametrize("preset", presets(10))
def test_prior_quantiles(js, preset):
    settings, shares = presets(10)[preset], [0.0005, 0.025, 0.3, 0.5, 0.9, 0.9995]
    for name, prior in priors_of(settings).items():
        code = "shares.map((share) => priorQuantile(share, priorsOf(settings)[name]))"
        expected = Parameter(name, "male", prior).prior_quantile(shares)
        assert js(code, shares=shares, settings=settings, name=name) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("preset", presets(10))
def test_prior_life_expectancy_against_plain_simulation(js, preset):
    from deadorgone.model.lifespan import lifespan_measures

    settings, rng = presets(10)[preset], np.random.default_rng(5)
    priors = [Parameter(name, "male", prior) for name, prior in priors_of(settings).items()]
    draws = np.column_stack([prior.prior_quantile(rng.random(10_000)) for prior in priors])
    lives = lifespan_measures(draws).life_expectancy
    found = js(
        "intervalOf(priorDraws(priorsOf(settings), 600).map(lifeExpectancy))(evenly)",
        evenly=[1 / 600] * 600,
        settings=settings,
    )
    for name, share in {"lower": 0.025, "median": 0.5, "upper": 0.975}.items():
        three_se = 3 * np.sqrt(share * (1 - share) / 600)
        assert np.mean(lives < found[name]) == approx(share, abs=three_se)


def test_weights_are_new_prior_over_old(js):
    rng = np.random.default_rng(6)
    draws = pd.DataFrame([random_siler(rng) for _ in range(40)])
    draws["log_old_prior"] = rng.normal(size=40)
    for settings in presets(10).values():
        densities = [
            Parameter(name, "male", prior).prior_density(draws[name])
            for name, prior in priors_of(settings).items()
        ]
        expected = np.prod(densities, axis=0) / np.exp(draws.log_old_prior.to_numpy())
        rows = draws.to_dict("records")
        found = js("reweight(rows, priorsOf(settings))", rows=rows, settings=settings)
        assert found == approx(expected / expected.sum(), rel=1e-9)


def test_weighted_limits(js):
    values = np.random.default_rng(7).permutation(np.linspace(-6, 6, 2001))
    weights = stats.norm.pdf(values, 1, 0.5) / stats.norm.pdf(values, 1, 0.5).sum()
    found = js("intervalOf(values)(weights)", values=values.tolist(), weights=weights.tolist())
    assert found == approx({"lower": 0.02, "median": 1, "upper": 1.98}, abs=0.006)
    assert js("effectiveDraws(weights)", weights=[0.5, 0.25, 0.25]) == approx(8 / 3)


@pytest.mark.parametrize("size", [0, 1], ids=["small study", "whole study"])
def test_reweighting_agrees_with_a_refit(js, priors_widget, size):
    study = priors_widget._studies[size]
    priors_widget.animals = study["animals"]
    priors_widget.c_mean, priors_widget.c_sd = 0.12, 0.04
    priors_widget.b0_mean, priors_widget.b0_sd = -4.5, 0.8
    draws = pd.DataFrame(study["draws"])
    rows, settings = draws.to_dict("records"), priors_widget._settings()
    weights = np.array(js("reweight(rows, priorsOf(settings))", rows=rows, settings=settings))
    assert 1 / np.sum(weights**2) > 100
    refitted = priors_widget.refit().draws()
    for name in SILER:
        # Three standard errors, for 100 effective draws against 400.
        allowed = 3 * np.sqrt(1 / 100 + 1 / 400) * refitted[f"{name}[male]"].std()
        assert weights @ draws[name] == approx(refitted[f"{name}[male]"].mean(), abs=allowed)
