"""The Weibull hazard, which rises or falls as a power of age."""

import math

from deadorgone._jit import Floats, kernel
from deadorgone.model.definitions import POSITIVE, Definition
from deadorgone.model.distributions import LogNormal
from deadorgone.model.hazards.shapes import EARLY, Hazard, early_cumulative, early_hazard
from deadorgone.model.vector_maths import exp, log

WEIBULL = (
    Definition(
        "weibull_shape",
        "Weibull shape: the risk rises with age above 1, and falls below it",
        POSITIVE,
        lambda _: LogNormal(math.log(1.5), 0.7),
    ),
    Definition(
        "weibull_rate",
        "Weibull rate: larger means shorter lives (per {one})",
        POSITIVE,
        lambda span: LogNormal(math.log(1.5 / span), 1),
    ),
)


@kernel
def tabulate_weibull(x: Floats, given: Floats, out: Floats) -> None:
    """H = (λ·x)^k and μ = k·H/x, each with the early terms added."""
    a0, a1, c, k, rate = given[0], given[1], given[2], given[3], given[4]
    at_zero = k * rate * 0.0 ** (k - 1.0) if k >= 1.0 else math.inf
    mu, cumulative = out[0], out[1]
    for i in range(x.size):
        age = x[i]
        power = exp(k * log(rate * age))
        mu[i] = early_hazard(age, a0, a1, c) + (k * power / age if age > 0.0 else at_zero)
        cumulative[i] = early_cumulative(age, a0, a1, c) + power


BATHTUB = Hazard(tabulate_weibull, EARLY + WEIBULL)
