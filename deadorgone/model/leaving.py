"""Leaving the study area. A delay is an age less the minimum dispersal age α."""

import math

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.model.gamma import tabulate_gamma
from deadorgone.model.hazard import tabulate_mortality
from deadorgone.model.vector_maths import exp, log

_ARRIVAL_NODES = 128


@kernel
def tabulate_leaving(
    delays: Floats, leaving: Floats, log_g: Floats, log_home: Floats, leaving_hazard: Floats
) -> None:
    """Fill in ln g, ln Q and q/Q at each sorted delay, for leaving = (shape, rate, stay).

    Q = stay + (1 − stay)·(1 − G) is the chance of not having left, and q = (1 − stay)·g is
    the density of leaving. With stay = 0 these are equation (4) of Barthold et al. (2016).
    """
    shape, rate, stay = leaving[0], leaving[1], leaving[2]
    tabulate_gamma(delays, shape, rate, log_g, log_home)
    if stay > 0.0:
        for i in range(delays.size):
            log_home[i] = log(stay + (1.0 - stay) * exp(log_home[i]))
    for i in range(delays.size):
        leaving_hazard[i] = (1.0 - stay) * exp(log_g[i] - log_home[i])


@kernel
def chance_of_arriving(mortality: Floats, leaving: Floats, x_at_alpha: float) -> float:
    """Return ∫ g(delay)·S(x_at_alpha + delay): the chance that a leaver lives to arrive."""
    shape, rate = leaving[0], leaving[1]
    # Nobody dies before the start age, so the integral need only cover the delays beyond it.
    safe, sd = max(-x_at_alpha, 0.0), math.sqrt(shape) / rate
    centre = max(shape / rate - safe, sd) if safe else shape / rate
    # The trapezium rule on ln(delay − safe), stretched by sinh, copes with a density that is
    # sharply peaked or is infinite at 0.
    width = 1.0 / math.sqrt((centre / sd) ** 2 + 1.0)
    first = -math.asinh(25.0 / ((1.0 if safe else shape) * width) + 6.0)
    step = (math.asinh(8.0) - first) / (_ARRIVAL_NODES - 1)
    constant = shape * math.log(rate) - math.lgamma(shape)
    table = np.empty((4, _ARRIVAL_NODES))
    x, weight, mu, cumulative = table[0], table[1], table[2], table[3]
    for i in range(_ARRIVAL_NODES):
        stretch = exp(first + i * step)
        log_excess = log(centre) + width * (stretch - 1.0 / stretch) / 2.0
        delay = safe + exp(log_excess)
        log_g = constant + (shape - 1.0) * (log(delay) if safe else log_excess) - rate * delay
        weight[i] = exp(log_g + log_excess) * width * (stretch + 1.0 / stretch) / 2.0 * step
        x[i] = x_at_alpha + delay
    tabulate_mortality(x, mortality, mu, cumulative)
    arrive, leave_late = 0.0, 0.0
    for i in range(_ARRIVAL_NODES):
        arrive += weight[i] * exp(-cumulative[i])
        leave_late += weight[i]
    return arrive + (max(1.0 - leave_late, 0.0) if safe else 0.0)


def leaving_curves(delays: Floats, draws: Floats) -> tuple[Floats, Floats]:
    """Return ln Q and q/Q, with a row for each draw of (shape, rate, stay).

    The delays may be in any order. Both results are 0 where a delay is not positive.
    """
    draws = np.array(draws, dtype=float, order="C", ndmin=2)
    order = np.argsort(delays)
    order = order[delays[order] > 0]
    positive = np.array(delays[order], dtype=float)
    log_home, leaving_hazard = np.zeros((2, len(draws), len(delays)))
    log_g, home_row, hazard_row = np.empty((3, len(order)))
    for row, leaving in enumerate(draws):
        tabulate_leaving(positive, leaving, log_g, home_row, hazard_row)
        log_home[row, order], leaving_hazard[row, order] = home_row, hazard_row
    return log_home, leaving_hazard
