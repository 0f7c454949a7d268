"""The widgets' JavaScript, run in a browser, against the module and SciPy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import deadorgone as dg
from deadorgone import widgets
from deadorgone.widgets.prior_settings import presets, priors_of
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


def in_scipy(name, prior):
    if isinstance(prior, dg.LogNormal):
        return stats.lognorm(prior.log_sd, scale=np.exp(prior.log_mean))
    if isinstance(prior, dg.Beta):
        return stats.beta(prior.a, prior.b)
    lowest = -np.inf if name in ("a0", "b0") else -prior.mean / prior.sd
    return stats.truncnorm(lowest, np.inf, prior.mean, prior.sd)


@pytest.mark.parametrize("group", ["male", "leaving"])
@pytest.mark.parametrize("preset", presets(10))
def test_prior_quantiles(js, group, preset):
    settings, shares = presets(10, group)[preset], [0.0005, 0.025, 0.3, 0.5, 0.9, 0.9995]
    settings |= {"stay_a": 2, "stay_b": 7.5} if group == "leaving" else {}
    for name, prior in priors_of(settings).items():
        code = "shares.map((share) => priorQuantile(share, priorsOf(settings)[name]))"
        expected = approx(in_scipy(name, prior).ppf(shares), rel=1e-6, abs=0.002 * (name == "stay"))
        assert js(code, shares=shares, settings=settings, name=name) == expected


@pytest.mark.parametrize("preset", presets(10))
def test_prior_life_expectancy_against_plain_simulation(js, preset):
    settings, rng = presets(10)[preset], np.random.default_rng(5)
    a0, a1, c, b0, b1 = (
        in_scipy(name, prior).rvs((5000, 1), rng) for name, prior in priors_of(settings).items()
    )
    x = np.append(0, np.geomspace(1e-4, 1e3, 300))
    old_age = np.exp(b0) * np.expm1(np.minimum(b1 * x, 500)) / b1
    lives = integrate.trapezoid(np.exp(np.exp(a0) * np.expm1(-a1 * x) / a1 - c * x - old_age), x)
    found = js(
        "intervalOf(priorDraws(priorsOf(settings), 600).map(lifeExpectancy))(evenly)",
        evenly=[1 / 600] * 600,
        settings=settings,
    )
    for name, share in {"lower": 0.025, "median": 0.5, "upper": 0.975}.items():
        three_se = 3 * np.sqrt(share * (1 - share) / 600)
        assert np.mean(lives < found[name]) == approx(share, abs=three_se)


@pytest.mark.parametrize("preset", presets(10))
def test_weights_are_new_prior_over_old(js, preset):
    rng = np.random.default_rng(6)
    male = pd.DataFrame([random_siler(rng) for _ in range(40)])
    shape, delay, stay, old = rng.uniform([2, 1, 0, -1], [9, 4, 1, 1], (40, 4)).T
    leaving = pd.DataFrame({"dispersal_shape": shape, "dispersal_delay": delay, "stay": stay})
    settings = {group: presets(10, group)[preset] for group in ("male", "leaving")}
    settings["leaving"] |= {"stay_a": 3, "stay_b": 2}
    values = male.join(leaving).assign(dispersal_rate=shape / delay)
    priors = priors_of(settings["male"]) | priors_of(settings["leaving"])
    densities = [in_scipy(name, prior).pdf(values[name]) for name, prior in priors.items()]
    stretch = shape / delay**2 if "dispersal_rate" in priors else 1
    expected = np.prod(densities, axis=0) * stretch / np.exp(old)
    draws = {"male": male.to_dict("list"), "leaving": leaving.to_dict("list")}
    draws["log_old_prior"] = old.tolist()
    found = js("reweight(draws, settings)", draws=draws, settings=settings)
    assert found == approx(expected / expected.sum(), rel=1e-9)


def test_weighted_limits(js):
    values = np.random.default_rng(7).permutation(np.linspace(-6, 6, 2001))
    weights = stats.norm.pdf(values, 1, 0.5) / stats.norm.pdf(values, 1, 0.5).sum()
    found = js("intervalOf(values)(weights)", values=values.tolist(), weights=weights.tolist())
    assert found == approx({"lower": 0.02, "median": 1, "upper": 1.98}, abs=0.006)
    assert js("effectiveDraws(weights)", weights=[0.5, 0.25, 0.25]) == approx(8 / 3)


@pytest.mark.parametrize("size", [0, 1], ids=["small study", "whole study"])
def test_reweighting_agrees_with_a_refit(js, priors_widget, size):
    """If this fails after a change to the model or the analogue: python -m tools.prior_draws"""
    study, others = priors_widget._studies[size], priors_widget._others
    priors_widget.animals = study["animals"]
    priors_widget.c_mean, priors_widget.c_sd = 0.12, 0.06
    priors_widget._others = {
        "female": others["female"] | {"b0_mean": -4.5, "b0_sd": 1},
        "leaving": priors_widget._presets["leaving"]["Published"] | {"stay_a": 2},
    }
    draws, settings = study["draws"], priors_widget._settings()
    weights = np.array(js("reweight(draws, settings)", draws=draws, settings=settings))
    assert 1 / np.sum(weights**2) > 100
    refitted = priors_widget.refit().draws()
    for group, sex in {"male": "male", "female": "female", "leaving": "male"}.items():
        for name, values in draws[group].items():
            # Three standard errors, for 100 effective draws against 400.
            allowed = 3 * np.sqrt(1 / 100 + 1 / 400) * refitted[f"{name}[{sex}]"].std()
            assert weights @ values == approx(refitted[f"{name}[{sex}]"].mean(), abs=allowed)
