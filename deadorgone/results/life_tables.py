"""The fitted life table, with the numbers at risk that stand behind each row."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.model.mortality import Mortality
from deadorgone.model.posterior import At
from deadorgone.results.checks.evidence import completed_records
from deadorgone.results.run import Run
from deadorgone.results.summaries import describe, lifetime, refuse_unreachable

_MOST_ROWS, _FEWEST_ROWS = 50, 3
_COMPLETIONS = 20
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_STRETCHES: WeakKeyDictionary[Run, dict[str, Floats]] = WeakKeyDictionary()


def life_table(run: Run, ages: Floats | None, level: float, at: At = None) -> pd.DataFrame:
    """Return l, q, p and e for each sex. The last age class is as wide as the one before it."""
    start, tables = run.posterior.model.start_age, []
    for sex in run.posterior.sexes:
        mortality = run.mortality(sex, at)
        if ages is None:
            edges = _round_ages(start, start + lifetime(mortality)[-1])
        else:
            edges = np.unique(ages)
            edges = np.r_[edges, edges[-1] + (np.diff(edges)[-1] if len(edges) > 1 else 1)]
            refuse_unreachable(run, sex, edges[:-1])
        x = edges - start
        cumulative = mortality.curves(x)[1].T
        p = np.exp(-np.diff(cumulative, axis=0))
        draws = {"l": np.exp(-cumulative[:-1]), "q": 1 - p, "p": p, "e": _life_left(mortality, x)}
        columns = {"sex": sex, "age": edges[:-1], "age_to": edges[1:]}
        columns["at_risk"] = numbers_at_risk(run, sex, edges[:-1])
        for name, values in draws.items():
            band = describe(values, level)
            columns |= {name: band["mean"]}
            columns |= {f"{name}_{side}": band[side] for side in ("lower", "upper")}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def numbers_at_risk(run: Run, sex: str, ages: Floats) -> Floats:
    """Count the animals that were alive, in the area and under watch just after each age.

    An animal whose sex, age or end is unknown counts by its chance, estimated from a few draws.
    """
    if run not in _STRETCHES:
        cohorts = [c for own in completed_records(run, _COMPLETIONS) for c in own]
        _STRETCHES[run] = {
            each: np.sort(
                np.hstack(
                    [np.empty((2, 0)), *([c.entry, c.exit] for c in cohorts if c.sex == each)]
                )
            )
            for each in run.posterior.sexes
        }
    entered, gone = (np.searchsorted(own, ages, side="right") for own in _STRETCHES[run][sex])
    return (entered - gone) / min(_COMPLETIONS, len(run.flat))


def _round_ages(start: float, end: float) -> Floats:
    """Return the start and round ages past it: whole units, unless that gives too few or many."""
    end = end if np.isfinite(end) else start + _MOST_ROWS
    step = 1.0
    if not _FEWEST_ROWS <= end - start <= _MOST_ROWS:
        rough = (end - start) / 20
        steps = 10.0 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
        step = steps[steps >= rough][0]
    first = np.floor(start / step + 1e-9) + 1
    return np.r_[start, np.round(step * np.arange(first, np.floor(end / step) + 2), 12)]


def _life_left(mortality: Mortality, x: Floats) -> Floats:
    """Return e at every x but the last, working back from the oldest: e = L + p·e at the next."""
    x = x[:-1]
    jumps = [jump for jump in mortality.hazard.breaks if x[0] < jump < x[-1]]
    grid = np.unique([*x, *jumps, *np.linspace(x[0], x[-1], 5)])
    roots = (_NODES + 1) / 2  # squared, they crowd the nodes where survival falls fastest
    left = {grid[-1]: mortality.lifespan(grid[-1]).life_expectancy}
    for begin, end in zip(grid[-2::-1], grid[:0:-1], strict=True):
        cumulative = mortality.curves(np.r_[begin, begin + (end - begin) * roots**2, end])[1]
        alive = np.exp(cumulative[:, :1] - cumulative[:, 1:])
        left[begin] = alive[:, :-1] @ ((end - begin) * _WEIGHTS * roots) + alive[:, -1] * left[end]
    return np.array([left[age] for age in x])
