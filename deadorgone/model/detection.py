"""The chance of being seen at a survey, for an animal that is alive and in the area."""

import math

from deadorgone._jit import Floats, kernel
from deadorgone.model.definitions import Definition, chance


def detection(name: str = "detection") -> Definition:
    """Define the chance for all surveys, or for one, as in ``detection:2003``."""
    survey = name.partition(":")[2]
    return chance(name, f"Chance of being seen at {f'survey {survey}' if survey else 'a survey'}")


@kernel
def tabulate_detection(surveys: Floats, p: Floats, out: Floats) -> None:
    """Fill in ln p, ln(1 − p), 1 − p, and the sum of ln(1 − p) over the earlier surveys."""
    earlier = 0.0
    for j in range(p.size):
        out[0, j] = math.log(p[j]) if p[j] > 0.0 else -math.inf
        out[1, j] = math.log1p(-p[j]) if p[j] < 1.0 else -math.inf
        out[2, j], out[3, j] = 1.0 - p[j], earlier
        earlier += max(out[1, j], -700.0)  # finite, so that two sums can be subtracted
