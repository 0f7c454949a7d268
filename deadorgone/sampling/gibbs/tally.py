"""Once every animal has a fate and a sex, the likelihood needs only counts at each age.

`count` files one animal's factors. The log-likelihoods then multiply each count by the
logarithm of its factor, so their cost depends on the distinct ages and not on the animals.
"""

from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, inline_kernel, kernel, summing_kernel
from deadorgone.model.columns import NATAL, SECONDARY
from deadorgone.model.hazard import tabulate_mortality
from deadorgone.model.leaving import tabulate_leaving
from deadorgone.model.likelihood import (
    DIED,
    LEFT,
    REPORTS,
    Curves,
    Data,
    log_chance_of_arriving,
    report_chances,
)
from deadorgone.model.vector_maths import log, weighted_sum


class Tally(NamedTuple):
    """The power to which each factor is raised in the likelihood of all the animals."""

    survived: Floats  # S at each of Data.x: exits less entries
    died: Floats  # μ
    stayed: Floats  # Q at each of Data.delays: exits less entries
    left: Floats  # q/Q
    arrived: Floats  # g
    selected: Floats  # 1/∫g·S, by sex
    reported: Floats  # P(report | what happened), by sex


def empty_tally(data: Data) -> Tally:
    """Return the tally of no animals."""
    sizes = [len(data.x)] * 2 + [len(data.delays)] * 3 + [2, (2, REPORTS, 3)]
    return Tally(*(np.zeros(size) for size in sizes))  # type: ignore[call-overload]


@inline_kernel
def count(tally: Tally, term: Any, ending: int, animals: float) -> None:
    """Add animals with this term and ending to the tally. A negative number takes them out."""
    tally.survived[term.exit] += animals
    tally.survived[term.entry] -= animals
    tally.died[term.exit] += animals * (ending == DIED)
    tally.stayed[term.home_to] += animals
    tally.stayed[term.home_from] -= animals
    tally.left[term.home_to] += animals * (ending == LEFT)
    tally.arrived[term.arrival] += animals
    tally.selected[term.sex] += animals * term.selected
    tally.reported[term.sex, term.report, ending] += animals


@kernel
def mortality_log_likelihood(
    theta: Floats, sex: int, data: Data, tally: Tally, curves: Curves
) -> float:
    """Return ln of the product of equation (8) over one sex, without its prior."""
    ages = slice(data.x_starts[sex], data.x_starts[sex + 1])
    mu, cumulative = curves.mu[ages], curves.cumulative[ages]
    tabulate_mortality(data.x[ages], theta[sex], mu, cumulative)
    curves.log_arriving[sex] = log_chance_of_arriving(theta, sex, data)
    return (
        weighted_log_sum(tally.died[ages], mu)
        - weighted_sum(tally.survived[ages], cumulative)  # ln S = −H
        - tally.selected[sex] * curves.log_arriving[sex]
    )


@kernel
def leaving_log_likelihood(
    theta: Floats, sex: int, secondary: bool, data: Data, tally: Tally, curves: Curves
) -> float:
    """Return ln of the product of equation (10) over one sex, without its prior."""
    block = 2 * sex + secondary
    delays = slice(data.delay_starts[block], data.delay_starts[block + 1])
    if delays.start == delays.stop:
        return 0.0
    log_g, log_home = curves.log_g[delays], curves.log_home[delays]
    leaving_hazard = curves.leaving_hazard[delays]
    leaving = theta[sex, SECONDARY if secondary else NATAL :]
    tabulate_leaving(data.delays[delays], leaving, log_g, log_home, leaving_hazard)
    curves.log_arriving[sex] = log_chance_of_arriving(theta, sex, data)
    return (
        weighted_log_sum(tally.left[delays], leaving_hazard)  # a leaver's q is Q · q/Q
        + weighted_sum(tally.stayed[delays], log_home)
        + weighted_sum(tally.arrived[delays], log_g)
        - tally.selected[sex] * curves.log_arriving[sex]
    )


@kernel
def report_log_likelihood(theta: Floats, sex: int, tally: Tally, chances: Floats) -> float:
    """Return ln P(what the field notes report | what happened), over one sex."""
    report_chances(theta[sex], chances[sex])
    total = 0.0
    for report in range(REPORTS):
        total += weighted_log_sum(tally.reported[sex, report], chances[sex, report])
    return total


@summing_kernel
def weighted_log_sum(weights: Floats, values: Floats) -> float:
    """Return Σ weight · ln(value). A value with no weight adds nothing, even if it is 0."""
    total = 0.0
    for i in range(weights.size):
        product = weights[i] * log(values[i])
        total += product if weights[i] != 0.0 else 0.0
    return total
