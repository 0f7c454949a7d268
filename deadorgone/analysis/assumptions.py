"""How far the headline moves when the assumptions that the records cannot check are changed."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.analysis.alternatives import LEAVE_AGAIN, LONGER, SHORTER, Alternative, alternatives
from deadorgone.analysis.fits import one_fit
from deadorgone.errors import DataWarning, ModelError, whole_number
from deadorgone.model.parameters import free_parameters
from deadorgone.model.populations import by_population
from deadorgone.model.posterior import Posterior
from deadorgone.results.checks import REFIT_ESS, headline_of, leaving_refit
from deadorgone.results.contents import Contents
from deadorgone.results.dispatch import core_count, sample_population, thread_pool
from deadorgone.results.fitted import Fit
from deadorgone.results.progress import progress_bar
from deadorgone.results.run import Run

AS_FITTED = "as fitted"
_CHAINS = 2  # most of a refit is warm-up, which every chain needs
Rows = list[dict[str, Any]]


def sensitivity(
    fit: Fit, *, target_ess: int = 400, cores: int | None = None, progress: bool = True
) -> pd.DataFrame:
    """Refit under other plausible assumptions, and tabulate the figure of `Fit.headline`.

    Each alternative changes one thing, and is tried only where the records give it something to
    act on: an option about leaving, the minimum dispersal age by a third each way, or the life
    span that scales the priors by a factor of two each way. Where each refit is slow, the lesser
    options are passed over.

    The last two are blunt readings of the records: every missing animal died, or every one that
    the model lets leave did. The second is no upper bound, since the model may still count
    immigrants that moved on as dead.

    Parameters
    ----------
    fit
        The fit to compare with. The refits use the default sampler, with this fit's seed.
    target_ess, cores, progress
        As in `deadorgone.fit`, but only life expectancy need converge. A change of priors needs
        no refit where reweighting the fit's own draws keeps this effective sample size.

    Returns
    -------
    DataFrame
        `population`, `assumption`, `sex`, the posterior `mean`, the 95% interval `lower` to
        `upper`, whether that refit `converged`, the headline's `label`, and the `flags` that make
        the change on the command line. The first assumption is "as fitted".
    """
    with refitting(fit, target_ess=target_ess, cores=cores) as finish:
        return finish(progress)


@contextmanager
def refitting(
    fit: Fit, *, target_ess: int, cores: int | None
) -> Iterator[Callable[[bool], pd.DataFrame]]:
    """Start the refits of `sensitivity`, and yield a function that waits for its table."""
    contents, threads = one_fit(fit).contents, core_count(cores)
    target_ess = whole_number("target_ess", target_ess, 1)
    cases = [
        (population, alternative)
        for population, records in by_population(contents.records).items()
        for alternative in alternatives(contents.run(population).posterior, records)
    ]
    # Two refits at a time, so that one's chains run while the other is in Python.
    with thread_pool(min(threads, 2)) as refitters, thread_pool(threads) as pool:
        jobs = [refitters.submit(_try, contents, *case, target_ess, pool) for case in cases]

        def finish(progress: bool) -> pd.DataFrame:
            rows = {name: _as_fitted(contents, name) for name in contents.runs}
            with progress_bar("Trying other assumptions", progress) as advance:
                for done, ((population, other), job) in enumerate(zip(cases, jobs, strict=True)):
                    try:
                        rows[population] += job.result()
                    except ModelError as error:
                        message = f"Could not try {other.name!r} for {population!r}: {error}"
                        warnings.warn(message, DataWarning, stacklevel=3)
                    advance((done + 1) / len(jobs))
            return pd.DataFrame([row for own in rows.values() for row in own])

        yield finish


def as_fitted(fit: Fit) -> pd.DataFrame:
    """Return the table of `sensitivity` with no alternative tried."""
    return pd.DataFrame([row for name in fit.populations for row in _as_fitted(fit.contents, name)])


def _as_fitted(contents: Contents, population: str) -> Rows:
    run = contents.run(population)
    converged = run.diagnosis.meets(contents.settings.target_ess)
    return _rows(population, AS_FITTED, "", run, run, converged)


def _try(
    contents: Contents, population: str, other: Alternative, target_ess: int, pool: Executor
) -> Rows:
    run, labels = contents.run(population), (population, other.name, other.flags)
    if other.name in (LONGER, SHORTER):
        weights = _prior_weights(run, other)
        lowest = run.diagnosis.ess[[name == "life_expectancy" for name, _ in run.reported]].min()
        if lowest * weights.mean() ** 2 / (weights**2).mean() >= target_ess:
            return _rows(*labels, run, run, run.diagnosis.meets(1), weights)
    refit = None
    if other.name == LEAVE_AGAIN and target_ess <= REFIT_ESS:
        refit = leaving_refit(contents, population, pool=pool)  # the check needs it too
    if refit is None:
        fitted = run.posterior
        posterior = Posterior(other.records, other.model, instant_deaths=fitted.instant_deaths)
        settings = replace(
            contents.settings,
            sampler="default",
            schedule=None,
            chains=_CHAINS,
            target_ess=target_ess,
        )
        refit = sample_population(
            population, posterior, settings, pool, lambda _: None, lifespans_only=True
        )
    return _rows(*labels, run, refit, refit.diagnosis.meets(target_ess))


def _prior_weights(run: Run, other: Alternative) -> Floats:
    """Return each draw's importance weight under priors with another span."""
    fitted = run.posterior
    span = other.model.prior_span or fitted.span
    changed = free_parameters(other.model, fitted.animals, fitted.histories, fitted.effects, span)
    logs = np.zeros(len(run.flat))
    with np.errstate(all="ignore"):
        for old, new, draws in zip(fitted.parameters, changed, run.flat.T, strict=True):
            if old.prior != new.prior:
                logs += np.log(new.prior_density(draws) / old.prior_density(draws))
        return np.exp(logs - logs.max())


def _rows(
    population: str,
    assumption: str,
    flags: str,
    fitted: Run,
    refit: Run,
    converged: bool,
    weights: Floats | None = None,
) -> Rows:
    """Describe the fit's own headline under other draws."""
    rows = []
    for sex in (sex for sex in fitted.posterior.sexes if sex in refit.posterior.sexes):
        headline = headline_of(fitted, sex)
        draws = headline.draws(refit, sex)
        how: Any = {} if weights is None else {"weights": weights, "method": "inverted_cdf"}
        lower, upper = np.quantile(draws, [0.025, 0.975], **how)
        rows.append(
            {"population": population, "assumption": assumption, "sex": sex}
            | {"mean": np.average(draws, weights=weights), "lower": lower, "upper": upper}
            | {"converged": converged, "label": headline.label, "flags": flags}
        )
    return rows
