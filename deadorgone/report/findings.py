"""A fit's main results, worded once for both the report and the terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone.analysis.alternatives import ABOUT_PRIORS
from deadorgone.analysis.assumptions import AS_FITTED
from deadorgone.model.definitions import BOTH
from deadorgone.records.phrases import count, series
from deadorgone.report import numbers
from deadorgone.report.shifts import largest_shift, reach
from deadorgone.results.checks.evidence import whose
from deadorgone.results.summaries import describe

if TYPE_CHECKING:
    from deadorgone.results.fitted import Fit

Rows = list[dict[Any, Any]]

_ACTS_ON = {"mortality": "Risk of death", "leaving": "Rate of leaving"}
_ENDS = {"dispersed": "left", "died": "died", "present": "were still there, unseen"}


def sex_heading(sex: str) -> str:
    """Return "Females", "Males" or "Both sexes"."""
    return "Both sexes" if sex == BOTH else f"{sex.capitalize()}s"


def sex_described(fit: Fit, sex: str) -> str:
    """Return the sex that a curve is for: under a covariate `sex`, its reference."""
    reference = next(iter(fit.contents.runs.values())).posterior.effects.reference
    return str(reference.get("sex", sex))


def whom(sex: str, population: str) -> str:
    """Return "males" or "males in population s"."""
    return whose(sex) + f" in population {population}" * (population != "all")


def headlines(fit: Fit, shifts: pd.DataFrame) -> Rows:
    """Return each row of `Fit.headline`, with how far other assumptions take it."""
    rows = fit.headline().to_dict("records")
    for row in rows:
        run = fit.contents.run(row["population"])
        own = shifts[(shifts["population"] == row["population"]) & (shifts["sex"] == row["sex"])]
        row["reach"] = reach(own, numbers.decimals(row))
        row["largest_shift"] = largest_shift(own) if len(own) else None
        only_priors = own["assumption"].isin([AS_FITTED, *ABOUT_PRIORS]).all()
        row["varied"] = "priors" if only_priors else "assumptions"
        row["yearly"] = None
        if fit.model.hazard == "constant":
            row["label"] = row["label"] if np.isfinite(row["age_to"]) else "life expectancy"
            row["yearly"] = describe(np.exp(-run.reported["c", row["sex"]].ravel()), 0.95)
        if apparent := run.posterior.histories is not None and not fit.model.dispersers:
            row["label"] = f"apparent {row['label']}"
        row["survival"] = "apparent survival" if apparent else "survival"
        row["sex"] = sex_described(fit, row["sex"])
        row["whom"] = whom(row["sex"], row["population"])
    return rows


def described(rows: Rows) -> list[str]:
    """Say whom the `headlines` describe, in as few sentences as they allow."""
    populations = dict.fromkeys(row["population"] for row in rows)
    whom = {name: _as_one([r for r in rows if r["population"] == name]) for name in populations}
    if len(set(whom.values())) == 1:
        return [f"This describes {whom[rows[0]['population']]}."]
    return [f"For population {name}, this describes {words}." for name, words in whom.items()]


def _as_one(rows: Rows) -> str:
    kinds = {row["describes"].partition(" ")[2] for row in rows}
    if len(rows) > 1 and len(kinds) == 1:
        return f"animals {kinds.pop()}"
    return ", and ".join(row["describes"] for row in rows)


def comparisons(contrasts: pd.DataFrame, unit: str) -> Rows:
    """Group the contrasts that the records support by pair, with log hazards as ratios."""
    pairs = []
    supported = contrasts[contrasts["watched"] & contrasts["mean"].notna()]
    keys = ["between", "population", "sex", "first", "second", "at"]
    for (between, population, sex, first, second, at), rows in supported.groupby(
        keys, sort=False, dropna=False
    ):
        if between == "sexes":
            title = "Females against males" + f" in population {population}" * (population != "all")
        else:
            title = f"Population {first} against {second}" + f", {sex}s" * (sex != BOTH)
        measures = []
        for row in rows.to_dict("records"):
            if is_ratio := row["measure"] == "log_hazard":
                row |= {key: np.exp(row[key]) for key in ("mean", "lower", "upper")}
                row["what"] = f"Risk of death at age {row['age']:g}, as a ratio"
            elif row["measure"] == "life_expectancy":
                row["what"] = f"Life expectancy, as a difference in {unit}"
            else:
                ages = f"ages {row['age']:g} and {row['age_to']:g}"
                row["what"] = f"Time lived between {ages}, as a difference in {unit}"
            measures.append(row | {"is_ratio": is_ratio})
        title += f", with {at}" * bool(at)
        pairs.append({"title": title, "between": between, "rows": measures})
    return pairs


def effects(fit: Fit, population: str) -> Rows:
    """Return each covariate's hazard ratio: its median, as `mean`, and its interval."""
    run, rows = fit.contents.run(population), []
    for kind, acts_on in _ACTS_ON.items():
        for column in run.posterior.effects.columns[kind]:
            covariate = run.posterior.effects.covariates[column]
            for term in covariate.terms:
                level = term.removeprefix(f"{column}=")
                change = f"{level} against {covariate.reference}" if covariate.levels else "1 more"
                for (name, sex), draws in run.reported.items():
                    if name == f"{kind}:{term}":
                        ratios = np.exp(np.quantile(draws, [0.5, 0.025, 0.975]))
                        rows.append(
                            {"acts_on": acts_on, "change": f"{column}: {change}", "sex": sex}
                            | dict(zip(("mean", "lower", "upper"), ratios, strict=True))
                            | {"p_positive": (draws > 0).mean()}
                        )
    return rows


def fates_in_words(counts: pd.DataFrame, any_leave: bool) -> str:
    """Say what became of one population's missing animals, from its rows of `Fit.fate_counts`."""
    rows = {row["fate"]: row for row in counts.to_dict("records")}
    missing, left = rows["died"]["missing"], rows["dispersed"]
    if not missing:
        return "No animal is missing."
    if "present" not in rows and left["mean"] == 0:
        return f"Every one of the {count(missing, 'missing animal')} counts as a death."
    if "present" not in rows and left["sd"] == 0 and left["mean"] == left["lower"]:
        return (
            f"Of {count(missing, 'missing animal')}, {left['mean']:,.0f} are taken to have left, "
            "and the rest to have died. This model leaves no fate in doubt."
        )
    ends = _ENDS | ({} if any_leave else {"died": "died or left"})
    parts = [
        f"{row['mean']:,.0f} ({row['lower']:,.0f} to {row['upper']:,.0f}) {ends[fate]}"
        for fate, row in rows.items()
        if row["mean"] > 0
    ]
    return f"Of {count(missing, 'missing animal')}, the model expects that {series(parts)}."
