"""Leave-one-out cross-validation by Pareto-smoothed importance sampling (PSIS-LOO)."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.analysis.fits import named_fits, one_fit, spaced_draws
from deadorgone.analysis.same_data import refuse_different_data, reweighted
from deadorgone.errors import ConvergenceWarning, DataWarning, InputError, ModelError
from deadorgone.model.populations import in_given_order
from deadorgone.results.fitted import Fit

_TRUSTED_K = 0.7
_FEWEST_DRAWS, _MOST_DRAWS = 100, 4000
_MOST_CELLS = 50_000_000  # draws × distinct records: 400 MB


def pointwise_log_likelihood(fit: Fit, *, population: str | None = None) -> pd.DataFrame:
    """Return each animal's log-likelihood under each draw, its fate and sex summed out.

    Parameters
    ----------
    fit
        A finished fit.
    population
        Needed only if the fit has several.

    Returns
    -------
    DataFrame
        Indexed by chain and draw like `Fit.draws`, with a column for each fitted animal's id.
    """
    index = one_fit(fit).draws(population).index
    run = fit.contents.run(population)
    table = run.posterior.log_likelihoods(run.flat)[:, run.posterior.places]
    return pd.DataFrame(table, index=index, columns=pd.Index(run.posterior.animals["id"]))


def loo(fit: Fit) -> pd.DataFrame:
    """Estimate how well each animal would be predicted by a fit to all the others.

    Returns
    -------
    DataFrame
        The fitted animals, with `elpd` (the log of the record's predictive density), `p_loo`
        (how much higher that is when the animal is in the fit) and `pareto_k`. Above 0.7,
        `pareto_k` marks an animal with so much influence that its `elpd` is unreliable, and
        a `ConvergenceWarning` says so. An animal is left out with all its spells or sightings.
    """
    scores = [_scores(fit, population) for population in one_fit(fit).populations]
    table = in_given_order(scores, fit.records)
    _warn_of_influence(table, "The fit")
    return table


def compare_loo(fits: Mapping[str, Fit]) -> pd.DataFrame:
    """Rank models of the same records by how well they predict an animal left out of the fit.

    Parameters
    ----------
    fits
        Two or more named fits, such as one for each `hazard`.

    Returns
    -------
    DataFrame
        For each `population`, the best `model` first: `elpd` (higher is better) and its `se`;
        `p_loo`, the effective number of parameters; the `difference` from the best and its
        `difference_se`; and the number of animals whose score is `unreliable`. A difference
        under about 4, or under two of its standard errors, decides nothing.

    Raises
    ------
    ModelError
        If two likelihoods cover different data: other records, windows or sightings, another
        start age, recoded fates, or an option that changes what is predicted. They may differ in
        hazard, covariates, pooling and detection, and in how the same lives are cut into spells.
    """
    fits = named_fits(fits, at_least=2)
    orders = _paired(fits)
    rows = []
    for population in next(iter(fits.values())).populations:
        scores = {name: _scores(fit, population) for name, fit in fits.items()}
        paired = {
            name: s["elpd"].to_numpy()[orders[name, population]] for name, s in scores.items()
        }
        ranked = sorted(paired, key=lambda name: -paired[name].sum())
        for name in ranked:
            _warn_of_influence(scores[name], f"Fit {name!r}")
            gaps = paired[name] - paired[ranked[0]]
            rows.append(
                {
                    "population": population,
                    "model": name,
                    "elpd": paired[name].sum(),
                    "se": _se_of_sum(paired[name]),
                    "p_loo": scores[name]["p_loo"].sum(),
                    "difference": gaps.sum(),
                    "difference_se": _se_of_sum(gaps),
                    "unreliable": int((scores[name]["pareto_k"] > _TRUSTED_K).sum()),
                }
            )
    return pd.DataFrame(rows)


def smoothed_scores(log_likelihoods: Floats, efficiency: float) -> tuple[float, float, float]:
    """Return one record's elpd, p_loo and Pareto k, from its log-likelihood under each draw."""
    from arviz_stats.base import array_stats

    if np.ptp(log_likelihoods) < 1e-10:  # no time at risk: leaving it out changes nothing
        return float(log_likelihoods.mean()), 0.0, -math.inf
    # psislw negates its argument and normalises the weights, in arviz-stats 0.x and 1.x alike.
    with np.errstate(all="ignore"):
        log_weights, k = array_stats.psislw(log_likelihoods, r_eff=efficiency)
    if np.isnan(log_weights).any():  # a tail of repeated draws cannot be smoothed
        log_weights, k = -log_likelihoods - _log_sum_exp(-log_likelihoods), np.nan
    elpd = _log_sum_exp(log_weights + log_likelihoods)
    in_sample = _log_sum_exp(log_likelihoods) - math.log(len(log_likelihoods))
    return elpd, in_sample - elpd, math.inf if np.isnan(k) else float(k)


def _scores(fit: Fit, population: str) -> pd.DataFrame:
    run = fit.contents.run(population)
    if len(run.flat) < _FEWEST_DRAWS:
        raise InputError(
            f"Leave-one-out needs {_FEWEST_DRAWS} or more draws, but the fit has "
            f"{len(run.flat)}. Sample for longer."
        )
    affordable = _MOST_CELLS // len(run.posterior.counts)
    draws = spaced_draws(run.flat, min(max(affordable, 1000), _MOST_DRAWS))
    ess = fit.diagnostics().set_index("population")["ess"][population]
    efficiency = min(ess / len(draws), 1.0) if ess > 0 else 1.0
    table = run.posterior.log_likelihoods(draws)
    scores = np.array([smoothed_scores(column.copy(), efficiency) for column in table.T])
    elpd, p_loo, pareto_k = scores[run.posterior.places].T
    return run.posterior.animals.assign(elpd=elpd, p_loo=p_loo, pareto_k=pareto_k)


def _paired(fits: dict[str, Fit]) -> dict[tuple[str, str], Ints]:
    """Return, by fit and population, the places of the first fit's animals, or refuse the fits."""
    (name, fit), *others = fits.items()
    runs = fit.contents.runs
    orders = {(name, p): np.arange(len(run.posterior.animals)) for p, run in runs.items()}
    for other_name, other in others:
        if set(fit.populations) != set(other.populations):
            raise ModelError(
                f"{name!r} and {other_name!r} cannot be compared by leave-one-out: their "
                f"populations are {list(fit.populations)} and {list(other.populations)}. "
                "Fit both to the same records."
            )
        for population, run in runs.items():
            posteriors = run.posterior, other.contents.run(population).posterior
            ours, theirs = refuse_different_data((name, other_name), posteriors)
            orders[other_name, population] = theirs[np.argsort(ours)]
    if any(reweighted(run.posterior) for run in runs.values()):
        warnings.warn(
            "With state_prior on, the scores of open fates are not probabilities, and favour "
            "whichever model leans towards the prior. Prefer a comparison with state_prior=False.",
            DataWarning,
            stacklevel=3,
        )
    return orders


def _warn_of_influence(scores: pd.DataFrame, subject: str) -> None:
    ids = list(scores.loc[scores["pareto_k"] > _TRUSTED_K, "id"])
    if ids:
        listed = ", ".join(map(repr, ids[:10])) + (", …" if len(ids) > 10 else "")
        warnings.warn(
            f"{subject} leans so hard on {len(ids):,} record{'s' * (len(ids) > 1)} (id {listed}) "
            f"that leave-one-out is unreliable there: Pareto k is above {_TRUSTED_K}. Check "
            "those records, or refit with a higher target_ess.",
            ConvergenceWarning,
            stacklevel=3,
        )


def _se_of_sum(values: Floats) -> float:
    return math.sqrt(len(values) * values.var())


def _log_sum_exp(values: Floats) -> float:
    # SciPy's takes ten times as long on one short vector, and this runs twice for each record.
    top = values.max()
    return float(top + np.log(np.exp(values - top).sum()))
