"""Fit several hazards to the same records, rank them, and say what the ranking can bear."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from deadorgone.analysis.cross_validation import compare_loo
from deadorgone.analysis.ranking import clearly_worse, printed, verdict
from deadorgone.errors import CheckWarning, ConvergenceWarning, ModelError
from deadorgone.model.options import Model
from deadorgone.records.inputs import read_for_fit
from deadorgone.records.phrases import count, quote
from deadorgone.records.sources import Source
from deadorgone.results.fitted import Fit
from deadorgone.results.fitting import fit
from deadorgone.results.progress import say

USUAL = ("constant", "gompertz", "makeham", "siler", "weibull", "logistic")


@dataclass(frozen=True, eq=False)
class HazardComparison:
    """Several hazards fitted to the same records. Draw it with `plots.compare_hazards`.

    Attributes
    ----------
    table : DataFrame
        That of `compare_loo`, in which each `model` is a hazard. It adds the hazard's number of
        `parameters`; whether it is `clearly_worse` than the best, by over 4 and over two standard
        errors; whether it `converged`, and `passed_fit_check`; and its life expectancy at the
        start age for each sex, as in `life_expectancy_male`.
    fits : dict
        The `Fit` of each hazard.
    verdicts : dict
        For each population, what the table shows, in words.
    """

    table: pd.DataFrame
    fits: dict[str, Fit]
    verdicts: dict[str, str]

    @property
    def best(self) -> dict[str, str]:
        """The hazard that ranks first in each population, however narrowly."""
        return dict(self.table.drop_duplicates("population")[["population", "model"]].to_numpy())

    def __repr__(self) -> str:
        model = next(iter(self.fits.values())).model
        whose = "the reference animal's " * bool(model.mortality_covariates)
        key = (
            "Higher elpd is better; se is that of the gap behind the first. "
            f"e is {whose}life expectancy at age {model.start_age:g}."
        )
        parts = [textwrap.fill(key, 80)]
        for population, rows in self.table.groupby("population", sort=False):
            parts += [f"Population {quote(population)}"] * (population != "all")
            parts += [printed(rows), textwrap.fill(self.verdicts[str(population)], 80)]
        return "\n\n".join(parts)


def compare_hazards(
    records: Source,
    model: Model,
    hazards: Iterable[str] | None = None,
    *,
    age_breaks: Sequence[float] | None = None,
    **options: Any,
) -> HazardComparison:
    """Fit the model with each hazard in turn, and rank the hazards by leave-one-out.

    Parameters
    ----------
    records, model
        As in `deadorgone.fit`. Everything in the model but its hazard is kept.
    hazards
        Two or more of the names that `Model` takes. By default "constant", "gompertz",
        "makeham", "siler", "weibull" and "logistic", and "piecewise" if there are breaks.
        The published model takes only the first four.
    age_breaks
        Where the "piecewise" hazard changes. By default, the model's.
    **options
        Passed on to `deadorgone.fit`, such as `seed`. Every fit has the same seed.

    Warns
    -----
    DataWarning, ConvergenceWarning
        As `deadorgone.fit` does, for the hazards that rank first. Every fit keeps its own.
    """
    models = hazard_models(model, hazards, age_breaks)
    records = read_for_fit(records, pool_sexes=model.pool_sexes)
    fits: dict[str, Fit] = {}
    raised = {}
    progress = options.pop("progress", True)
    for hazard, own in models.items():
        say(f"Fitting the {hazard} hazard.", progress)
        with warnings.catch_warnings(record=True) as raised[hazard]:
            warnings.simplefilter("always")
            fits[hazard] = fit(
                records, own, progress=progress and not fits, **options
            )  # notes once
        options["seed"] = fits[hazard].seed
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the verdict counts these animals
        ranks = compare_loo(fits)
    extras = [_facts(fits[row["model"]], row["population"]) for row in ranks.to_dict("records")]
    table = ranks.assign(clearly_worse=clearly_worse(ranks)).join(pd.DataFrame(extras))
    verdicts = {
        str(name): " ".join(verdict(rows, fits[rows["model"].iloc[0]]))
        for name, rows in table.groupby("population", sort=False)
    }
    comparison = HazardComparison(table, fits, verdicts)
    for hazard in dict.fromkeys(comparison.best.values()):
        for warning in raised[hazard]:
            own_fault = issubclass(warning.category, CheckWarning | ConvergenceWarning)
            prefix = f"With the {hazard} hazard: " * own_fault
            warnings.warn(f"{prefix}{warning.message}", warning.category, stacklevel=2)
    return comparison


def hazard_models(
    model: Model, hazards: Iterable[str] | None, age_breaks: Sequence[float] | None
) -> dict[str, Model]:
    """Return the model with each hazard, so that a wrong one is refused before any is fitted."""
    if not isinstance(model, Model):
        raise ModelError(f"The model is a {type(model).__name__}. Give one such as Model(1.5).")
    breaks = tuple(model.age_breaks)
    if age_breaks is not None:
        breaks = tuple(replace(model, hazard="piecewise", age_breaks=age_breaks).age_breaks)
    if hazards is None:
        hazards = [name for name in USUAL if _allows(model, name)]
        hazards += ["piecewise"] * bool(breaks)
    names = list(dict.fromkeys([hazards] if isinstance(hazards, str) else hazards))
    models = {
        name: replace(model, hazard=name, age_breaks=breaks * (name == "piecewise"))
        for name in names
    }
    if len(models) < 2:
        raise ModelError(
            f"hazards (--hazards) names {count(len(models), 'hazard')}. Give two or more, such as "
            "gompertz and siler."
        )
    if age_breaks is not None and "piecewise" not in models:
        raise ModelError(
            "age_breaks (--age-breaks) is only for the piecewise hazard. Add that to hazards "
            "(--hazards), or drop the breaks."
        )
    return models


def _allows(model: Model, hazard: str) -> bool:
    try:
        replace(model, hazard=hazard, age_breaks=())
    except ModelError:  # the papers' own options go only with the papers' hazards
        return False
    return True


def _facts(fit: Fit, population: str) -> dict[str, Any]:
    checks, reported = fit.checks(), fit.contents.run(population).reported
    checks = checks[(checks["population"] == population) & (checks["check"] == "fit")]
    return {
        "parameters": len(fit.model.mortality.names),
        "converged": bool(fit.diagnostics().set_index("population")["converged"][population]),
        "passed_fit_check": bool(checks["passed"].all()),
    } | {
        f"{name}_{sex}": x.mean()
        for (name, sex), x in reported.items()
        if name == "life_expectancy"
    }
