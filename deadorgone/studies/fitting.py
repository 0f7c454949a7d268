"""How the simulation studies fit their records, and judge an interval against the truth."""

from __future__ import annotations

from typing import Any

import pandas as pd

import deadorgone as dg

TARGET_ESS = 400  # below the default, because averaging over replicates smooths the noise


def fit_once(records: pd.DataFrame, model: dg.Model, seed: int, target_ess: int) -> dg.Fit:
    """Fit on one core, since a study spreads whole replicates over the cores that it has."""
    return dg.fit(
        records, model, seed=seed, target_ess=target_ess, cores=1, checks=False, progress=False
    )


def life_expectancy(fit: dg.Fit, sex: str) -> dict[str, Any]:
    """Return the `mean`, `lower`, `upper` and `converged` of one sex's life expectancy."""
    draws = fit.draws()[f"life_expectancy[{sex}]"]
    lower, upper = draws.quantile([0.025, 0.975])
    return {"mean": draws.mean(), "lower": lower, "upper": upper, "converged": fit.converged}


def performance(estimates: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Summarise each group of replicates, whether or not their fits converged.

    Parameters
    ----------
    estimates
        A row for each estimate: `truth`, `mean`, `lower`, `upper` and `converged`.
    by
        The columns that name a group.

    Returns
    -------
    DataFrame
        `fits`, `unconverged`, `truth`, the `mean` and `sd` of the estimates, their `bias`, the
        intervals' mean `width`, and their `coverage`: the share that hold the truth.
    """
    judged = estimates.assign(
        unconverged=~estimates["converged"],
        error=estimates["mean"] - estimates["truth"],
        width=estimates["upper"] - estimates["lower"],
        covered=covers(estimates),
    )
    table = judged.groupby(by, sort=False).agg(
        fits=("covered", "size"),
        unconverged=("unconverged", "sum"),
        truth=("truth", "mean"),
        mean=("mean", "mean"),
        sd=("mean", "std"),
        bias=("error", "mean"),
        width=("width", "mean"),
        coverage=("covered", "mean"),
    )
    return table.reset_index()


def covers(estimates: pd.DataFrame) -> pd.Series:
    """Mark the intervals that hold the true value."""
    return estimates["truth"].between(estimates["lower"], estimates["upper"])
