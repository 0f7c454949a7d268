"""Each missing animal's chance of having left, by the age at which it vanished."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.analysis.fits import checked_level
from deadorgone.model.definitions import BOTH
from deadorgone.model.fates import age_errors, ages_of, gone_by, opinions_of, past_alpha
from deadorgone.model.watched import state_prior_odds
from deadorgone.plots.curves import draw_band
from deadorgone.plots.groups import by_group
from deadorgone.plots.series import (
    Series,
    age_label,
    finish,
    population_of,
    series_of,
)
from deadorgone.style import GREEN, GREY, ORANGE, PURPLE, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

DRAWS = 1000
AGES = 150


def chance_by_age(series: Series, ages: Floats, level: float) -> pd.DataFrame:
    """Return P(dispersed), with its band, for a missing native on whom there is no opinion."""
    run = series.fit.contents.run(series.population)
    draws = run.flat[:: -(-len(run.flat) // DRAWS)]
    named = run.posterior.named(draws)
    at = {"sex": series.sex} if "sex" in run.posterior.effects.covariates else None
    mortality = run.posterior.mortality(draws, series.sex, at)
    dying = mortality.curves(ages - series.fit.model.start_age)[0]
    leaving = run.posterior.leaving(draws, series.sex).curves(ages)[1]
    for name, hazard in (("recovery", dying), ("tracked", leaving)):
        if (confirmed := named.get((name, series.sex), named.get((name, BOTH)))) is not None:
            hazard *= 1 - confirmed[:, None]
    if series.fit.model.state_prior:
        leaving *= state_prior_odds(ages, series.fit.model)
    left = leaving / (dying + leaving)
    lower, upper = np.quantile(left, [(1 - level) / 2, (1 + level) / 2], axis=0)
    return pd.DataFrame({"age": ages, "p": left.mean(axis=0), "p_lower": lower, "p_upper": upper})


def p_dispersed(
    fit: Fit,
    *,
    population: str | None = None,
    sex: str | None = None,
    level: float = 0.95,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot the chance that a missing animal left, against the age at which it was last seen.

    The curve is for a native of known sex whose fate is open, without the expert's opinion. The
    points are the missing animals of `Fit.fates` that might have left. Unsexed ones lie below
    the curve if only one sex leaves, and an expert's opinion moves a point off it. So do
    covariates, since the curve is the reference animal's.

    The curve is for a loss at a known age. If every loss lies in a window or between surveys, or
    is of uncertain age, there are only points, each at the animal's estimated age.
    """
    population = population_of(fit, population)
    series = series_of(fit, population, sex, parameter="dispersal_shape")
    (series, held), level = by_group(series, "either", None, None), checked_level(level)
    fates, alpha = fit.fates(), fit.model.min_dispersal_age or 0.0
    fates = fates[fates["population"] == population]
    is_open = (fates["fate"] == "missing") & past_alpha(fates, fit.model)
    vague = np.less(*age_errors(fates)) | (
        gone_by(fates, fit.model) > ages_of(fates, "last_age", fit.model)
    )
    has_curve = fit.model.expert != "certain" and not (is_open.any() and vague[is_open].all())
    if fit.contents.run(population).posterior.uncertain_ages.any():
        shift = fates["estimated_first_age"] - fates["first_age"]
        fates = fates.assign(last_age=fates["last_age"] + shift)
    missing = fates[is_open]
    ax = axes_or_new(ax)
    first = max(alpha, fit.model.start_age)
    for one in series:
        own = missing if one.sex == BOTH else missing[missing["sex"] == one.sex]
        natives = own[~own["immigrant"]]
        last = (natives if len(natives) else fates)["last_age"].max()
        ages = np.linspace(first, max(last, 1.5 * first), AGES + 1)[1:]
        if has_curve:
            how = "if dated exactly" if vague[is_open].any() else "fitted"
            named = replace(one, label=f"{one.label}, {how}")
            draw_band(ax, named, chance_by_age(one, ages, level), "p")
        who = "natives" if one.sex == BOTH else f"native {one.sex}s"
        flagged = opinions_of(natives)[0] & (fit.model.expert != "ignored")
        _points(ax, natives[flagged], "D", PURPLE, "Flagged by the expert")
        _points(ax, natives[~flagged], "o", one.color, f"Missing {who}")
        immigrants = own[own["immigrant"] & (own["p_dispersed"] > 0)]
        _points(ax, immigrants, "^", ORANGE if one.color == GREEN else GREEN, "Immigrants")
    if series[0].sex != BOTH:
        _points(ax, missing[missing["sex"] == "unknown"], "x", GREY, "Unsexed")
    ax.update_datalim([(fit.model.start_age, 0)])
    ax.autoscale_view()
    ax.set_ylim(-0.02, 1.02)
    across = 3 if ax.bbox.width / ax.figure.dpi > 4.5 else 2
    above = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": across}
    if held and has_curve:
        above["title"] = held.replace("For", "The curve is for", 1)
    return finish(ax, age_label(unit, "Age when last seen"), "Chance that it left", **above)


def _points(ax: Axes, animals: pd.DataFrame, marker: str, color: str, label: str) -> None:
    # Animals that share a point are drawn once, which keeps a large figure light.
    points = animals[["last_age", "p_dispersed"]].round({"p_dispersed": 3}).drop_duplicates()
    if len(points):
        ax.plot(
            *points.to_numpy().T,
            marker,
            color=color,
            ms=3.5,
            alpha=0.6,
            label=label,
            rasterized=len(points) > 2000,
            gid="animals",
        )
