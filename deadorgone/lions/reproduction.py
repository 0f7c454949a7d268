"""Refit the real lion records, and set our results beside those that the two papers print."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import deadorgone as dg
from deadorgone import Fit, Model
from deadorgone.analysis import censor_flagged_immigrants, predictive_check, sensitivity
from deadorgone.lions import printed
from deadorgone.lions.claims import count_claim
from deadorgone.lions.data import Lions, load_lions
from deadorgone.lions.dead_or_gone import serengeti_claims
from deadorgone.lions.two_populations import two_population_claims

PRESETS: dict[str, Callable[..., Model]] = {"published": Model.published, "default": Model}
DRAWN = (*printed.EXPERT_OPTIONS, "default")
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
        The tables `lions_counts`, `lions_estimates`, `lions_curves` and `lions_claims` for both
        papers, and `lions_checks` and `lions_sensitivity` for the Serengeti. None holds a record.
    """
    lions = load_lions(Path(path))  # a Path, so that "" cannot ask for the analogue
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

    published = [fit for (preset, _), fit in both.items() if preset == "published"]
    counts = pd.concat(
        [count_table(printed.DEAD_OR_GONE, serengeti["A"])]
        + [count_table(printed.TWO_POPULATIONS, fit) for fit in published],
        ignore_index=True,
    )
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
    curves = [_curves(printed.DEAD_OR_GONE, name, serengeti[name]) for name in DRAWN]
    curves += [_curves(printed.TWO_POPULATIONS, name, both[name, 0.0]) for name in PRESETS]
    columns = ["paper", "preset", "start_age", "claim", "ours", "criterion", "held"]
    return {
        "lions_counts": counts,
        "lions_estimates": pd.concat(estimates, ignore_index=True),
        "lions_curves": pd.concat(curves, ignore_index=True),
        "lions_claims": pd.DataFrame(claims, columns=columns),
        "lions_checks": check_table(serengeti),
        "lions_sensitivity": sensitivity(serengeti["default"], target_ess=1000, progress=False),
    }


def count_table(paper: str, fit: Fit) -> pd.DataFrame:
    """Count the animals that were fitted, beside the printed counts."""
    rows = []
    for population, fitted in fit.fates().groupby("population"):
        key = paper, str(population), fit.model.start_age
        natives = fitted.loc[~fitted["immigrant"], "sex"]
        ours = [(natives == sex).sum() for sex in ("female", "male")]
        ours += [fitted["immigrant"].sum(), (natives == "unknown").sum()]
        cells = zip(printed.GROUPS, printed.COUNTS[key], ours, strict=True)
        rows += [(*key, *cell) for cell in cells]
    columns = ["paper", "population", "start_age", "group", "printed", "ours"]
    return pd.DataFrame(rows, columns=columns)


def check_table(fits: dict[str, Fit]) -> pd.DataFrame:
    """Return the predictive p-values of Models A, B, C and the default."""
    return pd.concat(
        predictive_check(fits[name], ages=ages).p_values.assign(model=name, ages=label)
        for label, ages in {"all": None, "grown": GROWN_AGES}.items()
        for name in DRAWN
    )


def _serengeti_fits(lions: Lions, seed: int) -> dict[str, Fit]:
    records = lions.of(lions.large)

    def model(preset: str, **options: Any) -> Model:
        shared = {"start_age": printed.START_AGE, "female_share": printed.FEMALE_SHARE}
        return PRESETS[preset](printed.MIN_DISPERSAL_AGE, **shared, **options)

    plans = {
        name: (records, model("published", expert=expert))
        for name, expert in printed.EXPERT_OPTIONS.items()
    }
    grown = (records["sex"] == "male") & (records["last_age"] > printed.MIN_DISPERSAL_AGE)
    undecided = grown & ~records["immigrant"] & (records["fate"] == "missing")
    flagged = undecided & records["expert"].fillna(False)

    def having_left(chosen: pd.Series) -> pd.DataFrame:
        return records.assign(fate=records["fate"].mask(chosen, "dispersed"))

    plans |= {
        # The other reading of Model B, in which the unflagged males' fates stay open.
        "B, others open": (having_left(flagged), model("published")),
        "all left, censored": (
            censor_flagged_immigrants(having_left(undecided)),
            model("default", dispersing_sex="none", recovery=False),
        ),
        "A, censored": (censor_flagged_immigrants(records), model("published")),
        "default": (records, model("default")),
        "noisy": (records, model("default", expert="noisy")),
        "noisy, all": (records, model("default", expert="noisy", secondary="all")),
    }
    return {name: _fit(*plan, seed) for name, plan in plans.items()}


def _fit(records: pd.DataFrame, model: Model, seed: int) -> Fit:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.DataWarning)  # the file's known oddities
        return dg.fit(
            records, model, seed=seed, target_ess=_TARGET_ESS, checks=False, progress=False
        )


def _curves(paper: str, name: str, fit: Fit) -> pd.DataFrame:
    """Return the hazard with its band, until 95% of that sex are dead."""
    start = fit.model.start_age
    ages = np.r_[np.arange(start, 2, 0.25), np.arange(2, 20, 0.5)]
    curves = fit.curves(ages).query("survival >= 0.05").assign(paper=paper, model=name)
    keys = ["paper", "model", "population", "sex", "age"]
    return curves[[*keys, "hazard", "hazard_lower", "hazard_upper"]]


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
