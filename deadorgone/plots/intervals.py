"""Estimates as points with intervals: life expectancy, and the chance of being seen."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from deadorgone.analysis.fits import checked_level
from deadorgone.errors import InputError
from deadorgone.model.posterior import At
from deadorgone.plots.groups import by_group
from deadorgone.plots.series import (
    Fits,
    Series,
    add_key,
    age_label,
    finish,
    population_of,
    series_of,
)
from deadorgone.plots.truth import Truth, true_parameter
from deadorgone.results.summaries import describe
from deadorgone.style import BLACK, SEX_COLOURS, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

MARKERS = {"female": "o", "male": "s", "both": "D"}
ABOVE: dict[str, Any] = {
    "loc": "lower right",
    "bbox_to_anchor": (1, 1),
    "ncols": 3,
    "columnspacing": 1,
}
_TRUE_MARK: dict[str, Any] = {"color": BLACK, "marker": "|", "ls": "none", "ms": 15, "mew": 1.5}


def draw_interval(ax: Axes, y: float, row: Any, color: str, **look: Any) -> None:
    """Draw a row's `mean` between its `lower` and `upper`, with the marker of its `sex`."""
    ax.plot([row["lower"], row["upper"]], [y, y], color=color, lw=1.6, gid="interval")
    ax.plot([row["mean"]], [y], MARKERS[row["sex"]], color=color, ms=6, gid="mean", **look)


def mark_truth(ax: Axes, value: float | None, y: float) -> None:
    """Mark a row's true value, if it is known."""
    if value is not None:
        ax.plot([value], [y], gid="truth", **_TRUE_MARK)
        add_key(ax, "Truth", **_TRUE_MARK)


def name_rows(ax: Axes, names: list[str]) -> None:
    """Name the rows from the top down."""
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color="#e8e8e8", lw=0.8)
    ax.set_axisbelow(True)


def expectancy_of(series: Series, level: float) -> dict[str, Any]:
    """Describe a series' life expectancy at the start age."""
    if series.at:
        years = series.run.mortality(series.sex, series.at).lifespan().life_expectancy
    else:
        years = series.run.reported["life_expectancy", series.sex].ravel()
    return describe(years, checked_level(level)) | {"sex": series.own_sex}


def life_expectancy(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    by: str | None = None,
    at: At = None,
    truth: Truth = None,
    level: float = 0.95,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot the life expectancy at the start age, with a row for each fit, population and sex."""
    series, held = by_group(series_of(fits, population, sex, apart=True), "mortality", by, at)
    rows = [expectancy_of(one, level) for one in series]
    ax = axes_or_new(ax)
    for y, (one, row) in enumerate(zip(series, rows, strict=True)):
        draw_interval(ax, y, row, SEX_COLOURS[one.own_sex])
        mark_truth(ax, true_parameter(truth, one, "life_expectancy"), y)
    name_rows(ax, [one.label for one in series])
    starts = {one.fit.model.start_age for one in series}
    start = starts.pop()
    when = "the start age" if starts else f"age {start:g}" if start else "birth"
    xlabel = f"{age_label(unit, f'Life expectancy at {when}')}\n{held}".strip()
    return finish(ax, xlabel, "", **ABOVE)


def detection(
    fit: Fit,
    population: str | None = None,
    *,
    sex: str | None = None,
    truth: Truth = None,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """Plot the chance that a survey sees an animal which is alive and in the area.

    There is a point for each sex or, under `detection_by_survey`, for each sex and survey.
    """
    population = population_of(fit, population)
    reported = fit.contents.run(population).reported
    names = list(dict.fromkeys(n for n, _ in reported if n.partition(":")[0] == "detection"))
    if not names:
        raise InputError(
            "This fit has no chance of detection to plot. That takes capture histories, from "
            "read_captures, with a survey after the first sighting."
        )
    series, level = series_of(fit, population, sex, parameter=names[0]), checked_level(level)
    is_new, ax = ax is None, axes_or_new(ax)
    if not fit.model.detection_by_survey:
        if is_new:
            ax.figure.set_figheight(1.8)  # type: ignore[union-attr]
        for y, one in enumerate(series):
            row = describe(reported["detection", one.sex].ravel(), level)
            draw_interval(ax, y, row | {"sex": one.sex}, one.color)
            mark_truth(ax, true_parameter(truth, one, "detection"), y)
        name_rows(ax, [one.label for one in series])
        ax.set_xlim(0, 1)
        return finish(ax, "Chance of being seen at a survey", "", **ABOVE)

    times = np.array([float(name.partition(":")[2]) for name in names])
    step = np.diff(times).min() if len(times) > 1 else 1.0
    for place, one in enumerate(series):
        rows = describe(np.array([reported[name, one.sex].ravel() for name in names]), level)
        x = times + 0.2 * step * (place - (len(series) - 1) / 2)
        ax.vlines(x, rows["lower"], rows["upper"], color=one.color, lw=1.4)
        ax.plot(x, rows["mean"], MARKERS[one.sex], color=one.color, ms=5, label=one.label)
        known = [true_parameter(truth, one, name) for name in names]
        if None not in known:
            look: dict[str, Any] = _TRUE_MARK | {"marker": "_", "ms": 10}
            ax.plot(x, np.array(known), gid="truth", **look)
            add_key(ax, "Truth", **look)
    ax.set_ylim(0, 1.02)
    label_times(ax, times)
    return finish(ax, "Time of survey", "Chance of being seen", **ABOVE)


def label_times(ax: Axes, times: Any) -> None:
    """Write surveys' times in full along the x axis, and whole if they all are."""
    ax.ticklabel_format(axis="x", style="plain", useOffset=False)
    ax.locator_params(axis="x", nbins=6, integer=bool((times % 1 == 0).all()))
