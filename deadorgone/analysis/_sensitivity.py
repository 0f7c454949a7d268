"""How far life expectancy moves when the assumptions that the records cannot check are changed."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from deadorgone.errors import ConvergenceWarning, DataWarning, InputError, ModelError
from deadorgone.model.options import Model
from deadorgone.model.selection import ages_of, alpha_of, open_natives, opinions_of
from deadorgone.results import fitting
from deadorgone.results.fitted import Fit
from deadorgone.results.progress import progress_bar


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
        The fit to compare with. The refits use its seed, and the default sampler.
    target_ess, cores, progress
        As in `fit`.

    Returns
    -------
    DataFrame
        `population`, `assumption`, `sex`, the posterior `mean`, the 95% interval `lower` to
        `upper`, and whether that refit `converged`. The first assumption is "as fitted".
    """
    if not isinstance(fit, Fit):
        raise InputError(f"sensitivity needs the result of fit, not a {type(fit).__name__}.")
    tables = []
    for population in fit.populations:
        tables.append(_expectancies(fit, population, "as fitted"))
        cases = list(_alternatives(fit._run(population).posterior.records, fit.model))
        with progress_bar(f"Other assumptions for {population}", progress) as advance:
            for done, (assumption, records, model) in enumerate(cases, start=1):
                try:
                    refit = _quiet_fit(records, model, fit.seed, target_ess, cores)
                except ModelError as error:
                    message = f"Could not try {assumption!r} for {population!r}: {error}"
                    warnings.warn(message, DataWarning, stacklevel=2)
                    continue
                tables.append(_expectancies(refit, population, assumption))
                advance(done / len(cases))
    return pd.concat(tables, ignore_index=True)


def _quiet_fit(
    records: pd.DataFrame, model: Model, seed: int, target_ess: int, cores: int | None
) -> Fit:
    """The first fit has warned about the records, and the table says what did not converge."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        warnings.simplefilter("ignore", ConvergenceWarning)
        return fitting.fit(
            records, model, seed=seed, target_ess=target_ess, cores=cores, progress=False
        )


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


def _expectancies(fit: Fit, population: str, assumption: str) -> pd.DataFrame:
    summary = fit.summary()
    own = summary[
        (summary["population"] == population) & (summary["parameter"] == "life_expectancy")
    ]
    converged = fit.diagnostics().set_index("population")["converged"][population]
    table = own.assign(assumption=assumption, converged=converged)
    return table[["population", "assumption", "sex", "mean", "lower", "upper", "converged"]]
