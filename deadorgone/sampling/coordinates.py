"""The coordinates z in which the default sampler moves, where the posterior is nearer normal."""

import math
from typing import Any

import numpy as np

from deadorgone._jit import Floats, Ints, kernel
from deadorgone.model.columns import NAMES
from deadorgone.model.distributions import LOG_NORMAL
from deadorgone.model.posterior import Posterior

# ROOT is for a positive parameter whose prior allows 0, such as c. A logarithm would stretch
# "c is about 0" into a long tail, and bend the ridge on which c trades off against a0 and b0.
# OLD_AGE is for b0, whose coordinate is b0 + b1·T. The records fix the senescent hazard at an
# old age T far better than at birth, and this straightens the ridge between b0 and ln b1.
PLAIN, LOG, ROOT, LOGIT, OLD_AGE = range(5)


def scales_of(slots: Any) -> Ints:
    """Choose each parameter's scale from its range and its prior."""
    cases = {
        LOGIT: np.isfinite(slots["upper"]),
        LOG: slots["family"] == LOG_NORMAL,
        ROOT: np.isfinite(slots["lower"]),
        OLD_AGE: slots["column"] == NAMES.index("b0"),
    }
    return np.select(list(cases.values()), list(cases), PLAIN).astype(np.int64)


@kernel
def fill_values(z: Floats, slots: Any, scales: Ints, old_age: float, values: Floats) -> float:
    """Fill in the parameters' values at z, and return the log of the Jacobian."""
    log_jacobian = 0.0
    for j in range(z.size - 1, -1, -1):  # backwards, so that b1 is ready for b0
        if scales[j] == LOG:
            values[j] = math.exp(z[j])
            log_jacobian += z[j]
        elif scales[j] == ROOT:
            values[j] = z[j] * z[j]
            log_jacobian += math.log(2.0 * z[j]) if z[j] > 0.0 else -math.inf
        elif scales[j] == LOGIT:
            share = 1.0 / (1.0 + math.exp(-z[j]))
            values[j] = slots[j].lower + (slots[j].upper - slots[j].lower) * share
            log_jacobian += math.log(share * (1.0 - share))
        else:
            values[j] = z[j] - (values[j + 1] * old_age if scales[j] == OLD_AGE else 0.0)
    return log_jacobian


@kernel
def _fill_rows(points: Floats, slots: Any, scales: Ints, old_age: float, values: Floats) -> None:
    for row in range(len(points)):
        fill_values(points[row], slots, scales, old_age, values[row])


def old_age_of(posterior: Posterior) -> float:
    """Return the age T since the start age that 95% of the records end by."""
    return float(np.quantile(posterior.records["last_age"], 0.95)) - posterior.model.start_age


def to_values(points: Floats, posterior: Posterior) -> Floats:
    """Return the parameter values at coordinates, which run along the last axis."""
    slots = posterior.slots
    rows = np.array(points, order="C").reshape(-1, len(slots))
    values = np.empty_like(rows)
    _fill_rows(rows, slots, scales_of(slots), old_age_of(posterior), values)
    return values.reshape(points.shape)


def to_coordinates(values: Floats, posterior: Posterior) -> Floats:
    """Return z for parameter values: the inverse of `to_values`."""
    slots = posterior.slots
    with np.errstate(all="ignore"):
        odds = (values - slots["lower"]) / (slots["upper"] - values)
        in_old_age = values + np.roll(values, -1, axis=-1) * old_age_of(posterior)
        choices = [values, np.log(values), np.sqrt(values), np.log(odds), in_old_age]
    return np.ascontiguousarray(np.choose(scales_of(slots), choices))
