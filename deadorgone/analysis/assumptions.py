"""How far life expectancy moves when the assumptions that the records cannot check are changed."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from deadorgone.analysis.fits import one_fit
from deadorgone.errors import DataWarning, ModelError
from deadorgone.model.fates import ages_of, alpha_of, open_natives, opinions_of
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.results.dispatch import core_count, sample_population, thread_pool
from deadorgone.results.fitted import Fit
from deadorgone.results.progress import progress_bar
from deadorgone.results.run import Run
from deadorgone.results.summaries import parameter_table


def sensitivity(
    fit: Fit, *, target_ess: int = 400, cores: int | None = None, progress: bool = True
) -> pd.DataFrame:
    """Refit under other plausible assumptions, and tabulate life expectancy at the start age.

    The first two alternatives are the extremes: every missing animal died, or every one that
    could have left did. Each of the others changes one option of the model, and is tried only
    where the records give it something to act on.

    Parameters
    ----------
    fit
        The fit to compare with. The refits use the default sampler, with this fit's seed.
    target_ess, cores, progress
        As in `deadorgone.fit`.

    Returns
    -------
    DataFrame
        `population`, `assumption`, `sex`, the posterior `mean`, the 95% interval `lower` to
        `upper`, and whether that refit `converged`. The first assumption is "as fitted".
    """
    settings = replace(
        one_fit(fit).contents.settings, sampler="default", schedule=None, target_ess=target_ess
    )
    posteriors = {}
    for population in fit.populations:
        fitted = fit.contents.run(population).posterior.records
        for assumption, records, model in _alternatives(fitted, fit.model):
            try:
                posteriors[population, assumption] = Posterior(records, model)
            except ModelError as error:
                message = f"Could not try {assumption!r} for {population!r}: {error}"
                warnings.warn(message, DataWarning, stacklevel=2)

    threads = core_count(cores)
    # Two refits at a time, so that one's chains run while the other is in Python.
    with (
        thread_pool(min(threads, 2)) as refitters,
        thread_pool(threads) as pool,
        progress_bar("Trying other assumptions", progress) as advance,
    ):
        jobs = {
            case: refitters.submit(sample_population, case[0], own, settings, pool, lambda _: None)
            for case, own in posteriors.items()
        }
        tables = []
        for population in fit.populations:
            wanted = fit.contents.settings.target_ess
            tables.append(
                _expectancies(fit.contents.run(population), population, "as fitted", wanted)
            )
            for done, (case, job) in enumerate(jobs.items(), start=1):
                if case[0] == population:
                    tables.append(_expectancies(job.result(), *case, target_ess))
                    advance(done / len(jobs))
    return pd.concat(tables, ignore_index=True)


def _alternatives(records: pd.DataFrame, model: Model) -> Iterator[tuple[str, pd.DataFrame, Model]]:
    if not model.dispersers:
        return
    immigrants = records["immigrant"] & records["sex"].isin(model.dispersers)
    grown = ages_of(records, "last_age", model) > alpha_of(model)
    vanished_immigrants = immigrants & grown & (records["fate"] == "missing")
    undecided = open_natives(records, model)
    could_leave = pd.Series(undecided, index=records.index)
    if model.secondary != "none":
        could_leave |= vanished_immigrants & (opinions_of(records)[0] | (model.secondary == "all"))

    # With every fate decided, leaving no longer bears on mortality, and a leaver is censored.
    decided = replace(model, dispersing_sex="none", recovery=False)
    yield "all missing died", records, decided
    left = records.assign(fate=records["fate"].mask(could_leave, "dispersed"))
    yield "all missing left", left, decided

    changes: dict[str, dict[str, object]] = {}
    if model.stayers:
        changes["no native stays for life"] = {"stayers": False}
    else:
        changes["some natives stay for life"] = {"stayers": True}
    if model.recovery:
        changes["unfound bodies are no clue"] = {"recovery": False}
    else:
        changes["unfound bodies are a clue"] = {"recovery": True}
    if (immigrants & (ages_of(records, "first_age", model) > alpha_of(model))).any():
        if model.arrivals == "ignored":
            changes["arrival ages are leaving ages"] = {"arrivals": "selected"}
        else:
            changes["arrival ages are no clue"] = {"arrivals": "ignored"}
    if vanished_immigrants.any():
        if model.secondary == "none":
            changes["immigrants may leave again"] = {"secondary": "all"}
        else:
            changes["immigrants never leave again"] = {"secondary": "none"}
    if opinions_of(records)[0][undecided].any():
        if model.expert == "ignored":
            changes["expert opinions are a clue"] = {"expert": "noisy"}
        else:
            changes["expert opinions are no clue"] = {"expert": "ignored"}
    if model.state_prior:
        changes["no state prior"] = {"state_prior": False}
    for assumption, change in changes.items():
        yield assumption, records, replace(model, **change)  # type: ignore[arg-type]


def _expectancies(run: Run, population: str, assumption: str, target_ess: int) -> pd.DataFrame:
    converged = run.diagnosis.meets(target_ess)
    table = parameter_table(run, 0.95).query("parameter == 'life_expectancy'")
    table = table.assign(population=population, assumption=assumption, converged=converged)
    return table[["population", "assumption", "sex", "mean", "lower", "upper", "converged"]]
