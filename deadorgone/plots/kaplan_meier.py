"""Fitted survival curves beside Kaplan-Meier curves, which assume no shape."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.analysis.fits import checked_level
from deadorgone.analysis.hazards import HazardComparison
from deadorgone.analysis.watched import expected_survival, is_filled_in, kaplan_meier
from deadorgone.errors import InputError
from deadorgone.plots.curves import draw_band, from_zero
from deadorgone.plots.grids import grid, share_legend
from deadorgone.plots.series import (
    DASHES,
    Series,
    add_key,
    age_label,
    chosen,
    finish,
    plural,
    population_of,
    series_of,
)
from deadorgone.style import BLACK, PALETTE, axes_or_new, wrapped_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

LOOKS: dict[str, tuple[str, dict[str, Any]]] = {
    "as_fitted": ("Kaplan-Meier", {"ls": "-", "lw": 1.0}),
    "if_left": ("… if the missing left", {"ls": "--", "lw": 0.9}),
    "if_died": ("… if the missing died", {"ls": ":", "lw": 1.2}),
}
_AGES, _MOST_STEPS = 101, 2000
_LAST_SHARE = 0.04  # still alive, where the plot ends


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

    Exit windows, uncertain ages and missed sightings are filled in with draws from the fit, and
    the legend says so. The vaguer the records, the more the steps only echo the fit. With
    covariates, the fitted curve is that of the animals at risk, and not the reference animal's.
    Both curves begin at the first age at which ten animals were watched.
    """
    population, level = population_of(fit, population), checked_level(level)
    series = series_of(fit, population, sex)
    ax, begins = axes_or_new(ax), []
    whom = " to this sample" if fit.model.mortality_covariates else ""
    for one in series:
        begin, curves = kaplan_meier(one.run, one.sex)
        rows = expected_survival(one.run, one.sex, _ages(begin, curves), level)
        draw_band(ax, replace(one, label=f"{one.label}, fitted{whom}"), rows, "survival")
        _draw_steps(ax, one, rows["age"].to_numpy(), curves)
        begins.append(begin)
    return _finish(ax, fit, begins, unit)


def compare_hazards(
    comparison: HazardComparison,
    *,
    population: str | None = None,
    sex: str | None = None,
    unit: str = "years",
    ax: Any = None,
) -> Any:
    """Plot each hazard's survival over Kaplan-Meier, in a panel for each population and sex.

    `comparison` is from `analysis.compare_hazards`. The steps are those of `against_kaplan_meier`
    for the hazard that ranks first, so whatever they take from a fit is in its favour. The
    result is an array of axes, and `ax` may be one too.
    """
    if not isinstance(comparison, HazardComparison):
        raise InputError("This plot needs the result of deadorgone.analysis.compare_hazards.")
    table, fits, best = comparison.table, comparison.fits, comparison.best
    names = chosen("population", population, list(best))
    cells = [one for name in names for one in series_of(fits[best[name]], name, sex)]
    axes = grid(len(cells), min(len(cells), 2), ax, (3.6 if len(cells) > 1 else 5.6, 3.2))
    for panel, one in zip(axes, cells, strict=True):
        begin, curves = kaplan_meier(one.run, one.sex)
        ages = _ages(begin, curves)
        for place, (hazard, fit) in enumerate(fits.items()):
            rows = expected_survival(fit.contents.run(one.population), one.sex, ages, 0.95)
            look = {"color": PALETTE[place % (len(PALETTE) - 1)], "ls": DASHES[place % len(DASHES)]}
            panel.plot(ages, rows["survival"], lw=1.4, label=hazard, zorder=3, **look)
        _draw_steps(panel, one, ages, curves[["as_fitted"]])
        _finish(panel, one.fit, [begin], unit)
        where = "" if one.population == "all" else f"{wrapped_label(one.population, 28)}, "
        title = where + plural(one.sex) if where else plural(one.sex).capitalize()
        close = table[(table["population"] == one.population) & ~table["clearly_worse"]]
        first = f"{best[one.population]} ranks first" + ", but not clearly" * (len(close) > 1)
        panel.set_title(f"{title}\n{first}", fontsize="medium")
    if ax is None:
        share_legend(axes)
    return axes


def _ages(begin: float, curves: pd.DataFrame) -> Floats:
    few = curves.index[(curves["as_fitted"] < _LAST_SHARE) & (curves.index > begin)]
    end = few[0] if len(few) else curves.index[-1]
    return begin + (end - begin) * np.linspace(0, 1, _AGES) ** 1.5


def _draw_steps(ax: Axes, series: Series, ages: Floats, curves: pd.DataFrame) -> None:
    curves = curves[curves.index <= ages[-1] * (1 + 1e-12)]
    curves = curves.iloc[:: -(-len(curves) // _MOST_STEPS)]
    for column, steps in curves.items():
        name, look = LOOKS[str(column)]
        x, heights = np.r_[ages[0], curves.index, ages[-1]], np.r_[1, steps, steps.iloc[-1]]
        ax.step(x, heights, where="post", color=BLACK, gid=f"{series.sex}: {name}", **look)
        filled_in = column == "as_fitted" and is_filled_in(series.run)
        add_key(ax, name + ", ages filled in by the fit" * filled_in, color=BLACK, **look)


def _finish(ax: Axes, fit: Fit, begins: list[float], unit: str) -> Axes:
    from_zero(ax, min(begins))
    ages = " and ".join(dict.fromkeys(f"{age:.2g}" if age < 1 else f"{age:.4g}" for age in begins))
    since = f" from age {ages}" if max(begins) > fit.model.start_age else ""
    ends = [np.ravel(line.get_ydata())[-1] for line in ax.lines if ": " in str(line.get_gid())]
    loc = "best" if max(ends) > 0.6 else "upper right"
    return finish(
        ax, age_label(unit), f"Share alive{since}" if since else "Share still alive", loc=loc
    )
