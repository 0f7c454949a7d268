"""The Siler hazard and its integral. Here x is the age since the model's start age.

The nested hazards are Siler hazards with a term switched off: a0 = −∞, c = 0 or b0 = −∞.
Everything else sees mortality only through `tabulate_mortality`, so a new hazard goes here.
"""

import numpy as np

from deadorgone._jit import Floats, inline_kernel, kernel
from deadorgone.model.vector_maths import exp, exprel


@inline_kernel
def hazard(x: float, a0: float, a1: float, c: float, b0: float, b1: float) -> float:
    """Return the Siler hazard μ(x), equation (3) of Barthold et al. (2016)."""
    return exp(a0) * exp(-a1 * x) + c + exp(b0) * exp(b1 * x)


@inline_kernel
def cumulative_hazard(x: float, a0: float, a1: float, c: float, b0: float, b1: float) -> float:
    """Return H(x), the integral of the hazard from 0 to x in equation (2a): S = exp(−H)."""
    # exprel(u) = (e^u − 1)/u stays accurate as a1 or b1 nears 0.
    return exp(a0) * x * exprel(-a1 * x) + c * x + exp(b0) * x * exprel(b1 * x)


@kernel
def tabulate_mortality(x: Floats, mortality: Floats, mu: Floats, cumulative: Floats) -> None:
    """Fill `mu` and `cumulative` with μ and H at each x, for mortality = (a0, a1, c, b0, b1)."""
    a0, a1, c, b0, b1 = mortality[0], mortality[1], mortality[2], mortality[3], mortality[4]
    for i in range(x.size):
        age = x[i]
        mu[i] = hazard(age, a0, a1, c, b0, b1)
        cumulative[i] = cumulative_hazard(age, a0, a1, c, b0, b1)


def mortality_curves(x: Floats, draws: Floats) -> tuple[Floats, Floats]:
    """Return μ and H, with a row for each draw of (a0, a1, c, b0, b1) and a column for each x.

    `x` is one row of ages for all the draws, or a row for each.
    """
    draws = np.array(draws, dtype=float, order="C", ndmin=2)
    x = np.array(np.broadcast_to(x, (len(draws), np.shape(x)[-1])), dtype=float, order="C")
    mu, cumulative = np.empty_like(x), np.empty_like(x)
    _tabulate_rows(x, draws, mu, cumulative)
    return mu, cumulative


@kernel
def _tabulate_rows(x: Floats, draws: Floats, mu: Floats, cumulative: Floats) -> None:
    for row in range(len(draws)):
        tabulate_mortality(x[row], draws[row], mu[row], cumulative[row])
