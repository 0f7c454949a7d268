"""`immigrants_leave`: does a headline hang on every vanished immigrant having died?"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import replace
from weakref import WeakKeyDictionary

from deadorgone.model.populations import by_population
from deadorgone.model.posterior import Posterior
from deadorgone.results.checks.evidence import Evidence, Finding, setting
from deadorgone.results.checks.headline import headline_of
from deadorgone.results.contents import Contents
from deadorgone.results.dispatch import core_count, sample_population, thread_pool
from deadorgone.results.run import Run

REFIT_ESS = 400  # a Monte Carlo error of a twentieth of the sd that the shift is held to
_REFITS: WeakKeyDictionary[Run, Run] = WeakKeyDictionary()


def check(evidence: Evidence) -> Iterator[Finding]:
    """Refit with immigrants free to leave again, and compare the headlines."""
    run, model = evidence.run, evidence.model
    refit = leaving_refit(evidence.contents, evidence.population)
    for sex in run.posterior.sexes:
        if not (model.dispersers and sex in (*model.dispersers, "both")):
            continue
        if model.secondary == "all":
            yield Finding(sex, "The model already lets immigrants leave again.")
        elif refit is None:
            yield Finding(sex, "There are no immigrants that could leave again.")
        else:
            headline = headline_of(run, sex)
            before, after = headline.draws(run, sex), headline.draws(refit, sex)
            shift = abs(after.mean() - before.mean()) / before.std()
            finding = (
                f"If immigrants may leave again, the {headline.label} goes from "
                f"{before.mean():.3g} to {after.mean():.3g}, or by {shift:.1f} posterior sd."
            )
            if not refit.diagnosis.meets(REFIT_ESS):
                finding += " That refit did not converge, so the figure is rough."
            remedy = f"Unless you know that immigrants stay, use {setting('secondary', 'all')}."
            yield Finding(sex, finding, remedy if shift > 1 else "")


def leaving_refit(
    contents: Contents, population: str, cores: int | None = None, *, pool: Executor | None = None
) -> Run | None:
    """Fit again with ``secondary="all"``, once, or return None if that would change nothing."""
    run, model = contents.run(population), contents.model
    if not _could_change(run):
        return None
    if run not in _REFITS:
        posterior = Posterior(
            by_population(contents.records)[population],
            replace(model, secondary="all"),
            instant_deaths=run.posterior.instant_deaths,
        )
        settings = replace(
            contents.settings, sampler="default", schedule=None, target_ess=REFIT_ESS
        )
        with nullcontext(pool) if pool else thread_pool(core_count(cores)) as own:
            _REFITS[run] = sample_population(population, posterior, settings, own, lambda _: None)
    return _REFITS[run]


def awaits_refit(contents: Contents) -> bool:
    """Say whether this check needs a refit that has not been made."""
    return any(_could_change(run) and run not in _REFITS for run in contents.runs.values())


def _could_change(run: Run) -> bool:
    model, animals = run.posterior.model, run.posterior.animals
    movers = animals["immigrant"] & animals["sex"].isin([*model.dispersers, "unknown"])
    return model.secondary != "all" and bool(model.dispersers) and bool(movers.any())
