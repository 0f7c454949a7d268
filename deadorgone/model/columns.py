"""The parameters' names, and their places in the table θ that the kernels read.

θ has a row for each sex and a column for each name.
"""

import math

import numpy as np

from deadorgone._jit import Floats, kernel

SEXES = ("female", "male")
FEMALE, MALE = 0, 1

_REAL, _POSITIVE, _CHANCE = (-math.inf, math.inf), (0.0, math.inf), (0.0, 1.0)

# name: (range, value when the model does not estimate it). NaN switches a chance off.
_COLUMNS = {
    "a0": (_REAL, -math.inf),
    "a1": (_POSITIVE, 0.0),
    "c": (_POSITIVE, 0.0),
    "b0": (_REAL, -math.inf),
    "b1": (_POSITIVE, 0.0),
    "dispersal_shape": (_POSITIVE, 1.0),
    "dispersal_rate": (_POSITIVE, 1.0),
    "stay": (_CHANCE, 0.0),
    "dispersal_delay": (_POSITIVE, math.nan),
    "secondary_shape": (_POSITIVE, 1.0),
    "secondary_rate": (_POSITIVE, 1.0),
    "secondary_stay": (_CHANCE, 0.0),
    "secondary_delay": (_POSITIVE, math.nan),
    "recovery": (_CHANCE, math.nan),
    "tracked": (_CHANCE, math.nan),
    "flag_if_left": (_CHANCE, math.nan),
    "flag_if_died": (_CHANCE, math.nan),
}
NAMES = tuple(_COLUMNS)
RANGES = {name: limits for name, (limits, _) in _COLUMNS.items()}
_UNUSED = np.array([[value for _, value in _COLUMNS.values()]] * 2)

# Each way of leaving has four columns from its first: shape, rate, stay and mean delay.
NATAL, SECONDARY = NAMES.index("dispersal_shape"), NAMES.index("secondary_shape")
RECOVERY, TRACKED = NAMES.index("recovery"), NAMES.index("tracked")
FLAG_IF_LEFT, FLAG_IF_DIED = NAMES.index("flag_if_left"), NAMES.index("flag_if_died")


def empty_theta() -> Floats:
    """Return θ with every part of the model switched off."""
    return _UNUSED.copy()


@kernel
def set_parameter(theta: Floats, sex: int, column: int, value: float) -> None:
    """Set one entry of θ. Where the mean delay is the free parameter, the rate follows it."""
    theta[sex, column] = value
    for first in (NATAL, SECONDARY):
        if not math.isnan(theta[sex, first + 3]):
            theta[sex, first + 1] = theta[sex, first] / theta[sex, first + 3]
