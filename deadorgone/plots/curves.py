"""Fitted curves by age: the posterior mean as a line, inside its credible band."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from deadorgone.analysis.fits import checked_level
from deadorgone.model.posterior import At
from deadorgone.plots.groups import by_group
from deadorgone.plots.intervals import expectancy_of
from deadorgone.plots.series import (
    Fits,
    Series,
    add_key,
    age_label,
    finish,
    series_of,
    singular,
)
from deadorgone.plots.truth import TRUE_LOOK, Truth, true_curve
from deadorgone.results.summaries import curve_table, lifetime
from deadorgone.style import GREY, axes_or_new, log_scale

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

BAND_OPACITY = 0.2
_SPIKE = 5  # of the ages of Fit.curves: the first hundredth of life
_KEPT: WeakKeyDictionary[Fit, dict[float, pd.DataFrame]] = WeakKeyDictionary()


def draw_band(ax: Axes, series: Series, rows: pd.DataFrame, column: str) -> None:
    """Draw one column of `Fit.curves` with its band."""
    age, lower, upper = rows["age"], rows[f"{column}_lower"], rows[f"{column}_upper"]
    ax.fill_between(age, lower, upper, color=series.color, alpha=BAND_OPACITY, lw=0)
    ax.plot(age, rows[column], color=series.color, ls=series.dashes, label=series.label)


def curves_of(fit: Fit, level: float = 0.95) -> pd.DataFrame:
    """Return `fit.curves`, not to be changed. It takes longer than a plot, so it is kept."""
    kept = _KEPT.setdefault(fit, {})
    if not isinstance(level, float) or level not in kept:
        kept[level] = fit.curves(level=level)
    return kept[level]


def rows_of(series: Series, level: float) -> pd.DataFrame:
    """Return a series' rows of `Fit.curves`, for an animal with its covariates."""
    model, ages = series.fit.model, None
    if not (series.at or model.age_breaks):
        return series.rows(curves_of(series.fit, level))
    if model.age_breaks:  # an age on each side of a break makes its step upright
        ages = model.start_age + lifetime(series.run.mortality(series.sex, series.at))
        breaks = np.outer(model.age_breaks, [1, 1 + 1e-9]).ravel()
        ages = np.union1d(ages, breaks[breaks < ages[-1]])
    table = curve_table(series.run, ages, checked_level(level), series.at)
    return table[table["sex"] == series.sex]


def draw_bands(
    ax: Axes | None, curves: list[tuple[Series, pd.DataFrame]], column: str, truth: Truth
) -> Axes:
    """Draw a column of each series' rows, and its truth if that is known."""
    answers = [true_curve(truth, one, column, rows["age"].to_numpy()) for one, rows in curves]
    ax = axes_or_new(ax)
    for (one, rows), answer in zip(curves, answers, strict=True):
        draw_band(ax, one, rows, column)
        if answer is not None:
            ax.plot(rows["age"], answer, gid="truth", **TRUE_LOOK)
            add_key(ax, "Truth", **TRUE_LOOK)
    return ax


def from_zero(ax: Axes, youngest: float = 0.0) -> None:
    """Start the axes at 0 and at about the `youngest` age, yet let them grow with more drawing."""
    if ax.get_yscale() == "linear":
        # From age 60, an axis that began at 0 would be mostly empty.
        left = youngest if 4 * youngest > ax.dataLim.x1 else 0.0
        (anchor,) = ax.plot([left], [0], ls="none")
        anchor.sticky_edges.x.append(left)
        anchor.sticky_edges.y.append(0)
    ax.autoscale_view()


def hazard(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    by: str | None = None,
    at: At = None,
    truth: Truth = None,
    life_expectancy: bool = False,
    deaths: bool = False,
    log: bool = False,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot the mortality rate μ, up to the age at which 95% of each sex are dead.

    Figures 2, 4, 6 and S4 of Barthold et al. (2016). See `deadorgone.plots` for the shared
    arguments.

    Parameters
    ----------
    life_expectancy
        Mark the mean age at death, which is the start age plus the life expectancy there.
    deaths
        Add the density of the age at death, as in Figure 3 of the two-population paper. It has
        the same unit as the hazard, so it is drawn to the same scale.
    log
        Use a logarithmic scale, on which the Gompertz term is a straight line.
    """
    series = series_of(fits, population, sex, apart=True, label=label, color=color)
    series, held = by_group(series, "mortality", by, at)
    curves = [(one, rows_of(one, level)) for one in series]
    ax = draw_bands(ax, curves, "hazard", truth)
    if deaths:
        for one, rows in curves:
            ax.plot(rows["age"], rows["death_density"], color=one.color, lw=0.9)
        add_key(ax, "Density of age at death", color=GREY, lw=0.9)
    if life_expectancy:
        _mark_mean_age_at_death(ax, series, level)
    if log:
        log_scale(ax)
    else:
        _cut_off_spikes(ax, curves)
    from_zero(ax, min(one.fit.model.start_age for one in series))
    return finish(ax, age_label(unit), f"Mortality rate (per {singular(unit)})", title=held)


def _cut_off_spikes(ax: Axes, curves: list[tuple[Series, pd.DataFrame]]) -> None:
    """A Weibull hazard can start at infinity, and must not flatten the rest of life."""
    if any("weibull" in one.fit.model.hazard for one, _ in curves):
        top = max(rows["hazard_upper"].iloc[_SPIKE:].max() for _, rows in curves)
        if ax.dataLim.y1 > 2 * top:
            ax.set_ylim(0, 1.5 * top)


def _mark_mean_age_at_death(ax: Axes, series: list[Series], level: float) -> None:
    for one in series:
        left = expectancy_of(one, level)
        mean, lower, upper = (one.fit.model.start_age + left[k] for k in ("mean", "lower", "upper"))
        if np.isfinite([mean, upper]).all():
            ax.axvspan(lower, upper, color=one.color, alpha=BAND_OPACITY / 2, lw=0)
            ax.axvline(mean, color=one.color, ls=":", lw=1.3)
    add_key(ax, "Mean age at death", color=GREY, ls=":", lw=1.3)


def survival(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    by: str | None = None,
    at: At = None,
    truth: Truth = None,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot S, the share still alive of those that reached the start age: equation (2a)."""
    series = series_of(fits, population, sex, apart=True, label=label, color=color)
    series, held = by_group(series, "mortality", by, at)
    ax = draw_bands(ax, [(one, rows_of(one, level)) for one in series], "survival", truth)
    from_zero(ax, min(one.fit.model.start_age for one in series))
    return finish(ax, age_label(unit), "Share still alive", loc="upper right", title=held)


def age_at_death(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    by: str | None = None,
    at: At = None,
    truth: Truth = None,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot f = μ·S, the density of the age at death: equation (2c)."""
    series = series_of(fits, population, sex, apart=True, label=label, color=color)
    series, held = by_group(series, "mortality", by, at)
    ax = draw_bands(ax, [(one, rows_of(one, level)) for one in series], "death_density", truth)
    from_zero(ax, min(one.fit.model.start_age for one in series))
    return finish(
        ax, age_label(unit, "Age at death"), f"Share dying (per {singular(unit)})", title=held
    )


def yearly_survival(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    by: str | None = None,
    at: At = None,
    truth: Truth = None,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot S(x + 1)/S(x), the chance of living through one more unit of age."""
    series = series_of(fits, population, sex, apart=True, label=label, color=color)
    series, held = by_group(series, "mortality", by, at)
    ax = draw_bands(ax, [(one, rows_of(one, level)) for one in series], "yearly_survival", truth)
    return finish(ax, age_label(unit), f"Chance of surviving the next {singular(unit)}", title=held)
