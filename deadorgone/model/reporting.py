"""What the field notes report of an animal's end, given what happened to it."""

import math

from deadorgone._jit import Floats, kernel
from deadorgone.model.definitions import chance
from deadorgone.model.distributions import Beta

PRESENT, DIED, LEFT = range(3)
ALIVE, DIED_YOUNG, DEAD, DISPERSED, MISSING, MISSING_FLAGGED, MISSING_UNFLAGGED = REPORTS = range(7)

DEFINITIONS = (
    chance("recovery", "Chance that a death past the minimum age is confirmed"),
    chance("tracked", "Chance that a departure is confirmed"),
    chance("flag_if_left", "Chance that the expert flags an animal that left", Beta(8, 2)),
    chance("flag_if_died", "Chance that the expert flags an animal that died", Beta(2, 8)),
)


@kernel
def report_chances(reports: Floats, given: Floats, out: Floats) -> None:
    """Fill in P(report | died) and P(report | left). A chance that is absent counts as 1.

    After the four chances come two weights, for dying and for leaving. Both are 1, except when
    one is set to 0 to find the other's share of a record.
    """
    r, t, flag_if_left, flag_if_died = given[0], given[1], given[2], given[3]
    found, not_found = (1.0, 1.0) if math.isnan(r) else (r, 1.0 - r)
    traced, not_traced = (1.0, 1.0) if math.isnan(t) else (t, 1.0 - t)
    died, left = out[0], out[1]
    died[DIED_YOUNG] = given[4]  # too young to leave, so confirmation tells us nothing
    died[DEAD] = given[4] * found
    left[DISPERSED] = given[5] * traced
    died[MISSING], left[MISSING] = given[4] * not_found, given[5] * not_traced
    died[MISSING_FLAGGED] = died[MISSING] * flag_if_died
    left[MISSING_FLAGGED] = left[MISSING] * flag_if_left
    died[MISSING_UNFLAGGED] = died[MISSING] * (1.0 - flag_if_died)
    left[MISSING_UNFLAGGED] = left[MISSING] * (1.0 - flag_if_left)
