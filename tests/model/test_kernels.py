"""The numerical tricks, each against its plain form."""

import numpy as np
import pytest
from scipy import integrate, special, stats

import deadorgone as dg
from deadorgone.model import vector_maths
from deadorgone.model.arrivals import log_chance_of_arriving
from deadorgone.model.gamma import tabulate_gamma
from deadorgone.model.program import curve_rows, distinct

RNG = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("ours", "plain", "points"),
    [
        (vector_maths.exp, np.exp, [*RNG.uniform(-700, 700, 500), 0.0, -np.inf, np.inf, np.nan]),
        (vector_maths.log, np.log, [*np.exp(RNG.uniform(-700, 700, 500)), 1.0, np.inf, np.nan]),
        (vector_maths.log, np.log, RNG.uniform(0.5, 2, 500)),
        (
            vector_maths.exprel,
            special.exprel,
            [*RNG.normal(size=500) * np.logspace(-12, 1, 500), 0.0],
        ),
    ],
)
def test_vector_maths_matches_numpy(ours, plain, points):
    np.testing.assert_allclose([ours(x) for x in points], plain(points), rtol=1e-13)


@pytest.mark.parametrize("shape", [0.05, 0.5, 1.0, 2.7, 10.0, 60.0, 400.0])
def test_gamma_matches_scipy_far_into_the_tail(shape):
    gamma = stats.gamma(shape, scale=1 / 1.7)
    delays = np.geomspace(1e-6, gamma.isf(1e-200), 1500)
    log_density, log_tail = np.empty((2, 1500))
    tabulate_gamma(delays, shape, 1.7, log_density, log_tail)
    np.testing.assert_allclose(log_density, gamma.logpdf(delays), rtol=1e-10, atol=1e-10)
    np.testing.assert_allclose(log_tail, gamma.logsf(delays), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(("shape", "rate"), [(0.3, 0.2), (1.0, 1.0), (10.0, 3.0), (200.0, 50.0)])
@pytest.mark.parametrize("x_at_alpha", [1.25, 0.0, -0.5, -3.5])
def test_chance_of_arriving_matches_quadrature(shape, rate, x_at_alpha):
    mortality = (-1.2, 0.7, 0.16, -3.5, 0.23)
    survival, gamma = dg.Siler(*mortality).survival, stats.gamma(shape, scale=1 / rate)
    safe = gamma.cdf(-x_at_alpha)  # the share that leaves before the start age
    later = integrate.quad(lambda share: survival(max(x_at_alpha + gamma.ppf(share), 0)), safe, 1)
    expected = safe + later[0]
    given = [shape, rate, 0.0, np.nan, *mortality]
    assert np.exp(
        curve_rows(log_chance_of_arriving, [x_at_alpha], given, 1).item()
    ) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("tiny", [0.0, 1e-300, 1e-12])
def test_siler_stays_accurate_as_its_rates_vanish(tiny):
    flat = dg.Siler(-1.0, tiny, 0.1, -2.0, tiny)
    assert flat.cumulative_hazard(7.0) == pytest.approx(7 * (np.exp(-1) + 0.1 + np.exp(-2)), 1e-10)


@pytest.mark.parametrize("seed", range(8))
def test_lifespan_measures_match_quadrature(seed):
    rng = np.random.default_rng(seed)
    row = rng.uniform([-3, 0.1, 0, -7, 0.05], [1, 8, 0.3, -2, 0.5])
    age, siler = rng.uniform(0, 3), dg.Siler(*row)

    def area(of):
        survival = lambda x: siler.survival(x) / siler.survival(age)  # noqa: E731
        return integrate.quad(lambda x: of(survival(x)), age, 250, points=[4, 10, 40], limit=200)[0]

    years = area(lambda s: s)
    expected = [years, -np.log(area(special.entr) / years), 1 - area(np.square) / years]
    np.testing.assert_allclose(np.ravel(siler.mortality.lifespan(age)), expected, rtol=1e-7)


def test_distinct_rows_match_numpy():
    columns = np.random.default_rng(1).integers(0, 3, (4, 200)).astype(float)
    first, copy = distinct(columns)
    assert len(first) == np.unique(columns, axis=1).shape[1]
    np.testing.assert_array_equal(columns[:, first][:, copy], columns)
