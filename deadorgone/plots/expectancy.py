"""Life expectancies as points and intervals, by fit, population or assumption."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone.errors import InputError
from deadorgone.plots.series import (
    Fits,
    add_key,
    age_label,
    chosen,
    finish,
    only_population,
    series_of,
    with_rows,
)
from deadorgone.plots.truth import Truth, true_parameter
from deadorgone.style import BLACK, GREY, SEX_COLOURS, axes_or_new, safe_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MARKERS = {"female": "o", "male": "s"}
_ABOVE = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": 3, "columnspacing": 1}
_COLUMNS = ["population", "assumption", "sex", "mean", "lower", "upper", "converged"]


def _interval(ax: Axes, y: float, row: Any, color: str, **look: Any) -> None:
    ax.plot([row["lower"], row["upper"]], [y, y], color=color, lw=1.6, gid="interval")
    ax.plot([row["mean"]], [y], MARKERS[row["sex"]], color=color, ms=6, gid="mean", **look)


def _name_rows(ax: Axes, names: list[str]) -> None:
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color="#e8e8e8", lw=0.8)
    ax.set_axisbelow(True)


def life_expectancy(
    fits: Fits,
    *,
    population: str | None = None,
    sex: str | None = None,
    truth: Truth = None,
    level: float = 0.95,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot the life expectancy at the start age, with a row for each fit, population and sex."""
    series = series_of(fits, population, sex)
    measures = with_rows(series, lambda fit: fit.lifespan(level=level))
    ax = axes_or_new(ax)
    for y, (one, rows) in enumerate(measures):
        row = rows[rows["measure"] == "life_expectancy"].iloc[0]
        _interval(ax, y, row, SEX_COLOURS[one.sex])
        if (value := true_parameter(truth, one, "life_expectancy")) is not None:
            look: dict[str, Any] = {"marker": "|", "ls": "none", "ms": 15, "mew": 1.5}
            ax.plot([value], [y], color=BLACK, gid="truth", **look)
            add_key(ax, "Truth", color=BLACK, **look)
    _name_rows(ax, [one.label for one in series])
    starts = {one.fit.model.start_age for one in series}
    start = starts.pop()
    when = "the start age" if starts else f"age {start:g}" if start else "birth"
    return finish(ax, age_label(unit, f"Life expectancy at {when}"), "", **_ABOVE)


def sensitivity(
    table: pd.DataFrame,
    *,
    population: str | None = None,
    sex: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot how life expectancy moves with the assumptions, from `analysis.sensitivity`.

    A stripe carries the first row, the model as fitted, down the figure. A hollow point comes
    from a fit that did not converge.
    """
    if not isinstance(table, pd.DataFrame) or table.empty or not set(_COLUMNS) <= set(table):
        raise InputError(
            "This plot needs the table that deadorgone.analysis.sensitivity(fit) returns, with "
            f"the columns {', '.join(_COLUMNS)}."
        )
    population = only_population(list(table["population"].unique()), population)
    table = table[table["population"] == population]
    sexes = chosen("sex", sex, sorted(table["sex"].unique()))
    assumptions = list(table["assumption"].unique())
    ax = axes_or_new(ax)
    offsets = np.linspace(-0.14, 0.14, len(sexes)) if len(sexes) > 1 else [0.0]
    for whose, offset in zip(sexes, offsets, strict=True):
        rows, color = table[table["sex"] == whose], SEX_COLOURS[whose]
        ax.axvspan(rows["lower"].iloc[0], rows["upper"].iloc[0], color=color, alpha=0.12, lw=0)
        for _, row in rows.iterrows():
            y = assumptions.index(row["assumption"]) + offset
            _interval(ax, y, row, color, mfc=color if row["converged"] else "white")
            if not row["converged"]:
                add_key(ax, "Did not converge", marker="o", color=GREY, mfc="white", ls="none")
        if len(sexes) > 1:
            ax.plot([], [], marker=MARKERS[whose], color=color, label=f"{whose.capitalize()}s")
    sentences = [str(name)[:1].upper() + str(name)[1:] for name in assumptions]
    _name_rows(ax, [textwrap.fill(safe_label(name), 30) for name in sentences])
    what = "Life expectancy" if len(sexes) > 1 else f"{sexes[0].capitalize()} life expectancy"
    return finish(ax, age_label(unit, what), "", **_ABOVE)
