"""The Siler hazard, equation (3) of Barthold et al. (2016): Gompertz ageing in a bathtub."""

import math

from deadorgone._jit import Floats, kernel
from deadorgone.model.definitions import POSITIVE, REAL, Definition
from deadorgone.model.distributions import LogNormal, Normal
from deadorgone.model.hazards.shapes import EARLY, Hazard, early_cumulative, early_hazard
from deadorgone.model.vector_maths import exp, exprel

GOMPERTZ = (
    Definition(
        "b0",
        "Log of the risk from ageing at the start age",
        REAL,
        lambda span: Normal(-1.5 - math.log(span), 1.5),
        published=Normal(-4, 0.5),
        absent=-math.inf,
        slope="b1",
    ),
    Definition(
        "b1",
        "How fast the risk from ageing rises (per {one})",
        POSITIVE,
        lambda span: LogNormal(math.log(3 / span), 0.5),
        published=Normal(0.01, 0.25),
        absent=0.0,
    ),
)


@kernel
def tabulate_siler(x: Floats, given: Floats, out: Floats) -> None:
    """μ = exp(a0 − a1·x) + c + exp(b0 + b1·x), and its integral H in equation (2a)."""
    a0, a1, c, b0, b1 = given[0], given[1], given[2], given[3], given[4]
    mu, cumulative = out[0], out[1]
    for i in range(x.size):
        age = x[i]
        mu[i] = early_hazard(age, a0, a1, c) + exp(b0) * exp(b1 * age)
        cumulative[i] = early_cumulative(age, a0, a1, c) + exp(b0) * age * exprel(b1 * age)


SILER = Hazard(tabulate_siler, EARLY + GOMPERTZ)
