"""Draws from fits under several priors, pooled so that a browser can reweight them to any other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.distributions import Prior, log_prior_density
from deadorgone.widgets.prior_settings import SILER


class Sample(NamedTuple):
    """Posterior draws of the Siler parameters, a row each, and the priors behind them."""

    draws: Floats
    priors: Mapping[str, Prior]
    converged: bool = True


def pooled(samples: Sequence[Sample]) -> dict[str, list[float]]:
    """Return all the draws by parameter, with `log_old_prior`: the divisor of each one's weight.

    Fit k drew n_k times from L·p_k/Z_k, where L is the likelihood, p_k the prior, and Z_k makes
    the area 1. Together the draws are therefore a posterior under the prior Σ n_k·p_k/Z_k.
    """
    from scipy.special import logsumexp

    draws = np.concatenate([sample.draws for sample in samples])
    draws = np.vectorize(lambda value: float(f"{value:.5g}"))(draws)  # keeps the page small
    counts = np.array([len(sample.draws) for sample in samples])
    log_priors = np.array([_log_density(sample.priors, draws) for sample in samples])
    log_old_prior = logsumexp(log_priors + _log_shares(log_priors, counts)[:, None], axis=0)
    columns = dict(zip(SILER, draws.T.tolist(), strict=True))
    return columns | {"log_old_prior": log_old_prior.round(3).tolist()}


def _log_density(priors: Mapping[str, Prior], draws: Floats) -> Floats:
    density = np.vectorize(log_prior_density, otypes=[float])
    terms = [
        density(priors[name]._family, *priors[name]._numbers(), values)
        for name, values in zip(SILER, draws.T, strict=True)
    ]
    return np.sum(terms, axis=0)


def _log_shares(log_priors: Floats, counts: Floats) -> Floats:
    """Find each ln(n_k/Z_k): the values at which fit k is expected to own n_k of the draws."""
    from scipy.optimize import minimize
    from scipy.special import logsumexp

    def loss(log_shares: Floats) -> tuple[float, Floats]:
        parts = log_priors + log_shares[:, None]
        totals = logsumexp(parts, axis=0)
        return totals.sum() - counts @ log_shares, np.exp(parts - totals).sum(axis=1) - counts

    return minimize(loss, -log_priors.max(axis=1), jac=True, method="BFGS").x
