"""What a component of the model says about each of its parameters."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from deadorgone.model.distributions import Prior, Uniform

SEXES = ("female", "male")
BOTH = "both"  # the label of a parameter that the sexes share
REAL, POSITIVE, CHANCE = (-math.inf, math.inf), (0.0, math.inf), (0.0, 1.0)


@dataclass(frozen=True)
class Definition:
    """A parameter's name, meaning, range and priors. Its range and prior set its coordinate."""

    name: str
    meaning: str  # {one} stands for the unit of age, and {unit} for its plural
    limits: tuple[float, float]
    weak: Callable[[float], Prior] | None  # given the time span T; None if another implies it
    published: Prior | None = None
    absent: float = math.nan  # what the kernels are given when the model does not estimate it
    slope: str = ""  # its coordinate is its value at old age, along this parameter's slope
    unit: float = 1.0  # the size of a step of 1 in its coordinate
    linear: bool = False  # whether its posterior is near normal, given the other parameters


def chance(name: str, meaning: str, prior: Prior | None = None, **more: float) -> Definition:
    """Define a probability, whose prior is the same in every preset: flat, unless given."""
    chosen = prior or Uniform(0, 1)
    return Definition(name, meaning, CHANCE, lambda _: chosen, chosen, **more)  # type: ignore[arg-type]
