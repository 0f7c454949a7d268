"""The report's tables, as lists of rows for the template and the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone.report import numbers

if TYPE_CHECKING:
    from deadorgone.results.fitted import Fit

Rows = list[dict[Any, Any]]

FATES = ("dead", "missing", "dispersed", "alive")
MEANINGS = {
    "a0": "Log of the juvenile risk at the start age",
    "a1": "How fast the juvenile risk falls (per {one})",
    "c": "Risk that is the same at all ages (per {one})",
    "b0": "Log of the risk from ageing at the start age",
    "b1": "How fast the risk from ageing rises (per {one})",
    "dispersal_shape": "Shape of the delay to leaving: larger is more regular",
    "dispersal_rate": "Rate of the delay to leaving (per {one})",
    "dispersal_delay": "Mean delay from the minimum age to leaving ({unit})",
    "stay": "Share that would never leave",
    "secondary_shape": "Shape of the delay to leaving again",
    "secondary_rate": "Rate of the delay to leaving again (per {one})",
    "secondary_delay": "Mean delay from the minimum age to leaving again ({unit})",
    "secondary_stay": "Share of immigrants that would never leave again",
    "recovery": "Chance that a death past the minimum age is confirmed",
    "tracked": "Chance that a departure is confirmed",
    "flag_if_left": "Chance that the expert flags an animal that left",
    "flag_if_died": "Chance that the expert flags an animal that died",
    "life_expectancy": "Mean life left at the start age ({unit})",
}


def counts(fates: pd.DataFrame) -> Rows:
    """Count the fitted animals by population, sex and origin, and by fate as recorded."""
    who = fates["sex"].map({"female": "Females", "male": "Males", "unknown": "Unsexed"})
    tally = fates[["population", "immigrant"]].assign(
        who=who, **{fate: fates["fate"] == fate for fate in FATES}, total=1
    )
    return tally.groupby(["population", "who", "immigrant"]).sum().reset_index().to_dict("records")


def expectancies(summary: pd.DataFrame, shifts: pd.DataFrame | None) -> Rows:
    """Return each life expectancy, with the range of its means under other assumptions."""
    rows = summary[summary["parameter"] == "life_expectancy"].to_dict("records")
    for row in rows:
        row["range"] = ""
        if shifts is not None:
            own = shifts[
                (shifts["population"] == row["population"]) & (shifts["sex"] == row["sex"])
            ]
            if len(own) > 1:
                ends = (own["mean"].min(), own["mean"].max())
                row["range"] = " to ".join(numbers.number(x, numbers.decimals(row)) for x in ends)
                row["range"] += "" if own["converged"].all() else " (not all converged)"
    return rows


def parameters(fit: Fit, population: str, summary: pd.DataFrame, unit: str) -> Rows:
    """Return the rows of the summary, each with its meaning and any prior of its own."""
    sampled = {(p.name, p.sex): p for p in fit.contents.run(population).posterior.parameters}
    rows = summary.to_dict("records")
    for row in rows:
        meaning = MEANINGS.get(row["parameter"], "")
        row["meaning"] = meaning.format(one=unit.removesuffix("s"), unit=unit)
        if parameter := sampled.get((row["parameter"], row["sex"])):
            limits = parameter.prior_quantile([0.025, 0.5, 0.975])
            row["prior"] = str(parameter.prior)
            row["prior_range"] = dict(zip(("lower", "mean", "upper"), limits, strict=True))
    return rows


def by_age(fit: Fit, population: str, curves: pd.DataFrame) -> Rows:
    """Return survival and the hazard at about eight round ages within each sex's curves."""
    from matplotlib.ticker import MaxNLocator

    start = fit.model.start_age
    ends = curves[curves["population"] == population].groupby("sex")["age"].max()
    ticks = np.array(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(start, ends.max()))
    table = fit.curves(ages=np.append(start, ticks[ticks > start * (1 + 1e-9)]))
    table = table[table["population"] == population]
    rows = table[table["age"] <= table["sex"].map(ends)].to_dict("records")
    for row in rows:
        for name in ("hazard", "survival", "yearly_survival"):
            limits = {limit: row[f"{name}_{limit}"] for limit in ("lower", "upper")}
            row[name] = {"mean": row[name], **limits}
    return rows


def open_fates(fates: pd.DataFrame) -> dict[str, Any]:
    """Count the missing, those of them that might have left, and those expected to have."""
    missing = fates.loc[fates["fate"] == "missing", "p_dispersed"]
    return {
        "missing": len(missing),
        "open": int((missing > 0).sum()),
        "uncertain": missing.between(0, 1 - 1e-9, inclusive="neither").any(),
        "left": missing.sum(),
    }
