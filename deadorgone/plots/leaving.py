"""The age at leaving, and what leaving takes from apparent survival."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from deadorgone.analysis.apparent import sexes_apart, survival_table
from deadorgone.analysis.fits import checked_level
from deadorgone.model.definitions import BOTH
from deadorgone.model.posterior import At
from deadorgone.plots.curves import draw_band, draw_bands, from_zero
from deadorgone.plots.groups import by_group
from deadorgone.plots.series import (
    Fits,
    Series,
    add_key,
    age_label,
    chosen,
    finish,
    plural,
    population_of,
    series_of,
    singular,
)
from deadorgone.plots.truth import Truth
from deadorgone.results.summaries import describe, lifetime
from deadorgone.style import GREY, SEX_COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit


def age_at_leaving(
    fits: Fits,
    *,
    secondary: bool = False,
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
    """Plot q, the density of the age at which animals would leave if none died first.

    The area under it is the share that is not a stayer. With `secondary`, it is the density for
    immigrants that leave again, which no covariate changes. Figure S4 of the two-population paper.
    """
    parameter = "secondary_shape" if secondary else "dispersal_shape"
    series = series_of(fits, population, sex, parameter=parameter, label=label, color=color)
    series, held = by_group(series, "secondary" if secondary else "leaving", by, at)
    column = "secondary_density" if secondary else "leaving_density"
    curves = [(one, _density(one, secondary, column, checked_level(level))) for one in series]
    ax = draw_bands(ax, curves, column, truth)
    from_zero(ax)
    what = "Age at leaving again" if secondary else "Age at leaving"
    return finish(ax, age_label(unit, what), f"Share leaving (per {singular(unit)})", title=held)


def _density(series: Series, secondary: bool, column: str, level: float) -> pd.DataFrame:
    """`Fit.curves` would not do: with pooled sexes, it has the mean of their ways of leaving."""
    ages = series.fit.model.start_age + lifetime(series.run.mortality(series.sex))
    log_home, rate = series.run.leaving(series.sex, secondary, series.at).curves(ages)
    band = describe((rate * np.exp(log_home)).T, level)
    sides = {f"{column}_{side}": band[side] for side in ("lower", "upper")}
    return pd.DataFrame({"age": ages, column: band["mean"], **sides})


def apparent_survival(
    fit: Fit,
    population: str | None = None,
    *,
    sex: str | None = None,
    at: At = None,
    truth: Truth = None,
    level: float = 0.95,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot a native's true survival over one unit of age, and its apparent survival.

    The gap between them is leaving, so a sex that cannot leave has one curve. The numbers are
    those of `analysis.apparent_survival`, and `truth` is drawn for true survival.
    """
    population, level = population_of(fit, population), checked_level(level)
    run = fit.contents.run(population)
    sexes = sexes_apart(run)
    series = [
        Series(fit, population, own, plural(own).capitalize(), SEX_COLOURS[own], "-")
        for own in (sexes if sexes == [BOTH] else chosen("sex", sex, sexes))
    ]
    series, held = by_group(series, "either", None, at)
    curves = [(one, pd.DataFrame(survival_table(run, one.sex, None, level, at))) for one in series]
    ax = draw_bands(ax, curves, "true_survival", truth)
    leavers = [(one, rows) for one, rows in curves if ("dispersal_shape", one.sex) in run.reported]
    for one, rows in leavers:
        draw_band(ax, replace(one, label="", dashes="--"), rows, "apparent_survival")
        ax.lines[-1].set_gid(f"{one.sex}: apparent")
    if leavers:
        add_key(ax, "Still alive", color=GREY)
        add_key(ax, "Alive and here (apparent)", color=GREY, ls="--")
    else:
        held = f"True and apparent, since none leave\n{held}".strip()
    ax.set_ylim(0, 1)
    ylabel = f"Chance of surviving the next {singular(unit)}"
    return finish(ax, age_label(unit), ylabel, title=held)
