"""Figures of the classical estimates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone.classical import checks as check
from deadorgone.classical import labels
from deadorgone.classical.age_composition import aged_counts, catch_curve, fit_log_line
from deadorgone.errors import InputError
from deadorgone.style import BLUE, GREY, PALETTE, axes_or_new, log_scale, safe_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LIFE_TABLE_LABELS = {
    "n": "Number alive, $n_x$",
    "l": "Share still alive, $l_x$",
    "d": "Deaths in the class, $d_x$",
    "q": "Chance of dying in the class, $q_x$",
    "p": "Chance of surviving the class, $p_x$",
    "e": "Expectation of further life, $e_x$",
}
DASHES = ("-", "--", "-.", ":")


def _require(table: pd.DataFrame, columns: list[str], maker: str) -> None:
    if not isinstance(table, pd.DataFrame) or not set(columns) <= set(table.columns):
        raise InputError(f"This plot needs the table from {maker}, with columns {columns}.")


def _look(ax: Axes, label: str | None, color: str | None) -> tuple[str | None, str, int]:
    """Return a safe label, a colour and how many series this module has drawn on `ax`."""
    drawn = sum(line.get_gid() == "series" for line in ax.lines)
    text = None if label is None else safe_label(label)
    return text, color or PALETTE[drawn % len(PALETTE)], drawn


def _finish(ax: Axes, xlabel: str, ylabel: str, *, whole_x: bool) -> Axes:
    from matplotlib.ticker import MaxNLocator

    ax.set(xlabel=xlabel, ylabel=ylabel)
    if whole_x:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if ax.get_legend_handles_labels()[0]:
        ax.legend()
    return ax


def plot_life_table(
    table: pd.DataFrame,
    *,
    column: str = "l",
    log: bool = False,
    label: str | None = None,
    color: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot one column of a life table against age, on a log scale if `log`."""
    check.choice(column, "column", list(LIFE_TABLE_LABELS))
    _require(table, ["age", column], "life_table")
    if table[column].isna().all():
        raise InputError(f"{column} is unknown, since animals outlive the table; plot l instead.")
    ax = axes_or_new(ax)
    label, color, drawn = _look(ax, label, color)
    marker = "os^D"[drawn % 4]
    ax.plot(
        table["age"], table[column], marker=marker, ms=4, color=color, label=label, gid="series"
    )
    if log:
        log_scale(ax)
    else:
        ax.update_datalim([(table["age"].iloc[0], 0)])
        ax.autoscale_view()
    return _finish(ax, "Age", LIFE_TABLE_LABELS[column], whole_x=True)


def plot_catch_curve(
    counts: ArrayLike,
    *,
    ages: ArrayLike | None = None,
    from_age: float = 0,
    to_age: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot counts by age on a log scale, with the line fitted from `from_age` to `to_age`."""
    x, n = aged_counts(counts, ages)
    if ages is None:
        labels.warn_of_late_start(counts, "counts", 0, "pass ages=counts.index")
    last = x[-1] if to_age is None else check.number(to_age, "to_age")
    limb = (x * (1 + 1e-10) >= check.number(from_age, "from_age")) & (x <= last * (1 + 1e-10))
    if not limb.any():
        raise InputError(f"No ages lie from {from_age:g} to {last:g}; widen from_age and to_age.")
    survival = catch_curve(n[limb], ages=x[limb]).estimate
    slope, intercept, _ = fit_log_line(x[limb], n[limb])
    ax = axes_or_new(ax)
    ax.plot(x[limb], n[limb], "o", color=BLUE, label="Fitted ages")
    if (others := ~limb & (n > 0)).any():
        ax.plot(x[others], n[others], "o", color=GREY, mfc="none", label="Left out")
    line = np.exp(intercept + slope * x[limb])
    ax.plot(x[limb], line, color=BLUE, label=f"Survival {survival:.2f}")
    log_scale(ax)
    return _finish(ax, "Age", "Number in the sample (log scale)", whole_x=True)


def plot_kaplan_meier(
    curve: pd.DataFrame,
    *,
    band: bool = True,
    label: str | None = None,
    color: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the result of `kaplan_meier` or `kaplan_meier_table` as steps, a curve per group."""
    _require(curve, ["survival", "lower", "upper"], "kaplan_meier")
    time = "period" if "period" in curve else "age"
    _require(curve, [time], "kaplan_meier")
    by = list(curve.columns[: list(curve.columns).index(time)])
    ax = axes_or_new(ax)
    for key, rows in curve.groupby(by, sort=False, observed=True) if by else [((), curve)]:
        name = ", ".join(str(part) for part in (label, *key) if part is not None)
        text, shade, drawn = _look(ax, name or None, color)
        x = np.append(rows[time].iloc[0] - (time == "period"), rows[time])
        survival, lower, upper = (np.append(1, rows[c]) for c in ("survival", "lower", "upper"))
        dashes = DASHES[drawn % len(DASHES)]
        ax.step(x, survival, where="post", color=shade, ls=dashes, label=text, gid="series")
        if band:
            ax.fill_between(x, lower, upper, step="post", color=shade, alpha=0.16, lw=0)
    ax.set_ylim(0, 1.03)
    return _finish(ax, time.capitalize(), "Survival", whole_x=time == "period")


def plot_time_specific_mortality(
    table: pd.DataFrame,
    *,
    label: str | None = None,
    color: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot each period's hazard with its limits. A second group is drawn beside the first."""
    _require(table, ["period", "hazard", "lower", "upper"], "time_specific_mortality")
    ax = axes_or_new(ax)
    label, color, drawn = _look(ax, label, color)
    x = table["period"] + 0.15 * drawn
    ax.vlines(x, table["lower"], table["upper"], color=color, lw=1.2)
    ax.plot(x, table["hazard"], "os^D"[drawn % 4], ms=5, color=color, label=label, gid="series")
    return _finish(ax, "Period", "Hazard (per period)", whole_x=True)
