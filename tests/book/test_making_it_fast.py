"""Chapter 10's claims, each found by another route."""

import numpy as np
from pytest import approx
from scipy import stats

from deadorgone import plain


def test_ridge():
    rho, rng = -0.95, np.random.default_rng(1)
    b0, path = rng.normal(size=100), []
    for _ in range(4000):
        b1 = rng.normal(rho * b0, np.sqrt(1 - rho**2))
        b0 = rng.normal(rho * b1, np.sqrt(1 - rho**2))
        path.append(b0)
    assert np.size(path) / plain.effective_size(np.transpose(path)) == approx(19.5, rel=0.1)


def test_shaped_moves_sample_a_known_ridge_and_accept_about_a_quarter():
    covariance = np.kron(np.eye(6), [[1, -0.95], [-0.95, 1]])
    precision, rng = np.linalg.inv(covariance), np.random.default_rng(1)

    def log_height(z):
        return -0.5 * z @ precision @ z

    chains = plain.sample(log_height, plain.explore(log_height, np.ones(12), 100, rng), 8000, rng)
    assert np.cov(np.vstack(chains).T) == approx(covariance, abs=0.2)
    assert np.mean(np.diff(chains[:, :, 0]) != 0) == approx(0.25, abs=0.1)
    assert stats.norm.cdf(chains).mean() == approx(0.5, abs=0.02)
