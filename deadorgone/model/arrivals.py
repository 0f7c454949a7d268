"""The chance that a leaver lives to arrive, by which `arrivals="selected"` divides."""

import math

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.model.hazards.siler import tabulate_siler
from deadorgone.model.leaving import shape_and_rate
from deadorgone.model.vector_maths import exp, log

_ARRIVAL_NODES = 128


@kernel
def log_chance_of_arriving(at_alpha: Floats, given: Floats, out: Floats) -> None:
    """ln ∫ g(delay)·S(x at α + delay), given a way of leaving and then a Siler hazard."""
    x_at_alpha, (shape, rate) = at_alpha[0], shape_and_rate(given)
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
    x, weight, cumulative = table[0], table[1], table[3]
    for i in range(_ARRIVAL_NODES):
        stretch = exp(first + i * step)
        log_excess = log(centre) + width * (stretch - 1.0 / stretch) / 2.0
        delay = safe + exp(log_excess)
        log_g = constant + (shape - 1.0) * (log(delay) if safe else log_excess) - rate * delay
        weight[i] = exp(log_g + log_excess) * width * (stretch + 1.0 / stretch) / 2.0 * step
        x[i] = x_at_alpha + delay
    tabulate_siler(x, given[4:], table[2:])
    arrive, leave_late = 0.0, 0.0
    for i in range(_ARRIVAL_NODES):
        arrive += weight[i] * exp(-cumulative[i])
        leave_late += weight[i]
    out[0, 0] = math.log(arrive + (max(1.0 - leave_late, 0.0) if safe else 0.0))
