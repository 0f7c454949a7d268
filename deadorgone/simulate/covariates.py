"""Simulated covariates: their values, when they change, and what they do to a hazard."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from deadorgone._jit import Floats
from deadorgone.model.distributions import Normal

Covariate = Normal | Sequence[str] | Mapping[str, float]
Covariates = Mapping[str, Covariate]


def reference(covariate: Covariate) -> float | str:
    """The value at which a covariate has no effect: its mean, or its first level."""
    return covariate.mean if isinstance(covariate, Normal) else next(iter(covariate))


def terms(covariates: Covariates) -> dict[str, tuple[str, int | None]]:
    """Each coefficient's name, with its covariate and the number of its level."""
    found: dict[str, tuple[str, int | None]] = {}
    for name, covariate in covariates.items():
        if isinstance(covariate, Normal):
            found[name] = name, None
        else:
            found |= {f"{name}={level}": (name, n) for n, level in enumerate(covariate) if n}
    return found


def effect_names(covariates: Covariates) -> list[str]:
    """The names that a fit gives to the effects of these covariates."""
    return [f"{on}:{term}" for on in ("mortality", "leaving") for term in terms(covariates)]


def draw_values(covariate: Covariate, size: int, rng: Generator) -> Floats:
    """Draw numbers, or the numbers of levels."""
    if isinstance(covariate, Normal):
        return rng.normal(covariate.mean, covariate.sd, size)
    shares = np.array([*covariate.values()] if isinstance(covariate, Mapping) else 1.0)
    shares = np.broadcast_to(shares, len(covariate))
    return rng.choice(len(covariate), size, p=shares / shares.sum()).astype(float)


def hazard_ratio(
    covariates: Covariates, values: Floats, effects: Mapping[str, float], on: str
) -> Floats:
    """Return exp(β·z) for each row of `values`, where `on` is "mortality" or "leaving"."""
    total = np.zeros(len(values))
    for term, (name, level) in terms(covariates).items():
        column = values[:, list(covariates).index(name)]
        z = column - float(reference(covariates[name])) if level is None else column == level
        total += effects.get(f"{on}:{term}", 0.0) * z
    return np.exp(total)


def next_change(changing: Mapping[str, float], age: float) -> tuple[float, list[str]]:
    """The next age at which covariates are drawn afresh, and which of them are."""
    ages = {
        name: round((math.floor(round(age / interval, 9)) + 1) * interval, 12)
        for name, interval in changing.items()
    }
    soonest = min(ages.values(), default=math.inf)
    return soonest, [name for name in ages if ages[name] == soonest]


def as_columns(covariates: Covariates, values: Floats) -> dict[str, Any]:
    """The values as a user would keep them. Levels keep their order, the reference first."""
    return {
        name: column
        if isinstance(covariate, Normal)
        else pd.Categorical.from_codes(column.astype(int), pd.Index(list(covariate)))
        for (name, covariate), column in zip(covariates.items(), values.T, strict=True)
    }
