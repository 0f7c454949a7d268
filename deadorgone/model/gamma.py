"""The gamma distribution's density and upper tail, for a sorted run of delays.

numba cannot cache code that calls SciPy's incomplete gamma function, and a call for each age
would take most of the likelihood's time. Here the loop over ages is innermost, so it vectorises.
"""

import math

from deadorgone._jit import Floats, kernel
from deadorgone.model.vector_maths import exp, log

_FRACTION_DEPTH = 24
_RUN = 512  # delays at a time: they stay in the cache, and the short ones need fewer terms
_MOST_SERIES_TERMS = 20_000  # enough for a shape of a million


@kernel
def tabulate_gamma(
    delays: Floats, shape: float, rate: float, log_density: Floats, log_tail: Floats
) -> None:
    """Fill in ln g and ln(1 − G) of equation (4), for positive delays in rising order."""
    constant = shape * math.log(rate) - math.lgamma(shape)
    for i in range(delays.size):
        log_density[i] = constant + (shape - 1.0) * log(delays[i]) - rate * delays[i]

    # Beyond about three standard deviations, subtracting G from 1 would lose digits.
    far = (shape + 3.0 * math.sqrt(shape) + 4.0) / rate
    split = delays.size
    while split > 0 and delays[split - 1] > far:
        split -= 1
    for first in range(0, split, _RUN):
        end = min(first + _RUN, split)
        _tail_by_series(delays[first:end], shape, rate, log_density[first:end], log_tail[first:end])
    _tail_by_fraction(delays[split:], shape, rate, log_density[split:], log_tail[split:])


@kernel
def _tail_by_series(
    delays: Floats, shape: float, rate: float, log_density: Floats, out: Floats
) -> None:
    """G = g·(delay/shape)·(1 + z/(shape + 1)·(1 + z/(shape + 2)·(…))), with z = rate·delay."""
    if delays.size == 0:
        return
    terms, term, total = 0, 1.0, 1.0
    while term > 1e-15 * total and terms < _MOST_SERIES_TERMS:
        terms += 1
        term *= rate * delays[-1] / (shape + terms)
        total += term
    for i in range(delays.size):
        out[i] = 1.0
    for n in range(terms + terms % 2, 0, -2):
        inner, outer = rate / (shape + n), rate / (shape + n - 1)
        for i in range(delays.size):
            out[i] = 1.0 + outer * delays[i] * (1.0 + inner * delays[i] * out[i])
    for i in range(delays.size):
        out[i] = log(1.0 - exp(log_density[i]) * delays[i] / shape * out[i])


@kernel
def _tail_by_fraction(
    delays: Floats, shape: float, rate: float, log_density: Floats, out: Floats
) -> None:
    """1 − G = g·delay / (Legendre's continued fraction), evaluated from the bottom up."""
    for i in range(delays.size):
        out[i] = rate * delays[i] + 2 * _FRACTION_DEPTH + 1 - shape
    for n in range(_FRACTION_DEPTH, 0, -1):
        for i in range(delays.size):
            out[i] = rate * delays[i] + (2 * n - 1 - shape) - n * (n - shape) / out[i]
    for i in range(delays.size):
        out[i] = log_density[i] + log(delays[i] / out[i])
