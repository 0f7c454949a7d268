"""A hazard that is constant within each age class."""

import math
from collections.abc import Sequence

from deadorgone._jit import Floats, kernel
from deadorgone.model.definitions import POSITIVE, Definition
from deadorgone.model.distributions import LogNormal
from deadorgone.model.hazards.shapes import Hazard


def class_rate(number: int) -> Definition:
    """Define the hazard of one age class, counting from 0."""
    return Definition(
        f"m{number}",
        f"Risk in age class {number + 1} (per {{one}})",
        POSITIVE,
        lambda span: LogNormal(math.log(2 / span), 1.5),
    )


@kernel
def tabulate_piecewise(x: Floats, given: Floats, out: Floats) -> None:
    """Given each class's rate and then the breaks. A break belongs to the class below it."""
    classes = (given.size + 1) // 2
    mu, cumulative = out[0], out[1]
    for i in range(x.size):
        mu[i], cumulative[i] = given[0], given[0] * x[i]
    spent, begins = 0.0, 0.0
    for k in range(1, classes):
        spent += given[k - 1] * (given[classes + k - 1] - begins)
        rate, begins = given[k], given[classes + k - 1]
        for i in range(x.size):
            mu[i] = rate if x[i] > begins else mu[i]
            cumulative[i] = spent + rate * (x[i] - begins) if x[i] > begins else cumulative[i]


def with_breaks(breaks: Sequence[float]) -> Hazard:
    """Return the hazard whose classes meet at these x."""
    return Hazard(tabulate_piecewise, tuple(map(class_rate, range(len(breaks) + 1))), tuple(breaks))
