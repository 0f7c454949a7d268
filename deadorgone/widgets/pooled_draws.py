"""Draws from fits under several priors, pooled so that a browser can reweight them to any other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import deadorgone as dg
from deadorgone.widgets.prior_settings import Groups, Settings, priors_of

Floats = NDArray[np.float64]


class Sample(NamedTuple):
    """Posterior draws, with a column for each (group, parameter), and the settings behind them."""

    draws: pd.DataFrame
    groups: Groups
    converged: bool = True


def pooled(samples: Sequence[Sample]) -> dict[str, Any]:
    """Return all the draws by group, with `log_old_prior`: the divisor of each one's weight.

    Fit k drew n_k times from L·p_k/Z_k, where L is the likelihood, p_k the prior, and Z_k makes
    the area 1. Together the draws are therefore a posterior under the prior Σ n_k·p_k/Z_k.
    """
    from scipy.special import logsumexp

    draws = pd.concat([sample.draws for sample in samples])
    draws = draws.map(lambda value: float(f"{value:.4g}"))  # keeps the page small
    counts = np.array([len(sample.draws) for sample in samples])
    log_priors = np.array(
        [
            sum(_log_density(settings, draws[group]) for group, settings in sample.groups.items())
            for sample in samples
        ]
    )
    log_old_prior = logsumexp(log_priors + _log_shares(log_priors, counts)[:, None], axis=0)
    by_group = {group: pd.DataFrame(draws[group]).to_dict("list") for group in samples[0].groups}
    return by_group | {"log_old_prior": log_old_prior.round(3).tolist()}


def _log_density(settings: Settings, draws: Any) -> Floats:
    """Return a group's log prior density, up to a constant."""
    from scipy import stats

    total = np.zeros(len(draws))
    for name, prior in priors_of(settings).items():
        if name == "dispersal_rate":
            # The draws hold the mean delay, so a density of the rate needs |d rate / d delay|.
            rate = draws["dispersal_shape"] / draws["dispersal_delay"]
            total += stats.norm.logpdf(rate, prior.mean, prior.sd)
            total += np.log(rate / draws["dispersal_delay"]).to_numpy()
        elif isinstance(prior, dg.LogNormal):
            total += stats.lognorm.logpdf(draws[name], prior.log_sd, scale=np.exp(prior.log_mean))
        elif isinstance(prior, dg.Beta):
            total += stats.beta.logpdf(draws[name].clip(1e-9, 1 - 1e-9), prior.a, prior.b)
        else:
            total += stats.norm.logpdf(draws[name], prior.mean, prior.sd)
    return total


def _log_shares(log_priors: Floats, counts: Floats) -> Floats:
    """Find each ln(n_k/Z_k): the values at which fit k is expected to own n_k of the draws."""
    from scipy.optimize import minimize
    from scipy.special import logsumexp

    def loss(log_shares: Floats) -> tuple[float, Floats]:
        parts = log_priors + log_shares[:, None]
        totals = logsumexp(parts, axis=0)
        return totals.sum() - counts @ log_shares, np.exp(parts - totals).sum(axis=1) - counts

    return minimize(loss, -log_priors.max(axis=1), jac=True, method="BFGS").x
