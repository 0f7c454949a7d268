"""`immigrants_leave`: does a headline hang on every vanished immigrant having died?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

from deadorgone.model.populations import by_population
from deadorgone.model.posterior import Posterior
from deadorgone.results.checks.evidence import Evidence, Finding, setting
from deadorgone.results.checks.headline import headline_of
from deadorgone.results.contents import Contents
from deadorgone.results.dispatch import core_count, sample_population, thread_pool
from deadorgone.results.run import Run

_TARGET_ESS = 400  # a Monte Carlo error of a twentieth of the sd that the shift is held to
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
            if not refit.diagnosis.meets(_TARGET_ESS):
                finding += " That refit did not converge, so the figure is rough."
            remedy = f"Unless you know that immigrants stay, use {setting('secondary', 'all')}."
            yield Finding(sex, finding, remedy if shift > 1 else "")


def leaving_refit(contents: Contents, population: str, cores: int | None = None) -> Run | None:
    """Fit again with ``secondary="all"``, once, or return None if that would change nothing."""
    run, model = contents.run(population), contents.model
    fitted, records = run.posterior, run.posterior.animals
    movers = records["immigrant"] & records["sex"].isin([*model.dispersers, "unknown"])
    if model.secondary == "all" or not model.dispersers or not movers.any():
        return None
    if run not in _REFITS:
        posterior = Posterior(
            by_population(contents.records)[population],
            replace(model, secondary="all"),
            instant_deaths=fitted.instant_deaths,
        )
        settings = replace(
            contents.settings, sampler="default", schedule=None, target_ess=_TARGET_ESS
        )
        with thread_pool(core_count(cores)) as pool:
            _REFITS[run] = sample_population(population, posterior, settings, pool, lambda _: None)
    return _REFITS[run]
