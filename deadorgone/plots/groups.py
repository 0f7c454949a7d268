"""Which animals a fit with covariates is drawn for: the arguments `by` and `at`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.errors import InputError
from deadorgone.model.definitions import BOTH
from deadorgone.model.posterior import At
from deadorgone.plots.series import DASHES, Series
from deadorgone.results.covariate_cautions import check_at
from deadorgone.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILLION,
    shortened,
    wrapped_label,
)

_COLOURS = (GREEN, PURPLE, ORANGE, SKY, GREY, BLUE, VERMILLION)  # those of the sexes come last
_PERCENTILES = (10, 50, 90)
_FEW_VALUES = 4  # a number with no more is drawn at each
_NAMED = 4  # covariates in a legend


def by_group(series: list[Series], kind: str, by: str | None, at: At) -> tuple[list[Series], str]:
    """Give each series its covariates, repeating it for each value of `by`.

    `kind` is "mortality", "leaving" or "either": the covariates that change the curve. Also
    return a title for the legend, which says at what values the others are held.
    """
    series = [replace(one, at={**one.at, **_checked(one, at)}) for one in series]
    if by is not None and by in (at or {}):
        raise InputError(f"{by!r} is in both `by` and `at`. Keep it in one.")
    whose = ""
    if by is not None and by != "sex":  # the sexes are drawn apart in any case
        values, whose = _values(series, kind, by), series[0].label * (len(series) == 1)
        series = [
            replace(
                one,
                at={**one.at, by: value},
                label=_in_words({by: value}) + (f", {_lowered(one.label)}" * (len(series) > 1)),
                color=_COLOURS[group],
                dashes=DASHES[(place if len(series) > 1 else group) % len(DASHES)],
            )
            for place, one in enumerate(series)
            for group, value in enumerate(values)
            if _has(one, by, value)
        ]
    held = [_held(one, kind, by) for one in series]
    common = {c: v for c, v in held[0].items() if all(own.get(c) == v for own in held)}
    # Each population and fit has a reference of its own, so overlaid curves may differ in it.
    apart = [_in_words({c: v for c, v in own.items() if c not in common}) for own in held]
    series = [
        replace(one, label=f"{one.label} ({own})") if own else one
        for one, own in zip(series, apart, strict=True)
    ]
    words = _in_words(common)
    if len(common) > _NAMED:
        words = _in_words({c: v for c, v in common.items() if c in series[0].at})
        words = f"{words},\nthe rest at their reference" if words else "the reference animal"
    return series, (f"{whose}, {words}" if whose else f"For {words}") if words else whose


def _number_text(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _checked(series: Series, at: At) -> dict[str, Any]:
    check_at(series.run.posterior, at)
    values = series.run.posterior.effects.at(at)
    if "sex" in (at or {}):
        raise InputError(f"Choose a sex with sex={values['sex'][0]!r}, and not with `at`.")
    return {column: values[column][0] for column in at or {}}


def _columns(series: Series, kind: str) -> list[str]:
    columns = series.run.posterior.effects.columns
    return list(
        dict.fromkeys(c for own in columns if kind in (own, "either") for c in columns[own])
    )


def _values(series: list[Series], kind: str, by: str) -> list[Any]:
    """Return the same values for every series, so that their curves can be compared."""
    for one in series:
        if by not in (columns := _columns(one, kind)):
            which = "covariates" if kind == "either" else f"{kind}_covariates"
            raise InputError(
                f"by={by!r} is not among the fit's {which} "
                f"({', '.join(map(repr, columns)) or 'none'}), so every group would have the same "
                "curve. Choose one of those, or add it to the model and fit again."
            )
    posteriors = [run.posterior for run in dict.fromkeys(one.run for one in series)]
    levels = list(dict.fromkeys(v for p in posteriors for v in p.effects.covariates[by].levels))
    if len(levels) > len(_COLOURS):
        raise InputError(
            f"{by!r} has {len(levels)} levels, too many for one plot. Draw a few with "
            f"at={{{by!r}: {levels[0]!r}}} and ax=, or all with plots.hazard_ratios."
        )
    if levels:
        return levels
    numbers = pd.concat([p.records[by] for p in posteriors]).to_numpy(dtype=float)
    if len(distinct := np.unique(numbers)) <= _FEW_VALUES:
        return distinct.tolist()
    picked = np.percentile(numbers, _PERCENTILES, method="nearest")
    if not np.ptp(picked):  # nearly all have one value
        picked = distinct[[0, -1]]
    return np.unique(picked.round(-int(np.floor(np.log10(np.ptp(picked) / 10))))).tolist()


def _has(series: Series, by: str, value: Any) -> bool:
    levels = series.run.posterior.effects.covariates[by].levels
    return not levels or value in levels


def _held(series: Series, kind: str, by: str | None) -> dict[str, str]:
    values = series.run.posterior.effects.reference | dict(series.at)
    named = (by, "sex") if series.own_sex != BOTH else (by,)  # by the series' own label
    return {c: _number_text(values[c]) for c in _columns(series, kind) if c not in named}


def _in_words(values: Mapping[str, Any]) -> str:
    pairs = [f"{shortened(c, 20)} {shortened(_number_text(v), 20)}" for c, v in values.items()]
    return wrapped_label(", ".join(pairs), 36, 2 * len(values) + 1)


def _lowered(label: str) -> str:
    return label.lower() if label in ("Females", "Males", "Both sexes") else label
