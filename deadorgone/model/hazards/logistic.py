"""The logistic hazard: Gompertz ageing that levels off at b1/b2."""

from deadorgone._jit import Floats, kernel
from deadorgone.model.definitions import POSITIVE, Definition
from deadorgone.model.distributions import HalfNormal
from deadorgone.model.hazards.shapes import EARLY, Hazard, early_cumulative, early_hazard
from deadorgone.model.hazards.siler import GOMPERTZ
from deadorgone.model.vector_maths import exp, exprel, log

B2 = Definition(
    "b2", "How soon the risk from ageing levels off: 0 is never", POSITIVE, lambda _: HalfNormal(1)
)
_LEVEL = 300.0  # once b1·x is past this, μ has levelled off, and e^(b1·x) would soon overflow


@kernel
def tabulate_logistic(x: Floats, given: Floats, out: Floats) -> None:
    """μ = e^(b0 + b1·x)/(1 + b2·A) and H = ln(1 + b2·A)/b2, where A is the Gompertz H."""
    a0, a1, c, b0, b1, b2 = given[0], given[1], given[2], given[3], given[4], given[5]
    mu, cumulative = out[0], out[1]
    for i in range(x.size):
        age = x[i]
        rising = min(age, _LEVEL / b1)
        gompertz = exp(b0) * rising * exprel(b1 * rising)
        damping = 1.0 + b2 * gompertz
        ageing = exp(b0) * exp(b1 * rising) / damping
        # Dividing by damping − 1, and not by b2·A, cancels the rounding as b2 nears 0.
        damped = gompertz * log(damping) / (damping - 1.0) if damping > 1.0 else gompertz
        mu[i] = early_hazard(age, a0, a1, c) + ageing
        cumulative[i] = early_cumulative(age, a0, a1, c) + damped + ageing * (age - rising)


BATHTUB = Hazard(tabulate_logistic, (*EARLY, *GOMPERTZ, B2))
