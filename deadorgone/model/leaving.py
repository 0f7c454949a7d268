"""Leaving the study area. A delay is an age less the minimum dispersal age α."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from deadorgone._jit import Floats, inline_kernel, kernel
from deadorgone.model.definitions import POSITIVE, Definition, chance
from deadorgone.model.distributions import LogNormal, Normal
from deadorgone.model.gamma import tabulate_gamma
from deadorgone.model.program import curve_rows
from deadorgone.model.vector_maths import exp, log

# How an animal can leave: not at all, from where it was born, or again.
SETTLED, NATAL, SECONDARY = range(3)


def _definitions(prefix: str, stay: str, leaving: str, stayers: str) -> tuple[Definition, ...]:
    return (
        Definition(
            f"{prefix}_shape",
            f"Shape of the delay to {leaving}: larger is more regular",
            POSITIVE,
            lambda _: LogNormal(math.log(5), 0.6),
            published=Normal(8, 2),
        ),
        Definition(
            f"{prefix}_rate",
            f"Rate of the delay to {leaving} (per {{one}})",
            POSITIVE,
            None,
            published=Normal(2, 1),
        ),
        chance(stay, stayers, absent=0.0),
        Definition(
            f"{prefix}_delay",
            f"Mean delay from the minimum age to {leaving} ({{unit}})",
            POSITIVE,
            lambda span: LogNormal(math.log(span / 5), 0.6),
        ),
    )


# Each way's shape, rate, stay and mean delay. A prior goes on the rate or on the delay.
WAYS = {
    NATAL: _definitions("dispersal", "stay", "leaving", "Share that would never leave"),
    SECONDARY: _definitions(
        "secondary",
        "secondary_stay",
        "leaving again",
        "Share of immigrants that would never leave again",
    ),
}


@inline_kernel
def shape_and_rate(given: Floats) -> tuple[float, float]:
    """Return the gamma's shape and rate. Where the rate is absent, the mean delay implies it."""
    return given[0], given[0] / given[3] if math.isnan(given[1]) else given[1]


@kernel
def tabulate_leaving(delays: Floats, given: Floats, out: Floats) -> None:
    """Fill in ln Q, q/Q and ln g at each sorted delay, given the shape, rate, stay and delay.

    Q = stay + (1 − stay)·(1 − G) is the chance of not having left, and q = (1 − stay)·g is
    the density of leaving. With stay = 0 these are equation (4) of Barthold et al. (2016).
    """
    (shape, rate), stay = shape_and_rate(given), given[2]
    log_home, leaving_hazard, log_g = out[0], out[1], out[2]
    tabulate_gamma(delays, shape, rate, log_g, log_home)
    if stay > 0.0:
        for i in range(delays.size):
            log_home[i] = log(stay + (1.0 - stay) * exp(log_home[i]))
    for i in range(delays.size):
        leaving_hazard[i] = (1.0 - stay) * exp(log_g[i] - log_home[i])


@dataclass(frozen=True, eq=False)
class Departure:
    """One way of leaving under many draws. Index it, as in ``departure[::10]``, for fewer."""

    min_age: float  # infinite if the animal cannot leave
    draws: Floats  # a row of shape, rate and stay for each
    multiplier: Floats  # exp(η·z)

    def __getitem__(self, rows: Any) -> Departure:
        return Departure(self.min_age, self.draws[rows], self.multiplier[rows])

    def curves(self, ages: Floats) -> tuple[Floats, Floats]:
        """Return ln Q and q/Q, with a row for each draw, at ages since birth in any order."""
        order = np.argsort(ages)
        order = order[ages[order] > self.min_age]
        both = np.zeros((2, np.size(self.multiplier), len(ages)))
        if len(order):
            found = curve_rows(tabulate_leaving, ages[order] - self.min_age, self.draws, 3)
            both[:, :, order] = found[:2] * np.reshape(self.multiplier, (-1, 1))
        return both[0], both[1]
