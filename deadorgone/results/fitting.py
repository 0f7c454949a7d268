"""`fit`: check the records, sample each population's posterior, and say what went wrong."""

from __future__ import annotations

import secrets
import warnings
from dataclasses import replace

import pandas as pd

from deadorgone._jit import is_compiled
from deadorgone.errors import CheckWarning, ConvergenceWarning, DataWarning, ModelError
from deadorgone.model.field_options import field_options_of, papers_parts_of, refuse_with_papers
from deadorgone.model.options import Model
from deadorgone.model.populations import by_population
from deadorgone.model.posterior import Posterior
from deadorgone.records import check_records
from deadorgone.records.captures import check_captures, is_captures
from deadorgone.records.inputs import read_for_fit
from deadorgone.records.sources import Source
from deadorgone.results.cautions import model_cautions, prior_cautions
from deadorgone.results.checks import failures
from deadorgone.results.contents import Contents, Settings
from deadorgone.results.dispatch import core_count, sample_population, thread_pool
from deadorgone.results.fitted import Fit
from deadorgone.results.progress import progress_bar, say
from deadorgone.sampling.gibbs.schedule import GibbsSchedule
from deadorgone.sampling.metropolis import run_chain


def fit(
    records: Source,
    model: Model,
    *,
    seed: int | None = None,
    sampler: str = "default",
    chains: int = 4,
    target_ess: int = 1000,
    max_steps: int = 200_000,
    schedule: GibbsSchedule | None = None,
    cores: int | None = None,
    progress: bool = True,
    checks: bool = True,
) -> Fit:
    """Fit a model to each population in the records.

    Parameters
    ----------
    records
        A table from `read_records` or `read_captures`, or anything that they read without options.
    model
        The assumptions.
    seed
        The same seed gives the same draws, on any number of cores and whichever other
        populations are fitted. Another kind of processor may round differently, and then agrees
        within Monte Carlo error. By default a seed is drawn, and kept in `Fit.seed`.
    sampler
        "default" sums the unknown fates and sexes out. "gibbs" samples them, as the paper does.
    chains
        How many chains to run, each from its own random start.
    target_ess
        The bulk effective sample size wanted for every parameter. The default sampler runs
        until it has this and an R-hat of at most 1.01, and keeps about four times as many draws.
    max_steps
        The default sampler stops after this many steps of each chain, warm-up apart.
    schedule
        The Gibbs sampler's steps, burn-in and thinning. By default, the paper's.
    cores
        How many chains may run at once. By default, as many as there are cores.
    progress
        Show a progress bar, and say which records are left out or recoded.
    checks
        Run the checks of `Fit.checks` that need no refit, and warn of each that fails. Turn
        this off in a simulation study. Convergence is always checked.

    Warns
    -----
    DataWarning
        If something in the records may mislead the fit.
    CheckWarning
        For each check that fails. It is a kind of `DataWarning`.
    ConvergenceWarning
        If the chains end short of the target ESS or R-hat.
    """
    if not isinstance(model, Model):
        raise ModelError(
            f"The model is a {type(model).__name__}. Call fit(records, model), with a model such "
            "as Model(min_dispersal_age=1.5)."
        )
    seed = secrets.randbelow(2**31) if seed is None else seed
    schedule = GibbsSchedule() if sampler == "gibbs" and schedule is None else schedule
    settings = Settings(seed, sampler, chains, target_ess, max_steps, schedule)
    threads = core_count(cores)

    parts = papers_parts_of(model, gibbs=sampler == "gibbs")
    records = read_for_fit(records, pool_sexes=model.pool_sexes, needing_exact_ages=parts)
    posteriors = _posteriors(records, model)
    for own in posteriors.values() if sampler == "gibbs" else ():
        refuse_with_papers(model, field_options_of(model) + own.field_records, gibbs=True)
    notes = [_about(name, note) for name, own in posteriors.items() for note in own.notes]
    cautions = _record_cautions(records, model)
    cautions += [_about(name, c) for name, own in posteriors.items() for c in model_cautions(own)]
    cautions += prior_cautions(model) if checks else []
    for note in notes:
        say(note, progress)
    for caution in cautions:
        warnings.warn(caution, DataWarning, stacklevel=2)
    if sampler == "default" and not is_compiled(run_chain):
        say("Compiling the sampler. This happens once, and takes under a minute.", progress)

    runs = {}
    with thread_pool(threads) as pool:
        for name, posterior in posteriors.items():
            with progress_bar(f"Fitting {name}", progress) as advance:
                runs[name] = sample_population(name, posterior, settings, pool, advance)
    for caution in (_about(name, c) for name, own in posteriors.items() for c in own.cautions):
        cautions.append(caution)
        warnings.warn(caution, DataWarning, stacklevel=2)
    notes = [*records.attrs.get("notes", []), *notes]
    contents = Contents(records, model, settings, runs, tuple(notes), tuple(cautions))
    failed = dict(failures(contents) if checks else failures(contents, ["convergence"]))
    for name in sorted(failed, key=lambda name: name == "convergence"):
        cautions.append(failed[name])
        category = ConvergenceWarning if name == "convergence" else CheckWarning
        warnings.warn(failed[name], category, stacklevel=2)
    return Fit(replace(contents, warnings=tuple(cautions)))


def _posteriors(records: pd.DataFrame, model: Model) -> dict[str, Posterior]:
    """Where the model suits some populations and not another, the error says which."""
    posteriors, errors = {}, {}
    for name, own in by_population(records).items():
        try:
            posteriors[name] = Posterior(own, model)
        except ModelError as error:
            errors[name] = error
    for name, fault in errors.items():
        if not posteriors and len(set(map(str, errors.values()))) == 1:
            raise fault
        message = str(fault) if repr(name) in str(fault) else _about(name, str(fault))
        apart = " Or fit the other populations without it (--population)." * bool(posteriors)
        raise ModelError(message + apart) from None
    return posteriors


def _record_cautions(records: pd.DataFrame, model: Model) -> list[str]:
    options = {
        name: getattr(model, name) for name in ("min_dispersal_age", "start_age", "dispersing_sex")
    }
    if not is_captures(records):
        return check_records(records, pool_sexes=model.pool_sexes, **options)
    if (records["sex"] == "unknown").all() and not model.pool_sexes:
        raise ModelError(
            "No history has a sex, so the sexes cannot be told apart. Add a sex column, or give "
            "them one hazard with pool_sexes=True (--pool-sexes)."
        )
    needs_ages = model.hazard != "constant" or bool(model.dispersers)
    options |= {name: getattr(model, name) for name in ("detection_by_survey", "marked_at_birth")}
    return check_captures(records, needs_ages=needs_ages, **options)


def _about(population: str, message: str) -> str:
    if population == "all":
        return message
    return f"Population {population!r}: {message[0].lower()}{message[1:]}"
