"""Differences between the sexes and between populations, and the rate of ageing."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.errors import DataWarning
from deadorgone.model.definitions import BOTH, SEXES
from deadorgone.model.posterior import At
from deadorgone.results.checks import Headline, headline_of, values_in_words
from deadorgone.results.checks.watched import ages_watched
from deadorgone.results.contents import Contents
from deadorgone.results.run import Run
from deadorgone.results.summaries import describe, refuse_unreachable

_SHARES = (0.1, 0.4, 0.7)  # of the way through the ages that were watched
_COLUMNS = ["between", "population", "sex", "first", "second", "measure", "age", "age_to"]
_COLUMNS += ["mean", "sd", "lower", "upper", "p_positive", "watched", "at"]


class Group(NamedTuple):
    """One sex of one population, with some values of the covariates."""

    run: Run
    sex: str
    at: tuple[tuple[str, Any], ...]


def contrast_table(
    contents: Contents, ages: Floats | None, level: float, at: At = None
) -> pd.DataFrame:
    """Return the table of `Fit.contrasts`."""
    ages, start = _telling_ages(contents) if ages is None else ages, contents.model.start_age

    @cache
    def lived(group: Group, headline: Headline) -> Floats:
        return headline.draws(group.run, group.sex, dict(group.at))

    @cache
    def log_hazards(group: Group) -> Floats:
        refuse_unreachable(group.run, group.sex, ages)
        with np.errstate(divide="ignore"):
            return np.log(group.run.mortality(group.sex, dict(group.at)).curves(ages - start)[0].T)

    rows = []
    for labels, pair in _pairs(contents, at):
        lives = [headline_of(group.run, group.sex) for group in pair]
        whole = Headline(start, np.inf)
        shared = Headline(max(h.age_from for h in lives), min(h.age_to for h in lives))
        aged = all(_has_ages(group.run, group.sex) for group in pair)
        found = [
            (h.measure, *h, aged and h == shared, [lived(group, h) for group in pair])
            for h in dict.fromkeys([whole, shared])
            if h.age_from < h.age_to
        ]
        for age, *draws in zip(ages, *map(log_hazards, pair), strict=True):
            seen = all(_was_watched(group.run, group.sex, age) for group in pair)
            found.append(("log_hazard", age, np.nan, seen, draws))
        for measure, age, age_to, watched, (first, second) in found:
            with np.errstate(invalid="ignore"):
                difference = _with_sign(first - second, level)
            where = {"measure": measure, "age": age, "age_to": age_to, "watched": watched}
            rows.append(labels | where | difference)
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"watched": bool})


def ageing_table(contents: Contents, ages: Floats | None, level: float) -> pd.DataFrame:
    """Return the table of `Fit.ageing_rate`. It looks back: a break is in the class below."""
    ages, rows = _telling_ages(contents) if ages is None else ages, []
    for population, run in contents.runs.items():
        step = 1e-7 * run.posterior.span
        x = np.maximum(ages - contents.model.start_age, step)
        for sex in run.posterior.sexes:
            refuse_unreachable(run, sex, ages)
            before, after = (run.mortality(sex).curves(own)[0].T for own in (x - step, x))
            with np.errstate(divide="ignore", invalid="ignore"):
                rows += [
                    {"population": population, "sex": sex, "age": age}
                    | _with_sign(rates, level)
                    | {"watched": _was_watched(run, sex, age)}
                    for age, rates in zip(ages, np.log(after / before) / step, strict=True)
                ]
    return pd.DataFrame(rows)


def _with_sign(draws: Floats, level: float) -> dict[str, Any]:
    positive = np.nan if np.isnan(draws).any() else (draws > 0).mean()
    return describe(draws, level) | {"p_positive": positive}


def _pairs(contents: Contents, at: At) -> Iterator[tuple[dict[str, Any], list[Group]]]:
    """Yield each pair of groups to compare, with its labels."""
    runs, columns = contents.runs, contents.model.mortality_covariates
    own = {
        name: {c: v for c, (v,) in run.posterior.effects.at(at).items() if c in columns}
        for name, run in runs.items()
    }

    def group(population: str, sex: str, values: dict[str, Any]) -> Group:
        if contents.model.pool_sexes:  # the sexes then differ only through a covariate
            sex, values = BOTH, values | ({"sex": sex} if "sex" in columns else {})
        return Group(runs[population], sex, tuple(values.items()))

    def sexes(population: str) -> tuple[str, ...]:
        return SEXES if "sex" in columns else runs[population].posterior.sexes

    def labels(between: str, pair: tuple[str, ...], values: dict[str, Any]) -> dict[str, Any]:
        at = values_in_words({c: v for c, v in values.items() if c != "sex"})
        return {"between": between, "first": pair[0], "second": pair[1], "at": at}

    for name in (name for name in runs if len(sexes(name)) == 2):
        words = labels("sexes", SEXES, own[name]) | {"population": name}
        yield words, [group(name, sex, own[name]) for sex in SEXES]
    for pair in combinations(runs, 2):
        if (values := _shared_values(runs, own, pair)) is not None:
            for sex in (sex for sex in sexes(pair[0]) if sex in sexes(pair[1])):
                words = labels("populations", pair, values) | {"sex": sex}
                yield words, [group(name, sex, values) for name in pair]


def _shared_values(
    runs: dict[str, Run], own: dict[str, dict[str, Any]], pair: tuple[str, str]
) -> dict[str, Any] | None:
    """Choose covariates that both populations have, since each has a reference of its own."""
    values: dict[str, Any] = {}
    for column, preferred in own[pair[0]].items():
        first, second = (runs[name].posterior.effects.covariates[column].levels for name in pair)
        if not (first or second):
            values[column] = float(np.mean([own[name][column] for name in pair]))
        elif shared := [
            level for level in (preferred, *first) if level in first and level in second
        ]:
            values[column] = shared[0]
        else:
            warnings.warn(
                f"Populations {pair[0]!r} and {pair[1]!r} share no value of {column!r}, so they "
                "are not compared. To compare them, fit without that covariate.",
                DataWarning,
                stacklevel=5,
            )
            return None
    return values


def _limits(run: Run, sex: str) -> tuple[float, float]:
    start, watched = run.posterior.model.start_age, ages_watched(run, sex)
    return (watched.youngest, watched.oldest) if watched else (start, start + run.posterior.span)


def _was_watched(run: Run, sex: str, age: float) -> bool:
    youngest, oldest = _limits(run, sex)
    flat = run.posterior.model.hazard == "constant"
    return flat or (_has_ages(run, sex) and bool(youngest <= age <= oldest))


def _has_ages(run: Run, sex: str) -> bool:
    """Say whether any animal is of known age, or the hazard needs none."""
    return run.posterior.model.hazard == "constant" or ages_watched(run, sex) is not None


def _telling_ages(contents: Contents) -> Floats:
    """Return round ages, early, middling and late among those at which every group was watched."""
    limits = [_limits(run, sex) for run in contents.runs.values() for sex in run.posterior.sexes]
    youngest, oldest = np.array(limits).T
    low, high = youngest.max(), oldest.min()
    if low >= high:
        low, high = youngest.min(), oldest.max()

    step = 10.0 ** np.ceil(np.log10((high - low) / 50))
    shares = _SHARES[:1] if contents.model.hazard == "constant" else _SHARES
    ages = np.round(np.round((low + (high - low) * np.array(shares)) / step) * step, 12)
    return np.unique(np.where(ages > low, ages, np.round(ages + step, 12)))
