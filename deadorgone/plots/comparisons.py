"""Figures of what `deadorgone.analysis` finds: divergences, rankings and predictive checks."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone.errors import InputError
from deadorgone.plots.series import (
    age_label,
    chosen,
    finish,
    only_population,
    plural,
    singular,
)
from deadorgone.style import (
    BLACK,
    BLUE,
    GREY,
    OTHER_COLOURS,
    SEX_COLOURS,
    axes_or_new,
    wrapped_label,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.analysis import PredictiveCheck

_MARKERS = "os^Dv<>P"


def kl_divergences(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw calibrated divergences by parameter, as in Figure 5 of Barthold et al. (2016).

    `table` is from `analysis.kl_divergences`, or any of its rows.
    """
    _require(table, ["first", "second", "parameter", "calibrated"], "kl_divergences")
    ax = axes_or_new(ax)
    held = [key for key in ("model", "population", "sex") if key in table]
    varying = [key for key in held if table[key].nunique() > 1]
    parameters = list(dict.fromkeys(table["parameter"]))
    pairs = list(dict.fromkeys(zip(table["first"], table["second"], strict=True)))
    groups = list(table.groupby([*varying, "first", "second"], sort=False))
    # Marker shape alone must be enough to tell apart the series of one colour.
    others = [key for key in varying if key != "sex"]
    shapes = list(dict.fromkeys(_kind(rows, others) for _, rows in groups))
    for place, ((*names, first, second), rows) in enumerate(groups):
        words = [
            plural(str(name)) if key == "sex" else name
            for key, name in zip(varying, names, strict=True)
        ]
        if len(pairs) > 1 or not words:
            words.insert(0, f"{first} and {second}")
        elif varying == ["sex"]:
            words = [str(words[0]).capitalize()]
        kind = shapes.index(_kind(rows, others))
        color = OTHER_COLOURS[kind % len(OTHER_COLOURS)]
        shift = 0.6 * ((place + 0.5) / len(groups) - 0.5)
        ax.plot(
            rows["parameter"].map(parameters.index) + shift,
            rows["calibrated"],
            _MARKERS[kind % len(_MARKERS)],
            color=SEX_COLOURS[rows["sex"].iloc[0]] if "sex" in varying else color,
            fillstyle="none" if "sex" in varying and rows["sex"].iloc[0] == "female" else "full",
            label=wrapped_label(", ".join(map(str, words)), 44),
        )
    for limit in (0.5, 1):
        ax.axhline(limit, color=GREY, linestyle=":", linewidth=0.8, zorder=0)
    ax.set_xticks(
        range(len(parameters)),
        [wrapped_label(name.replace("_", " ").replace(":", ": "), 11, 4) for name in parameters],
    )
    ax.set(xlim=(-0.5, len(parameters) - 0.5), ylim=(0.47, 1.03))
    above = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": min(len(groups), 2)}
    return finish(ax, "Parameter", "Calibrated KL divergence", **above)


def compare_loo(
    table: pd.DataFrame, *, population: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw how far each model's predictions fall behind the best, with two standard errors.

    `table` is from `analysis.compare_loo`. `population` is needed only if it has several.
    """
    _require(table, ["population", "model", "difference", "difference_se"], "compare_loo")
    name = only_population(list(table["population"].unique()), population)
    rows = table[table["population"] == name]
    ax = axes_or_new(ax)
    places = np.arange(len(rows))
    ax.axvline(0, color=GREY, linestyle=":", linewidth=0.8)
    ax.errorbar(rows["difference"], places, xerr=2 * rows["difference_se"], fmt="o", color=BLUE)
    ax.set_yticks(places, [wrapped_label(model, 30) for model in rows["model"]])
    ax.set_ylim(len(rows) - 0.5, -0.5)
    return finish(ax, "Difference in elpd from the best (± 2 SE)", "")


def predictive_check(
    check: PredictiveCheck,
    *,
    population: str | None = None,
    sex: str | None = None,
    origin: str = "native",
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Draw the observed rate of disappearance in each age class, over its predicted range.

    `check` is from `analysis.predictive_check`, and `origin` is "native" or "immigrant".
    """
    counts: Any = getattr(check, "counts", None)
    _require(counts, ["population", "sex", "origin", "observed"], "predictive_check")
    name = only_population(list(counts["population"].unique()), population)
    counts = counts[counts["population"] == name]
    counts = counts[counts["origin"].isin(chosen("origin", origin, counts["origin"].unique()))]
    sexes = list(counts["sex"].unique())
    sexes = sexes if sexes == ["both"] else chosen("sex", sex, sexes)
    ax = axes_or_new(ax)
    top = 0.0
    for one, marker in zip(sexes, cycle(_MARKERS)):
        rows = counts[counts["sex"] == one]
        rates = rows[["observed", "lower", "upper"]].div(rows["time_at_risk"], axis=0)
        who = f", {plural(one)}" if len(sexes) > 1 else ""
        ax.bar(
            rows["age_from"],
            rates["upper"] - rates["lower"],
            width=rows["age_to"] - rows["age_from"],
            bottom=rates["lower"],
            align="edge",
            color=SEX_COLOURS[one],
            alpha=0.3,
            label=f"Predicted{who}",
        )
        ax.plot(
            (rows["age_from"] + rows["age_to"]) / 2,
            rates["observed"],
            marker,
            color=SEX_COLOURS[one] if len(sexes) > 1 else BLACK,
            markersize=4,
            label=f"Observed{who}",
        )
        # A class with hardly anyone at risk has a huge range, which must not set the scale.
        solid = rates["upper"].where(rows["expected"] >= 5, 0.0)
        top = max(top, solid.max(), rates["observed"].max())
    ax.set_ylim(0, 1.1 * top or None)
    return finish(ax, age_label(unit), f"Disappearances per animal-{singular(unit)}")


def _kind(rows: pd.DataFrame, keys: list[str]) -> tuple[Any, ...]:
    return tuple(rows.iloc[0][[*keys, "first", "second"]])


def _require(table: Any, columns: list[str], source: str) -> None:
    if not (isinstance(table, pd.DataFrame) and set(columns) <= set(table) and len(table)):
        raise InputError(
            f"This plot needs the result of deadorgone.analysis.{source}, with at least one row."
        )
