"""The coordinates z in which the default sampler moves, where the posterior is nearer normal."""

import math
from typing import Any

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.model.distributions import LOG_NORMAL
from deadorgone.model.parameters import SLOT, slots_of
from deadorgone.model.posterior import Posterior

# ROOT is for a positive parameter whose prior allows 0, such as c. A logarithm would stretch
# "c is about 0" into a long tail, and bend the ridge on which c trades off against a0 and b0.
PLAIN, LOG, ROOT, LOGIT = range(4)

# A PLAIN coordinate is (value + lean·next value)/unit. For b0 that is b0 + b1·T: the records fix
# the senescent hazard at an old age T far better than at birth, and this straightens the ridge.
AXIS = np.dtype([*SLOT.descr, ("scale", np.int64), ("unit", np.float64), ("lean", np.float64)])


def axes_of(posterior: Posterior) -> Any:
    """Return an `AXIS` for each parameter, with a scale chosen from its range and its prior."""
    slots = slots_of(posterior.parameters)
    axes = np.zeros(len(slots), dtype=AXIS)
    for name in SLOT.names or ():
        axes[name] = slots[name]
    cases = {
        LOGIT: np.isfinite(slots["upper"]),
        LOG: slots["family"] == LOG_NORMAL,
        ROOT: np.isfinite(slots["lower"]),
    }
    axes["scale"] = np.select(list(cases.values()), list(cases), PLAIN)
    axes["unit"] = [parameter.unit for parameter in posterior.parameters]
    axes["lean"] = [posterior.watched_span * bool(p.slope) for p in posterior.parameters]
    return axes


@kernel
def fill_values(z: Floats, axes: Any, values: Floats) -> float:
    """Fill in the parameters' values at z, and return the log of the Jacobian."""
    log_jacobian = 0.0
    for j in range(z.size - 1, -1, -1):  # backwards, so that b1 is ready for b0
        axis = axes[j]
        if axis.scale == LOG:
            values[j] = math.exp(z[j])
            log_jacobian += z[j]
        elif axis.scale == ROOT:
            values[j] = z[j] * z[j]
            log_jacobian += math.log(2.0 * z[j]) if z[j] > 0.0 else -math.inf
        elif axis.scale == LOGIT:
            share = 1.0 / (1.0 + math.exp(-z[j]))
            values[j] = axis.lower + (axis.upper - axis.lower) * share
            log_jacobian += math.log(share * (1.0 - share)) if 0.0 < share < 1.0 else -math.inf
        else:
            values[j] = z[j] * axis.unit - (values[j + 1] * axis.lean if axis.lean else 0.0)
    return log_jacobian


@kernel
def _fill_rows(points: Floats, axes: Any, values: Floats) -> None:
    for row in range(len(points)):
        fill_values(points[row], axes, values[row])


def to_values(points: Floats, posterior: Posterior) -> Floats:
    """Return the parameter values at coordinates, which run along the last axis."""
    rows = np.array(points, order="C").reshape(-1, len(posterior.parameters))
    values = np.empty_like(rows)
    _fill_rows(rows, axes_of(posterior), values)
    return values.reshape(points.shape)


def to_coordinates(values: Floats, posterior: Posterior) -> Floats:
    """Return z for parameter values: the inverse of `to_values`."""
    axes = axes_of(posterior)
    with np.errstate(all="ignore"):
        odds = (values - axes["lower"]) / (axes["upper"] - values)
        plain = (values + np.roll(values, -1, axis=-1) * axes["lean"]) / axes["unit"]
        choices = [plain, np.log(values), np.sqrt(values), np.log(odds)]
    return np.ascontiguousarray(np.choose(axes["scale"], choices))
