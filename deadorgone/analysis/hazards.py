"""Fit several hazards to the same records, rank them, and say what the ranking can bear."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.analysis.cross_validation import compare_loo
from deadorgone.errors import CheckWarning, ConvergenceWarning, ModelError
from deadorgone.model.fates import age_errors
from deadorgone.model.options import Model
from deadorgone.records.inputs import read_for_fit
from deadorgone.records.phrases import count, quote, series
from deadorgone.records.sources import Source
from deadorgone.results.fitted import Fit
from deadorgone.results.fitting import fit
from deadorgone.results.progress import say

USUAL = ("constant", "gompertz", "makeham", "siler", "weibull", "logistic")
_LEAST_GAP, _STANDARD_ERRORS = 4.0, 2.0  # a gap in elpd must exceed both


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
            parts += [_printed(rows), textwrap.fill(self.verdicts[str(population)], 80)]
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
    gap = (_STANDARD_ERRORS * ranks["difference_se"]).clip(lower=_LEAST_GAP)
    table = ranks.assign(clearly_worse=-ranks["difference"] > gap).join(pd.DataFrame(extras))
    verdicts = {
        str(name): " ".join(_verdict(rows, fits[rows["model"].iloc[0]]))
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


def _verdict(rows: pd.DataFrame, fit: Fit) -> Iterator[str]:
    """Say which hazards are still in the running, and every reason to doubt the ranking."""
    first, close = rows.iloc[0], rows[~rows["clearly_worse"]]
    sound = close[close["passed_fit_check"] & close["converged"]]
    if len(close) == 1:
        yield f"Of these hazards, {first['model']} predicts clearly best."
    else:
        yield (
            f"The data cannot tell {series(close['model'])} apart: {first['model']} ranks first, "
            f"but by less than {_LEAST_GAP:g} or less than two standard errors."
        )
        if len(simplest := sound[sound["parameters"] == sound["parameters"].min()]["model"]):
            which = " that pass the check 'fit'" * (not close["passed_fit_check"].all())
            verb = "is" if len(simplest) == 1 else "are"
            yield f"The simplest of those{which} {verb} {series(simplest)}."
        if spans := [
            " to ".join(dict.fromkeys(map(_figure, (years.min(), years.max()))))
            + f" for {sex}s" * (sex != "both")
            for sex, years in _expectancies(close).items()
        ]:
            yield f"Among them, life expectancy is {series(spans)}."
    if not first["passed_fit_check"]:
        yield (
            f"Even {first['model']} fails the check 'fit': animals do not vanish at the ages that "
            "it predicts. Ranking first does not make it right. Follow that check's remedy, and "
            "compare again."
        )
    posterior = fit.contents.run(first["population"]).posterior
    if np.isinf(age_errors(posterior.animals)[1]).all():
        yield "No animal's age is known, so the records say little about any shape."
    if len(unsettled := rows.loc[~rows["converged"], "model"]):
        yield (
            f"The chains of {series(unsettled)} did not converge, so do not trust the ranking yet. "
            "Raise max_steps (--max-steps)."
        )
    if len(shaky := close[close["unreliable"] > 0]):
        each = (
            f"{count(n, 'animal')} under {name}"
            for name, n in zip(shaky["model"], shaky["unreliable"], strict=True)
        )
        yield (
            f"Leave-one-out is unreliable for {series(list(each))} (Pareto k above 0.7). "
            "analysis.loo names them."
        )


def _expectancies(rows: pd.DataFrame) -> pd.DataFrame:
    years = rows.filter(like="life_expectancy_").dropna(axis=1, how="all")
    return years.rename(columns=lambda name: name.removeprefix("life_expectancy_"))


def _figure(years: float) -> str:
    return f"{years:,.0f}" if years >= 99.95 else f"{years:#.3g}"


def _printed(rows: pd.DataFrame) -> str:
    columns = {
        "hazard": rows["model"],
        "elpd": rows["elpd"].map("{:.1f}".format),
        "behind": (0 - rows["difference"]).map("{:.1f}".format),
        "se": rows["difference_se"].map("{:.1f}".format),
        "check 'fit'": rows["passed_fit_check"].map({True: "passed", False: "FAILED"}),
    }
    for sex, years in _expectancies(rows).items():
        columns["e" if sex == "both" else f"e {sex}"] = years.map(_figure)
    padded = [
        [
            (cell.ljust if title == "hazard" else cell.rjust)(max(map(len, [title, *cells])))
            for cell in (title, *cells)
        ]
        for title, cells in columns.items()
    ]
    return "\n".join("   ".join(line) for line in zip(*padded, strict=True))
