"""Simulated males that break an assumption of the model, in ways that no `Design` can."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from deadorgone.simulate import Design, draw

HUGE = Design(births=30_000, female_share=0)
MALES = HUGE.for_sex("male")
HUMP, HUMP_FROM, HUMP_TO = 0.2, 3.0, 6.0


def by_month(design: Design, seed: int) -> pd.DataFrame:
    """Draw records with mid-month ages. Many are then identical, and so are quick to fit."""
    return _mid_month(_exact(design, seed))


def with_hump(seed: int) -> pd.DataFrame:
    """Let a further risk kill males at the ages of leaving, inside the area and outside it."""
    records, rng = _exact(HUGE, seed), np.random.default_rng(seed)
    struck = HUMP_FROM + rng.exponential(1 / HUMP, len(records))
    killed = struck < np.minimum(records["last_age"], HUMP_TO)
    found = rng.random(len(records)) < MALES.recovery
    records["last_age"] = records["last_age"].mask(killed, struck)
    records["fate"] = np.where(killed, np.where(found, "dead", "missing"), records["fate"])
    return _mid_month(records[records["last_age"] > records["first_age"]])


def with_frail_immigrants(seed: int) -> pd.DataFrame:
    """Give immigrants twice the natives' c."""
    natives = by_month(replace(HUGE, immigration=0), seed)
    frail = by_month(HUGE.with_parameters({"c": 2 * MALES.mortality.c}), seed)
    return pd.concat([natives, frail[frail["immigrant"]]], ignore_index=True)


def with_uneven_recovery(seed: int) -> pd.DataFrame:
    """Confirm half of the deaths after age 5, and a quarter of those before."""
    often, seldom = (by_month(replace(HUGE, recovery=share), seed) for share in (0.5, 0.25))
    return often.assign(fate=often["fate"].where(often["last_age"] > 5, seldom["fate"]))


def siler_hazard(ages: np.ndarray) -> np.ndarray:
    """Return the natives' true hazard in all these records but those of `with_hump`."""
    return MALES.mortality.hazard(ages)


def humped_hazard(ages: np.ndarray) -> np.ndarray:
    """Return the true hazard behind `with_hump`."""
    return siler_hazard(ages) + HUMP * ((ages > HUMP_FROM) & (ages <= HUMP_TO))


def life_expectancy_under(hazard: Callable[[np.ndarray], np.ndarray]) -> float:
    """Integrate survival by the midpoint rule, in steps that meet the hump's edges."""
    step = 1 / 1024
    rises = step * hazard(np.arange(step / 2, 40, step))
    return float(step * np.exp(rises / 2 - rises.cumsum()).sum())


def _exact(design: Design, seed: int) -> pd.DataFrame:
    return draw(design, seed=seed).records.drop(columns="id")


def _mid_month(records: pd.DataFrame) -> pd.DataFrame:
    ages = records[["first_age", "last_age"]]
    return records.assign(**((12 * ages // 1 + 0.5) / 12).where(ages > 0, 0.0))
