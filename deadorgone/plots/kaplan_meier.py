"""The fitted survival curve beside Kaplan-Meier curves, which assume no shape."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.classical.product_limit import product_limit
from deadorgone.model.fates import ages_of, alpha_of
from deadorgone.model.options import Model
from deadorgone.plots.curves import curves_of, draw_band, from_zero
from deadorgone.plots.series import (
    add_key,
    age_label,
    finish,
    population_of,
    series_of,
    with_rows,
)
from deadorgone.style import BLACK, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

LOOKS: dict[str, dict[str, Any]] = {
    "Kaplan-Meier": {"ls": "-", "lw": 1.0},
    "… if the missing left": {"ls": "--", "lw": 0.9},
    "… if the missing died": {"ls": ":", "lw": 1.2},
}


def kaplan_meier_curves(fates: pd.DataFrame, model: Model, sex: str) -> pd.DataFrame:
    """Return one sex's curves by age: as weighted by the fit and, if they differ, its bounds."""
    female = fates["p_female"].to_numpy()
    weight = female if sex == "female" else 1 - female
    fates, weight = fates[weight > 0], weight[weight > 0]
    first, last = ages_of(fates, "first_age", model), ages_of(fates, "last_age", model)
    dead, missing = ((fates["fate"] == fate).to_numpy() for fate in ("dead", "missing"))
    p_left = fates["p_dispersed"].to_numpy() * (sex in model.dispersers)
    could_leave = missing & (last > alpha_of(model)) & (sex in model.dispersers)
    could_leave &= ~fates["immigrant"].to_numpy(dtype=bool) | (p_left > 0)
    # An unsexed animal that left was of the leaving sex. If both leave, share it between them.
    left_as_this_sex = p_left * weight if len(model.dispersers) == 2 else p_left

    entry = np.where(first <= model.start_age, -np.inf, first)
    ages = np.unique(np.append(last, model.start_age))
    watched = entry < last

    def total_by_age(places: Any, amounts: Floats) -> Any:
        return np.bincount(places[watched], amounts[watched], minlength=len(ages) + 1)[:-1]

    exits = np.searchsorted(ages, last)
    leaving = total_by_age(exits, weight)
    entering = total_by_age(np.searchsorted(ages, entry, side="right"), weight)
    at_risk = np.cumsum(entering) - np.cumsum(leaving) + leaving

    def curve(died: Floats) -> Floats:
        deaths = np.clip(total_by_age(exits, died), 0, np.maximum(at_risk, 0))
        return product_limit(at_risk, deaths)[0]

    weighted, all_left, all_died = LOOKS
    curves = {weighted: curve(weight * (dead | missing) - left_as_this_sex * missing)}
    if could_leave.any():
        curves[all_left] = curve(weight * (dead | missing & ~could_leave))
        curves[all_died] = curve(weight * (dead | missing))
    return pd.DataFrame(curves, index=ages)


def against_kaplan_meier(
    fit: Fit,
    *,
    population: str | None = None,
    sex: str | None = None,
    level: float = 0.95,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot fitted survival beside Kaplan-Meier curves of the same records, with late entry.

    Kaplan-Meier needs every fate and sex, so a fair comparison has to supply them. The solid
    steps count a missing animal as 1 − P(dispersed) of a death, and an unsexed one as P(female)
    of a female: leaving out the unsexed, who mostly died young, would flatter both sexes. Steps
    that stray from the band show that the hazard has the wrong shape. They borrow the fit's
    chances of having left, so they cannot test those.

    A sex that leaves also gets the two extremes, which need no such chances: every missing
    animal died, or every one that could have left did. The gap is what the model had to decide.
    """
    population = population_of(fit, population)
    series = with_rows(series_of(fit, population, sex), lambda fit: curves_of(fit, level))
    fates = fit.fates()
    fates = fates[fates["population"] == population]
    ax = axes_or_new(ax)
    for one, rows in series:
        draw_band(ax, replace(one, label=f"{one.label}, fitted"), rows, "survival")
        curves = kaplan_meier_curves(fates, fit.model, one.sex)
        end = min(rows["age"].max(), curves.index[-1])
        curves = curves[curves.index <= end]
        ages = np.r_[fit.model.start_age, curves.index, end]
        for name, steps in curves.items():
            heights, look = np.r_[1, steps, steps.iloc[-1]], LOOKS[str(name)]
            ax.step(ages, heights, where="post", color=BLACK, gid=f"{one.sex}: {name}", **look)
            add_key(ax, str(name), color=BLACK, **look)
    from_zero(ax)
    return finish(ax, age_label(unit), "Share still alive", loc="upper right")
