"""Bias and 95% coverage of both presets in the paper's twelve scenarios."""

from __future__ import annotations

import numpy as np
import pandas as pd

import deadorgone as dg
from deadorgone.model.definitions import SEXES
from deadorgone.simulate import SCENARIOS, Design, draw
from deadorgone.studies.fitting import TARGET_ESS, covers, fit_once, performance

REPLICATES = 50
CASES = dict(SCENARIOS)
PRESETS = {"default": dg.Model(1.75), "published": dg.Model.published(1.75)}


def one_replicate(design: Design, seed: int, *, target_ess: int = TARGET_ESS) -> pd.DataFrame:
    """Fit both presets to one simulated study, and set their estimates beside the truth."""
    records = draw(design, seed=seed).records
    tables = []
    for preset, model in PRESETS.items():
        fit = fit_once(records, model, seed, target_ess)
        tables.append(beside_truth(fit, design).assign(preset=preset, converged=fit.converged))
    return pd.concat(tables, ignore_index=True)


def beside_truth(fit: dg.Fit, design: Design) -> pd.DataFrame:
    """Return life expectancy, and the hazard at each birthday until 95% of that sex are dead."""
    mortality = {sex: design.for_sex(sex).mortality for sex in SEXES}
    oldest = {sex: mortality[sex].quantile(0.95) for sex in SEXES}
    summary, curves = fit.summary(), fit.curves(np.arange(max(oldest.values())))
    curves = curves.rename(
        columns={"hazard": "mean", "hazard_lower": "lower", "hazard_upper": "upper"}
    )
    tables = []
    for sex in SEXES:
        life = summary[(summary["sex"] == sex) & (summary["parameter"] == "life_expectancy")]
        hazard = curves[(curves["sex"] == sex) & (curves["age"] <= oldest[sex])]
        tables += [
            life.assign(
                quantity="life_expectancy", age=0.0, truth=mortality[sex].life_expectancy()
            ),
            hazard.assign(quantity="hazard", truth=mortality[sex].hazard(hazard["age"])),
        ]
    columns = ["sex", "quantity", "age", "truth", "mean", "lower", "upper"]
    return pd.concat([table[columns] for table in tables], ignore_index=True)


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return a table by scenario, and one of the hazard by age and number of births.

    Both have the columns of `fitting.performance`, which in the first are about life expectancy.
    There, `hazard_error` is the mean of estimate/truth − 1 over fits and birthdays,
    `hazard_coverage` is the share of those intervals that hold the truth, and `curve_coverage`
    is the share of fits in which all of them do.
    """
    designs = results["case"].map(CASES)
    results = results.assign(
        **{name: [getattr(d, name) for d in designs] for name in ("births", "recovery", "unsexed")}
    )
    scenario = ["births", "recovery", "unsexed", "preset", "sex"]
    life, hazard = (results[results["quantity"] == q] for q in ("life_expectancy", "hazard"))
    each_fit = (
        hazard.assign(error=hazard["mean"] / hazard["truth"] - 1, covered=covers(hazard))
        .groupby([*scenario, "replicate"])
        .agg(
            hazard_error=("error", "mean"),
            hazard_coverage=("covered", "mean"),
            curve_coverage=("covered", "all"),
        )
    )
    return {
        "coverage": performance(life, scenario).join(each_fit.groupby(scenario).mean(), scenario),
        "coverage_by_age": performance(hazard, ["births", "preset", "sex", "age"]),
    }
