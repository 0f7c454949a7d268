"""Fitted curves by age: the posterior mean as a line, inside its credible band."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from deadorgone.plots.series import (
    Fits,
    Series,
    add_key,
    age_label,
    finish,
    series_of,
    singular,
    with_rows,
)
from deadorgone.plots.truth import TRUE_LOOK, Truth, true_curve
from deadorgone.style import GREY, axes_or_new, log_scale

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

BAND_OPACITY = 0.2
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


def _curves(series: list[Series], level: float) -> list[tuple[Series, pd.DataFrame]]:
    return [(one, one.rows(curves_of(one.fit, level))) for one in series]


def _bands(
    ax: Axes | None, curves: list[tuple[Series, pd.DataFrame]], column: str, truth: Truth
) -> Axes:
    answers = [true_curve(truth, one, column, rows["age"].to_numpy()) for one, rows in curves]
    ax = axes_or_new(ax)
    for (one, rows), answer in zip(curves, answers, strict=True):
        draw_band(ax, one, rows, column)
        if answer is not None:
            ax.plot(rows["age"], answer, gid="truth", **TRUE_LOOK)
            add_key(ax, "Truth", **TRUE_LOOK)
    return ax


def from_zero(ax: Axes) -> None:
    """Start both axes at 0, yet let them grow if more is drawn on them later."""
    if ax.get_yscale() == "linear":
        (anchor,) = ax.plot([0], [0], ls="none")
        anchor.sticky_edges.x.append(0)
        anchor.sticky_edges.y.append(0)
    ax.autoscale_view()


def hazard(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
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
    series = series_of(fits, population, sex, label=label, color=color)
    curves = _curves(series, level)
    ax = _bands(ax, curves, "hazard", truth)
    if deaths:
        for one, rows in curves:
            ax.plot(rows["age"], rows["death_density"], color=one.color, lw=0.9)
        add_key(ax, "Density of age at death", color=GREY, lw=0.9)
    if life_expectancy:
        _mark_mean_age_at_death(ax, series, level)
    if log:
        log_scale(ax)
    from_zero(ax)
    return finish(ax, age_label(unit), f"Mortality rate (per {singular(unit)})")


def _mark_mean_age_at_death(ax: Axes, series: list[Series], level: float) -> None:
    for one, rows in with_rows(series, lambda fit: fit.lifespan(level=level)):
        left = rows.loc[rows["measure"] == "life_expectancy", ["mean", "lower", "upper"]]
        mean, lower, upper = one.fit.model.start_age + left.to_numpy()[0]
        if np.isfinite([mean, upper]).all():
            ax.axvspan(lower, upper, color=one.color, alpha=BAND_OPACITY / 2, lw=0)
            ax.axvline(mean, color=one.color, ls=":", lw=1.3)
    add_key(ax, "Mean age at death", color=GREY, ls=":", lw=1.3)


def survival(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    truth: Truth = None,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot S, the share still alive of those that reached the start age: equation (2a)."""
    series = series_of(fits, population, sex, label=label, color=color)
    ax = _bands(ax, _curves(series, level), "survival", truth)
    from_zero(ax)
    return finish(ax, age_label(unit), "Share still alive", loc="upper right")


def age_at_death(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    truth: Truth = None,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot f = μ·S, the density of the age at death: equation (2c)."""
    series = series_of(fits, population, sex, label=label, color=color)
    ax = _bands(ax, _curves(series, level), "death_density", truth)
    from_zero(ax)
    return finish(ax, age_label(unit, "Age at death"), f"Share dying (per {singular(unit)})")


def yearly_survival(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    truth: Truth = None,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot S(x + 1)/S(x), the chance of living through one more unit of age."""
    series = series_of(fits, population, sex, label=label, color=color)
    ax = _bands(ax, _curves(series, level), "yearly_survival", truth)
    return finish(ax, age_label(unit), f"Chance of surviving the next {singular(unit)}")


def age_at_leaving(
    fits: Fits,
    *,
    secondary: bool = False,
    population: str | None = None,
    sex: str | None = None,
    truth: Truth = None,
    level: float = 0.95,
    label: str | None = None,
    color: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot q, the density of the age at which animals would leave if none died first.

    The area under it is the share that is not a stayer. With `secondary`, it is the density for
    immigrants that leave again. Figure S4 of the two-population paper.
    """
    parameter = "secondary_shape" if secondary else "dispersal_shape"
    series = series_of(fits, population, sex, parameter=parameter, label=label, color=color)
    column = "secondary_density" if secondary else "leaving_density"
    ax = _bands(ax, _curves(series, level), column, truth)
    from_zero(ax)
    what = "Age at leaving again" if secondary else "Age at leaving"
    return finish(ax, age_label(unit, what), f"Share leaving (per {singular(unit)})")
