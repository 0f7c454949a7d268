"""Bias alone: very large studies of males, each of which breaks one assumption.

`bench` has a row for each `study` and `model`: the `truth` of male life expectancy, its `mean`,
`lower` and `upper`, and the posterior means of `c` and of the `delay` to leaving. `bench_by_age`
has the same for the hazard. The three studies of scarce immigrants have only 1,000 males.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import deadorgone as dg
from deadorgone.studies import bent_records as bent
from deadorgone.studies.fitting import TARGET_ESS, fit_once, life_expectancy

REPLICATES = 1
AGES = np.arange(0, 12.1, 0.25)


class Case(NamedTuple):
    """Records from a seed, the models to fit to them, and the natives' true hazard."""

    records: Callable[[int], pd.DataFrame]
    models: dict[str, dg.Model]
    hazard: Callable[[np.ndarray], np.ndarray] = bent.siler_hazard


_PUBLISHED, _DEFAULT = dg.Model.published(1.75), dg.Model(1.75)
_PIECEWISE = dg.Model(1.75, hazard="piecewise", age_breaks=(1, 2, 3, 6, 8, 10, 12))
_ONE = {"Default": _DEFAULT}
_BOTH = {"Published": _PUBLISHED, **_ONE}
_LADDER = {
    "Published": _PUBLISHED,
    "Drop the state prior": replace(_PUBLISHED, state_prior=False),
    "and ignore arrivals": replace(_PUBLISHED, state_prior=False, arrivals="ignored"),
    "and add recovery": replace(_PUBLISHED, state_prior=False, arrivals="ignored", recovery=True),
}


def _design(**changes: object) -> Callable[[int], pd.DataFrame]:
    return partial(bent.by_month, replace(bent.HUGE, **changes))  # type: ignore[arg-type]


CASES = {
    "5% confirmed": Case(_design(), _LADDER | _ONE),
    "50% confirmed": Case(_design(recovery=0.5), _LADDER),
    "40% stay": Case(_design(leaving=dg.Leaving(1.75, 10, 3, stay=0.4)), _BOTH),
    "all immigrants": Case(_design(births=1000), _BOTH),
    "half the immigrants": Case(_design(births=1000, immigration=0.5), _BOTH),
    "no immigrants": Case(_design(births=1000, immigration=0), _BOTH),
    "Immigrants move on": Case(_design(secondary=dg.Leaving(1.75, 10, 2, stay=0.5)), _ONE),
    "Passers-by": Case(
        _design(passers_by=7500, passing_time=0.2),
        _ONE | {"Settling time": dg.Model(1.75, settling_time=0.5)},
    ),
    "A dangerous age": Case(bent.with_hump, _ONE | {"Piecewise": _PIECEWISE}, bent.humped_hazard),
    "Immigrants differ": Case(bent.with_frail_immigrants, _ONE),
    "Uneven recovery": Case(bent.with_uneven_recovery, _ONE),
    "α too high": Case(_design(), {"Default": dg.Model(4.0)}),
}


def one_replicate(case: Case, seed: int, *, target_ess: int = TARGET_ESS) -> pd.DataFrame:
    """Return, for each model, a row for life expectancy and one for the hazard at each age."""
    records, tables = case.records(seed), []
    for name, model in case.models.items():
        fit = fit_once(records, model, seed, target_ess)
        means = fit.draws().mean()
        life = {"truth": bent.life_expectancy_under(case.hazard), **life_expectancy(fit, "male")}
        life |= {"c": means.get("c[male]", np.nan), "delay": means["dispersal_delay[male]"]}
        hazard = fit.curves(AGES)[["age", "hazard", "hazard_lower", "hazard_upper"]]
        hazard = hazard.set_axis(["age", "mean", "lower", "upper"], axis=1)
        both = [pd.DataFrame([life]), hazard.assign(truth=case.hazard(AGES))]
        tables.append(pd.concat(both).assign(model=name))
    return pd.concat(tables, ignore_index=True)


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Part the life expectancies from the hazards, which are kept where the book draws them."""
    results = results.rename(columns={"case": "study"})
    keys, estimate = ["study", "replicate", "model"], ["truth", "mean", "lower", "upper"]
    life = results["age"].isna()
    drawn = results["study"].str.contains("immigrants|dangerous")
    return {
        "bench": results.loc[life, [*keys, *estimate, "c", "delay", "converged"]],
        "bench_by_age": results.loc[~life & drawn, [*keys, "age", *estimate]],
    }
