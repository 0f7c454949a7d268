"""The effects of covariates, as factors on the risk of death and on the rate of leaving."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from deadorgone.analysis.fits import checked_level
from deadorgone.errors import InputError
from deadorgone.model.effects import Covariate
from deadorgone.plots.intervals import ABOVE, draw_interval, mark_truth, name_rows
from deadorgone.plots.series import DASHES, EFFECTS, Fits, Series, finish, labelled, series_of
from deadorgone.plots.truth import Truth, true_parameter
from deadorgone.results.summaries import describe
from deadorgone.style import GREY, axes_or_new, shortened, wrapped_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADINGS = {"mortality": "Risk of death", "leaving": "Rate of leaving"}

# What dashes are to a curve: they tell apart the fits or populations of one colour.
_FILLS = [{"fillstyle": fill, "mfcalt": "white"} for fill in ("left", "right", "bottom")]
_FILLS = [{}, {"mfc": "white"}, *_FILLS]


class _Point(NamedTuple):
    series: Series
    name: str
    step: float  # of the covariate, for which the ratio is given


def hazard_ratios(
    fits: Fits,
    population: str | None = None,
    *,
    sex: str | None = None,
    truth: Truth = None,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """Plot the factor by which each covariate multiplies the risk of death, or of first leaving.

    A level is compared with the reference level. A number's factor is for a round step near its
    standard deviation, which the label gives. The point is the posterior median, and an interval
    that crosses 1 leaves the direction of the effect open.
    """
    rows, level = _rows(fits, population, sex), checked_level(level)
    labels = list(dict.fromkeys(p.series.label for points in rows.values() for p in points))
    is_new, ax = ax is None, axes_or_new(ax)
    names: list[str] = []
    headings, named = [], set()
    for (kind, _, words), points in rows.items():
        if _HEADINGS[kind] not in names:
            headings.append(len(names))
            names.append(_HEADINGS[kind])
        for place, (one, name, step) in enumerate(points):
            y = len(names) + min(0.28, 0.7 / len(points)) * (place - (len(points) - 1) / 2)
            draws = step * one.run.reported[name, one.sex].ravel()
            logs = describe(draws, level) | {"mean": np.median(draws)}
            row = {key: np.exp(value) for key, value in logs.items()} | {"sex": one.sex}
            label = None if one.label in named or labels == ["Both sexes"] else one.label
            draw_interval(ax, y, row, one.color, label=label, **_FILLS[DASHES.index(one.dashes)])
            named.add(one.label)
            true = true_parameter(truth, one, name)
            mark_truth(ax, None if true is None else np.exp(step * true), y)
        names.append(wrapped_label(words, 24, 3))
    ax.axvline(1, color=GREY, ls=":", lw=1.2, zorder=1)
    name_rows(ax, names)
    for place in headings:
        ax.get_yticklabels()[place].set_fontweight("bold")
    _ratio_scale(ax)
    if is_new:
        each = max(0.36, 0.13 * max(map(len, rows.values())))
        ax.figure.set_figheight(1.2 + each * len(names))  # type: ignore[union-attr]
    across = 3 if max(map(len, labels)) < 14 else 2 if max(map(len, labels)) < 24 else 1
    return finish(ax, f"Hazard ratio ({100 * level:g}% interval)", "", **ABOVE | {"ncols": across})


def _rows(
    fits: Fits, population: str | None, sex: str | None
) -> dict[tuple[str, str, str], list[_Point]]:
    """Return the points of each row, by its kind, its term and its words."""
    if not any(
        f.model.mortality_covariates or f.model.leaving_covariates for f in labelled(fits).values()
    ):
        raise InputError(
            "This fit has no effects to plot. Give the model mortality_covariates or "
            "leaving_covariates."
        )
    series = series_of(fits, population, sex, parameter=EFFECTS)
    rows: dict[tuple[str, str, str], list[_Point]] = {}
    steps: dict[str, float] = {}  # the same in every fit and population
    for kind in _HEADINGS:
        for one in series:
            effects = one.run.posterior.effects
            for column in effects.columns[kind]:
                covariate = effects.covariates[column]
                step = 1.0
                if not covariate.levels:
                    step = steps.setdefault(column, _step(covariate, one))
                for term, words in _terms(covariate, step):
                    if (name := f"{kind}:{term}", one.sex) in one.run.reported:
                        rows.setdefault((kind, term, words), []).append(_Point(one, name, step))
    return rows


def _terms(covariate: Covariate, step: float) -> Iterator[tuple[str, str]]:
    column, reference = shortened(covariate.column, 20), covariate.reference
    others = [
        f"{column}: {shortened(level, 16)} vs {shortened(reference, 16)}"
        for level in covariate.levels
        if level != reference
    ]
    return zip(covariate.terms, others or [f"{column}: +{step:g}"], strict=True)


def _step(covariate: Covariate, series: Series) -> float:
    """Return the 1, 2 or 5 nearest to a standard deviation: at least 1, for whole numbers."""
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(covariate.spread))
    step = float(steps[np.abs(np.log(steps / covariate.spread)).argmin()])
    whole = (series.run.posterior.records[covariate.column] % 1 == 0).all()
    return max(step, 1.0) if whole else step


def _ratio_scale(ax: Axes) -> None:
    """Make the x axis logarithmic, so that halving and doubling are equally far from 1."""
    ax.set_xscale("log")
    low, high = ax.get_xlim()
    choices = (
        np.arange(0.7, 1.5, 0.05),
        np.array([0.5, 0.6, 0.8, 1, 1.25, 1.5, 2]),
        np.array([0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5]),
        np.outer(10.0 ** np.arange(-3, 4), [1, 2, 5]).ravel(),
        10.0 ** np.arange(-9, 10),
    )
    for choice in choices:
        ticks = choice[(choice >= low) & (choice <= high)]
        if len(ticks) <= 6 and choice[0] <= low and high <= choice[-1]:
            break
    ax.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
    ax.minorticks_off()
