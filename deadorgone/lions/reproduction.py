"""Refit the real lion records, and set our results beside those that the two papers print."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from pathlib import Path

import pandas as pd

import deadorgone as dg
from deadorgone.analysis import censor_flagged_immigrants, predictive_check, sensitivity
from deadorgone.lions import printed
from deadorgone.lions.claims import count_claim, serengeti_claims, two_population_claims
from deadorgone.lions.data import Lions, load_lions
from deadorgone.model.options import Model
from deadorgone.model.selection import select_records
from deadorgone.results.fitted import Fit

PRESETS: dict[str, Callable[..., Model]] = {"published": Model.published, "default": Model}
# Past α the presets fit the same animals. Before it, only one keeps the deaths at the start age.
GROWN_AGES = (1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12)
# Enough that Monte Carlo error is small beside every criterion.
_TARGET_ESS = 4000


def run(path: str | os.PathLike[str], *, seed: int = 1) -> dict[str, pd.DataFrame]:
    """Compare fits of the real Serengeti and Hwange lions with the printed results.

    Parameters
    ----------
    path
        The file datSH.txt, from doi:10.5061/dryad.2382q.
    seed
        For every fit.

    Returns
    -------
    dict
        The tables `lions_counts`, `lions_estimates` and `lions_claims` for both papers, and
        `lions_checks` and `lions_sensitivity` for the Serengeti. None holds a record.
    """
    lions = load_lions(Path(path))  # a Path, so that "" cannot ask for the analogue
    counts = count_table(lions)
    serengeti = _serengeti_fits(lions, seed)
    both = {
        (preset, start_age): _fit(
            lions.records,
            make(
                printed.MIN_DISPERSAL_AGE,
                start_age=start_age,
                female_share=share,
                secondary="flagged",
            ),
            seed,
        )
        for preset, make in PRESETS.items()
        for start_age, share in printed.FEMALE_SHARES.items()
    }

    estimates = [_estimates(printed.DEAD_OR_GONE, name, fit) for name, fit in serengeti.items()]
    estimates += [_estimates(printed.TWO_POPULATIONS, name, fit) for (name, _), fit in both.items()]
    claims = [
        (paper, "published", rows["start_age"].min(), *count_claim(rows))
        for paper, rows in counts.groupby("paper", sort=False)
    ]
    claims += [
        (printed.DEAD_OR_GONE, "published", printed.START_AGE, *claim)
        for claim in serengeti_claims(serengeti)
    ]
    claims += [
        (printed.TWO_POPULATIONS, preset, start_age, *claim)
        for (preset, start_age), fit in both.items()
        for claim in two_population_claims(fit, lions.large, lions.small)
    ]
    columns = ["paper", "preset", "start_age", "claim", "ours", "criterion", "held"]
    return {
        "lions_counts": counts,
        "lions_estimates": pd.concat(estimates, ignore_index=True),
        "lions_claims": pd.DataFrame(claims, columns=columns),
        "lions_checks": check_table(serengeti),
        "lions_sensitivity": sensitivity(serengeti["default"], target_ess=1000, progress=False),
    }


def count_table(lions: Lions) -> pd.DataFrame:
    """Count the animals that the published model fits, beside the printed counts."""
    rows = []
    for (paper, population, start_age), numbers in printed.COUNTS.items():
        model = Model.published(printed.MIN_DISPERSAL_AGE, start_age=start_age)
        fitted = select_records(lions.of(population), model).fitted
        natives = fitted.loc[~fitted["immigrant"], "sex"]
        ours = [(natives == sex).sum() for sex in ("female", "male")]
        ours += [fitted["immigrant"].sum(), (natives == "unknown").sum()]
        rows += [
            (paper, population, start_age, *cell)
            for cell in zip(printed.GROUPS, numbers, ours, strict=True)
        ]
    columns = ["paper", "population", "start_age", "group", "printed", "ours"]
    return pd.DataFrame(rows, columns=columns)


def check_table(fits: dict[str, Fit]) -> pd.DataFrame:
    """Return the predictive p-values of Models A, B, C and the default."""
    return pd.concat(
        predictive_check(fits[name], ages=ages).p_values.assign(model=name, ages=label)
        for label, ages in {"all": None, "grown": GROWN_AGES}.items()
        for name in (*printed.EXPERT_OPTIONS, "default")
    )


def _serengeti_fits(lions: Lions, seed: int) -> dict[str, Fit]:
    records = lions.of(lions.large)

    def model(preset: str, **options: str) -> Model:
        shared = {"start_age": printed.START_AGE, "female_share": printed.FEMALE_SHARE}
        return PRESETS[preset](printed.MIN_DISPERSAL_AGE, **shared, **options)

    plans = {
        name: (records, model("published", expert=expert))
        for name, expert in printed.EXPERT_OPTIONS.items()
    }
    plans |= {
        "A, censored": (censor_flagged_immigrants(records), model("published")),
        "default": (records, model("default")),
        "noisy": (records, model("default", expert="noisy")),
        "noisy, flagged": (records, model("default", expert="noisy", secondary="flagged")),
        "noisy, all": (records, model("default", expert="noisy", secondary="all")),
    }
    return {name: _fit(*plan, seed) for name, plan in plans.items()}


def _fit(records: pd.DataFrame, model: Model, seed: int) -> Fit:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.DataWarning)  # the file's known oddities
        return dg.fit(records, model, seed=seed, target_ess=_TARGET_ESS, progress=False)


def _estimates(paper: str, name: str, fit: Fit) -> pd.DataFrame:
    table = fit.summary()
    in_print = [
        printed.LIFE_EXPECTANCY.get((name, sex)) if parameter == "life_expectancy" else None
        for sex, parameter in zip(table["sex"], table["parameter"], strict=True)
    ]
    labels = pd.DataFrame(
        {"paper": paper, "model": name, "start_age": fit.model.start_age}, index=table.index
    )
    return labels.join(table).assign(printed=pd.array(in_print, dtype="float64"))
