"""The ages at which one sex was watched, and whether they can carry a life expectancy."""

from __future__ import annotations

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.fates import age_errors
from deadorgone.results.checks.evidence import completed_records, rounded, spaced
from deadorgone.results.run import Run

# Gaps after the start age, as shares of life expectancy. Infancy changes too fast for any gap.
_THIN_GAP, _EMPTY_GAP_AT_BIRTH = 0.05, 0.002
# Beyond the oldest ages watched: the share of life expectancy, and of animals. The second holds
# even where a prior scaled to a short study kills the survivors off quickly.
_LIFE_BEYOND, _ALIVE_BEYOND = 0.05, 0.1
_DRAWS = 200


class Watched(NamedTuple):
    """From `youngest` to `oldest` at least `enough` animals were under watch at one age."""

    enough: int
    youngest: float
    oldest: float
    at_start: int
    reach: float  # the age past which almost nobody was watched
    alive_beyond: float
    life_beyond: float
    starts_late: bool

    @property
    def ends_early(self) -> bool:
        """Whether life expectancy rests on ages past the `reach`."""
        return not (self.life_beyond <= _LIFE_BEYOND and self.alive_beyond <= _ALIVE_BEYOND)


_KNOWN: WeakKeyDictionary[Run, dict[str, Watched | None]] = WeakKeyDictionary()


def ages_watched(run: Run, sex: str) -> Watched | None:
    """Describe the watch kept on one sex, or return None if ages cannot describe it.

    An animal of no known age does not count. Under a constant hazard it counts in full, and then
    the ages of the others say nothing of the watch.
    """
    if run not in _KNOWN:
        (cohorts,) = completed_records(run, 1)
        aged, known = np.isfinite(age_errors(run.posterior.animals)[1]), {}
        if run.posterior.model.hazard == "constant" and not aged.all():
            cohorts = []
        for each in run.posterior.sexes:
            own = [
                np.array([c.entry, c.exit])[:, aged[c.animals]] for c in cohorts if c.sex == each
            ]
            entry, last = np.hstack([np.empty((2, 0)), *own])
            lasts = last > entry
            known[each] = _describe(run, each, entry[lasts], last[lasts]) if lasts.any() else None
        _KNOWN[run] = known
    return _KNOWN[run][sex]


def _describe(run: Run, sex: str, entry: Floats, last: Floats) -> Watched:
    start = run.posterior.model.start_age
    ages = np.unique(np.r_[start, entry, last])
    entered, gone = (np.searchsorted(np.sort(age), ages, side="right") for age in (entry, last))
    at_risk = entered - gone  # from each age to the next

    def limits(least: int) -> tuple[float, float]:
        held = np.flatnonzero(at_risk >= least)
        return float(ages[held[0]]), float(ages[held[-1] + 1])

    enough = min(10, math.ceil(at_risk.max() / 20))
    youngest, oldest = limits(enough)
    reach = limits(min(5, math.ceil(at_risk.max() / 200)))[1]

    mortality = run.mortality(sex)[spaced(run, _DRAWS)]
    life = mortality.lifespan().life_expectancy
    alive = np.exp(-mortality.curves(np.array([reach - start]))[1][:, 0])
    with np.errstate(invalid="ignore"):
        beyond = alive * mortality.lifespan(reach - start).life_expectancy / life
    typical = min(float(np.median(life)), reach - start)
    late = youngest - start > _THIN_GAP * typical
    # Entries that thin out towards birth are no gap, but a wall of them at one age is.
    first, tenth = np.sort(entry)[:10][[0, -1]]
    late |= start == 0 and first > max(_EMPTY_GAP_AT_BIRTH * typical, tenth / 2)

    tidy = (
        start if youngest == start else rounded(youngest, 3, np.ceil),
        rounded(oldest, 3, np.floor),
    )
    youngest, oldest = tidy if tidy[0] < tidy[1] else (youngest, oldest)
    shares = float(alive.mean()), float(np.where(alive > 0, np.nan_to_num(beyond, nan=1), 0).mean())
    return Watched(enough, youngest, oldest, int(at_risk[0]), reach, *shares, bool(late))
