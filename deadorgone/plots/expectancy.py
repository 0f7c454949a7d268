"""Life expectancy under other assumptions."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from deadorgone.errors import InputError
from deadorgone.plots.intervals import ABOVE, MARKERS, draw_interval, name_rows
from deadorgone.plots.series import add_key, age_label, chosen, finish, only_population
from deadorgone.style import GREY, SEX_COLOURS, axes_or_new, safe_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS = ["population", "assumption", "sex", "mean", "lower", "upper", "converged"]


def sensitivity(
    table: pd.DataFrame,
    *,
    population: str | None = None,
    sex: str | None = None,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot how the headline moves with the assumptions, from `analysis.sensitivity`.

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
            draw_interval(ax, y, row, color, mfc=color if row["converged"] else "white")
            if not row["converged"]:
                add_key(ax, "Did not converge", marker="o", color=GREY, mfc="white", ls="none")
        if len(sexes) > 1:
            ax.plot([], [], marker=MARKERS[whose], color=color, label=f"{whose.capitalize()}s")
    sentences = [str(name)[:1].upper() + str(name)[1:] for name in assumptions]
    name_rows(ax, [textwrap.fill(safe_label(name), 30) for name in sentences])
    what = _measure(table[table["sex"].isin(sexes)])
    what = what if len(sexes) > 1 or sexes == ["both"] else f"{sexes[0]} {what}"
    return finish(ax, age_label(unit, what.capitalize()), "", **ABOVE)


def _measure(rows: pd.DataFrame) -> str:
    """Name the headline. A table saved without its `label` is of life expectancy."""
    labels = set(rows["label"]) if "label" in rows else set()
    if all(label.startswith("life expectancy") for label in labels):
        return "life expectancy"
    return str(labels.pop()) if len(labels) == 1 else "time lived over the ages watched"
