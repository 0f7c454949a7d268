"""The report's longer tables, as lists of rows for the template."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import pandas as pd

from deadorgone.analysis import apparent_survival
from deadorgone.model.catalogue import definition_of
from deadorgone.report.findings import Rows
from deadorgone.results.checks import WORDS, remedy_for

if TYPE_CHECKING:
    from deadorgone.results.fitted import Fit

FATES = ("dead", "missing", "dispersed", "alive")
_SURVIVAL_AGES = 12
_KEPT: WeakKeyDictionary[Fit, dict[str, pd.DataFrame]] = WeakKeyDictionary()
_LIFE_LEFT = "Mean life left at the start age ({unit})"


def kept(fit: Fit, name: str) -> pd.DataFrame:
    """Return one of a fit's tables, not to be changed. The page, terminal and files share it."""
    tables = _KEPT.setdefault(fit, {})
    if name not in tables:
        tables[name] = getattr(fit, name)()
    return tables[name]


def checks(table: pd.DataFrame) -> Rows:
    """Return a row for each check, with its findings and its remedy."""
    return [
        {"name": name, **WORDS[str(name)]._asdict(), "passed": rows["passed"].all()}
        | {"tested": not rows["finding"].str.startswith("Not tested").all()}
        | {"rows": rows.to_dict("records"), "remedy": remedy_for(rows)}
        for name, rows in table.groupby("check", sort=False)
    ]


def counts(fates: pd.DataFrame) -> Rows:
    """Count the fitted animals by population, sex and origin, and by fate as recorded."""
    who = fates["sex"].map({"female": "Females", "male": "Males", "unknown": "Unsexed"})
    tally = fates[["population", "immigrant"]].assign(
        who=who, **{fate: fates["fate"] == fate for fate in FATES}, total=1
    )
    return tally.groupby(["population", "who", "immigrant"]).sum().reset_index().to_dict("records")


def parameters(fit: Fit, population: str, summary: pd.DataFrame, unit: str) -> Rows:
    """Return the rows of the summary, each with its meaning and any prior of its own."""
    posterior = fit.contents.run(population).posterior
    sampled = {(p.name, p.sex): p for p in posterior.parameters}
    rows = summary.to_dict("records")
    for row in rows:
        definition = definition_of(row["parameter"])
        meaning = definition.meaning if definition else _LIFE_LEFT
        if row["parameter"] == "recovery" and posterior.histories:
            meaning = "Chance that a death is confirmed"  # at any age
        row["meaning"] = meaning.format(one=unit.removesuffix("s"), unit=unit)
        if parameter := sampled.get((row["parameter"], row["sex"])):
            limits = parameter.prior_quantile([0.025, 0.5, 0.975])
            row["prior"] = str(parameter.prior)
            row["prior_range"] = dict(zip(("lower", "mean", "upper"), limits, strict=True))
    return rows


def banded(table: pd.DataFrame) -> Rows:
    """Return the rows, with each column that has a band as its `mean`, `lower` and `upper`."""
    rows: list[dict[Any, Any]] = table.to_dict("records")
    for name in (name for name in table if f"{name}_lower" in table):
        for row in rows:
            limits = {limit: row[f"{name}_{limit}"] for limit in ("lower", "upper")}
            row[name] = {"mean": row[name], **limits}
    return rows


def survivals(fit: Fit) -> pd.DataFrame:
    """Return true and apparent survival at a few of the life table's ages."""
    last = kept(fit, "life_table").groupby(["population", "sex"])["age"].max().min()
    ages = [age for age in sorted(kept(fit, "life_table")["age"].unique()) if age <= last]
    ages = ages[:: -(-len(ages) // _SURVIVAL_AGES)]
    flat = fit.model.hazard == "constant" and not fit.model.dispersers
    return apparent_survival(fit, ages[:1] if flat else ages)
