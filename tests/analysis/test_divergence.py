import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, optimize, stats

import deadorgone as dg
from deadorgone import analysis
from deadorgone.analysis.divergence import normal_divergence
from deadorgone.errors import InputError
from deadorgone.simulate import Design, draw

MORTALITY = {"female": dg.Siler(c=0.2), "male": dg.Siler(c=0.4)}


@pytest.fixture(scope="module")
def fits():
    design = Design(births=600, mortality=MORTALITY, dispersing_sex="none")
    records = draw({"east": design, "west": design}, seed=1).records
    models = {h: dg.Model(dispersing_sex="none", hazard=h) for h in ("constant", "makeham")}
    return {name: dg.fit(records, m, seed=1, progress=False) for name, m in models.items()}


def by_quadrature(first, second, limits):
    p, q = (
        stats.truncnorm((limits[0] - m) / s, (limits[1] - m) / s, m, s) for m, s in (first, second)
    )
    nodes = p.ppf([1e-13, 1 - 1e-13])
    return integrate.fixed_quad(lambda x: p.pdf(x) * (p.logpdf(x) - q.logpdf(x)), *nodes, n=200)[0]


normals = st.tuples(st.floats(0.01, 0.99), st.floats(0.02, 1))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(normals, normals, st.sampled_from([(-math.inf, math.inf), (0, math.inf), (0, 1)]))
def test_the_divergence_matches_quadrature(first, second, limits):
    exact = by_quadrature(first, second, limits)
    assert normal_divergence(first, second, limits) == approx(exact, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("k", [0.001, 0.1, 1, 4])
def test_mcculloch_finds_the_coin(k):
    coin = optimize.brentq(lambda p: stats.entropy([0.5, 0.5], [p, 1 - p]) - k, 0.5, 1 - 1e-12)
    assert analysis.calibrate_kl(k) == approx(coin)
    misbracketed = (1 + (1 - math.exp(-2 * k) ** 0.5)) / 2
    assert analysis.calibrate_kl(k, calibration="authors") == approx(misbracketed)


@pytest.mark.parametrize("calibration", ["mcculloch", "authors"])
def test_each_direction_is_calibrated_and_then_averaged(fits, calibration):
    table = analysis.kl_divergences(fits["makeham"], between="populations", calibration=calibration)
    row = table.query("sex == 'male' and parameter == 'c'").iloc[0]
    east, west = (fits["makeham"].draws(p)["c[male]"] for p in (row["first"], row["second"]))
    pair = [(draws.mean(), draws.std()) for draws in (east, west)]
    both = [by_quadrature(*pair, (0, np.inf)), by_quadrature(*pair[::-1], (0, np.inf))]
    assert [row["kl"], row["kl_reverse"]] == approx(both, rel=2e-3)
    expected = analysis.calibrate_kl(both, calibration=calibration).mean()
    assert row["calibrated"] == approx(expected, rel=1e-3)


def test_sexes_with_different_hazards_are_far_apart(fits):
    table = analysis.kl_divergences(fits["constant"], between="sexes")
    assert list(table["population"]) == ["east", "west"]
    assert set(zip(table["first"], table["second"], strict=True)) == {("female", "male")}
    assert (table["calibrated"] > 0.999).all()


def test_populations_may_have_been_fitted_apart(fits):
    together = fits["constant"]
    apart = {
        name: dg.fit(records, together.model, seed=1, progress=False)
        for name, records in together.records.groupby("population")
    }
    one, other = (analysis.kl_divergences(f, between="populations") for f in (together, apart))
    assert list(other["calibrated"]) == approx(list(one["calibrated"]), abs=0.05)


def test_models_are_compared_on_what_they_share(fits):
    assert set(analysis.kl_divergences(fits, between="models")["parameter"]) == {"c"}
    twice = {"one": fits["makeham"], "again": fits["makeham"]}
    table = analysis.kl_divergences(twice, between="models", parameters="life_expectancy")
    assert list(table["calibrated"]) == approx([0.5] * 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"between": "sex"}, "'sexes'"),
        ({"between": "models"}, "2 or more fits"),
        ({"between": "sexes", "calibration": "basta"}, "'authors'"),
        ({"between": "sexes", "parameters": ["c[male]"]}, "Choose from 'c'"),
    ],
)
def test_bad_options_are_named(fits, options, message):
    with pytest.raises(InputError, match=message):
        analysis.kl_divergences(fits["constant"], **options)


def test_comparisons_with_no_meaning_are_refused(fits):
    east = fits["constant"].records.query("population == 'east'")
    model = dg.Model(dispersing_sex="none", hazard="constant", start_age=1)
    later = dg.fit(east, model, seed=1, progress=False)
    with pytest.raises(InputError, match="start at different ages"):
        analysis.kl_divergences({"birth": fits["constant"], "later": later}, between="models")
    with pytest.raises(InputError, match="No two populations"):
        analysis.kl_divergences(later, between="populations")
    with pytest.raises(InputError, match="dictionary"):
        analysis.kl_divergences(list(fits.values()), between="models")
    with pytest.raises(InputError, match="0 or more"):
        analysis.calibrate_kl([0.1, -1])
