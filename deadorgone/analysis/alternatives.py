"""The other assumptions under which a population is worth fitting again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from deadorgone.model.fates import (
    ages_of,
    alpha_of,
    modelled_fates,
    open_natives,
    opinions_of,
    past_alpha,
)
from deadorgone.model.field_options import field_options_of
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.model.priors import Priors
from deadorgone.results.checks.evidence import rounded

# Two blunt readings of the records, in which no fate is left open.
RECODINGS = ALL_DIED, ALL_LEFT = "all missing died", "all missing left"
LEAVE_AGAIN = "immigrants may leave again"
ABOUT_PRIORS = LONGER, SHORTER, WEAK = (
    "priors for a longer life",
    "priors for a shorter life",
    "weak priors",
)
_COSTLY_SIZE = 20_000  # of a likelihood's table: with quadrature, a refit then takes seconds


class Alternative(NamedTuple):
    """A model and its records, with the `flags` that would fit it."""

    name: str
    model: Model
    records: pd.DataFrame
    flags: str


def alternatives(fitted: Posterior, records: pd.DataFrame) -> Iterator[Alternative]:
    """Yield those that the records give something to act on. `records` are all the population's."""
    model = fitted.model
    leaving = any(parameter.name == "dispersal_shape" for parameter in fitted.parameters)
    for name, change in (_about_leaving(fitted) if leaving else {}).items():
        yield Alternative(name, replace(model, **change), records, _flags(change))
    for name, change in _about_priors(fitted).items():
        yield Alternative(name, replace(model, **change), records, _flags(change))
    if not leaving:
        return
    # With every fate decided, leaving no longer bears on mortality, and a leaver is censored.
    reference = model.covariate_reference or {}
    decided = replace(
        model,
        dispersing_sex="none",
        recovery=model.recovery and fitted.histories is not None,
        leaving_covariates=(),
        covariate_reference={c: v for c, v in reference.items() if c in model.mortality_covariates},
        priors=Priors(
            model.prior_set.base,
            {k: prior for k, prior in model.prior_set.changes if not k.startswith("leaving:")},
        ),
    )
    yield Alternative(ALL_DIED, decided, records, "--dispersing-sex none")
    if fitted.histories is None:  # an animal that surveys missed may still be there
        fates = records["fate"].mask(_could_have_left(records, model), "dispersed")
        yield Alternative(ALL_LEFT, decided, records.assign(fate=fates), "")


def _could_have_left(records: pd.DataFrame, model: Model) -> pd.Series:
    sexes = [*model.dispersers, "unknown"] if len(model.dispersers) == 2 else model.dispersers
    again = opinions_of(records)[0] & (model.secondary == "flagged") | (model.secondary == "all")
    missing = records["sex"].isin(sexes) & (records["fate"] == "missing")
    return missing & past_alpha(records, model) & (~records["immigrant"] | again)


def _about_leaving(fitted: Posterior) -> dict[str, dict[str, Any]]:
    model, animals, changes = fitted.model, fitted.animals, dict[str, dict[str, Any]]()
    movers = animals["immigrant"] & animals["sex"].isin([*model.dispersers, "unknown"])
    if model.secondary == "none" and movers.any():
        changes[LEAVE_AGAIN] = {"secondary": "all"}
    elif movers.any():
        changes["immigrants never leave again"] = {"secondary": "none"}
    if model.stayers:
        changes["no native stays for life"] = {"stayers": False}
    else:
        changes["some natives stay for life"] = {"stayers": True}
    if alpha := alpha_of(model):
        changes["leaving can start earlier"] = {"min_dispersal_age": rounded(alpha * 2 / 3, 2)}
        later = {"min_dispersal_age": rounded(alpha * 4 / 3, 2)}
        leavers = modelled_fates(animals, replace(model, expert="ignored")) == "dispersed"
        if past_alpha(animals[leavers], replace(model, **later)).all():  # type: ignore[arg-type]
            changes["leaving cannot start until later"] = later
    if fitted.likelihood.approximate and fitted.likelihood.program.size > _COSTLY_SIZE:
        return changes

    if fitted.histories is None:  # among captures, a body is also evidence against being there
        changes[f"unfound bodies are {'no' if model.recovery else 'a'} clue"] = {
            "recovery": not model.recovery
        }
    arrived = (movers & (ages_of(animals, "first_age", model) > alpha)).any()
    if arrived and model.arrivals != "ignored":
        changes["arrival ages are no clue"] = {"arrivals": "ignored"}
    elif arrived and not (field_options_of(model) or fitted.field_records):
        changes["arrival ages are leaving ages"] = {"arrivals": "selected"}
    if opinions_of(animals)[0][open_natives(animals, model)].any():
        if model.expert == "ignored":
            changes["expert opinions are a clue"] = {"expert": "noisy"}
        else:
            changes["expert opinions are no clue"] = {"expert": "ignored"}
    if model.state_prior:
        changes["no state prior"] = {"state_prior": False}
    return changes


def _about_priors(fitted: Posterior) -> dict[str, dict[str, Any]]:
    priors = fitted.model.prior_set
    if priors.base == "published":
        # Only the published priors hold off the false peak that deaths at the start age make.
        return {WEAK: {"priors": Priors("weak", dict(priors.changes)), "deaths_at_start": False}}
    return {
        LONGER: {"prior_span": rounded(fitted.span * 2, 3)},
        SHORTER: {"prior_span": rounded(fitted.span / 2, 3)},
    }


def _flags(change: dict[str, Any]) -> str:
    words = []
    for option, value in change.items():
        flag = option.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            shown = f"{value:g}" if isinstance(value, float) else getattr(value, "base", value)
            words.append(f"--{flag} {shown}")
    return " ".join(words)
