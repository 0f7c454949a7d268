"""What the simulator asks of a hazard: its parameters by name, and its inverse."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np

from deadorgone._jit import Floats

_FIT_NAMES = {"shape": "weibull_shape", "rate": "weibull_rate"}


@runtime_checkable
class Hazard(Protocol):
    """Any mortality with these methods of `deadorgone.Siler`."""

    def cumulative_hazard(self, x: Any) -> Any: ...

    def life_expectancy(self) -> Any: ...


def hazard_parameters(hazard: Any) -> dict[str, float]:
    """Return the numbers among a dataclass's fields under a fit's names, absent terms included."""
    values: dict[str, Any] = {}
    for field in dataclasses.fields(hazard) if dataclasses.is_dataclass(hazard) else ():
        value = getattr(hazard, field.name)
        if field.name == "rates":
            values |= {f"m{number}": float(rate) for number, rate in enumerate(value)}
        elif np.isscalar(value) and not isinstance(value, str):
            values[_FIT_NAMES.get(field.name, field.name)] = value
    return values


def present_parameters(hazard: Hazard) -> dict[str, float]:
    """Return the parameters without those of absent terms."""
    values = hazard_parameters(hazard)
    for level, slope in (("a0", "a1"), ("b0", "b1")):
        if values.get(level) == -math.inf:
            del values[level]
            values.pop(slope, None)
    return values


def changed_hazard(hazard: Any, given: Mapping[str, float]) -> Hazard:
    """Return the hazard with those of the values that are its parameters."""
    old = hazard_parameters(hazard)
    if not given.keys() & old:
        return hazard
    new = old | {name: given[name] for name in old if name in given}
    changes: dict[str, Any] = {}
    for field in dataclasses.fields(hazard):
        if field.name == "rates":
            changes["rates"] = tuple(new[f"m{number}"] for number in range(len(hazard.rates)))
        elif (name := _FIT_NAMES.get(field.name, field.name)) in new:
            changes[field.name] = new[name]
    return dataclasses.replace(hazard, **changes)


def solve_cumulative_hazard(hazard: Hazard, target: Floats) -> Floats:
    """Solve H(x) = target by bisection on ln x; infinite where H never gets there.

    `quantile` would not do: an old animal's share dead rounds to 1.
    """
    low, high = np.full(len(target), -40.0), np.full(len(target), 40.0)
    with np.errstate(over="ignore"):
        for _ in range(60):
            middle = (low + high) / 2
            too_young = hazard.cumulative_hazard(np.exp(middle)) < target
            low, high = np.where(too_young, middle, low), np.where(too_young, high, middle)
    return np.where(high == 40.0, np.inf, np.where(target > 0, np.exp(high), 0.0))
