"""The report's figures, as images that travel inside the page."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from deadorgone import plots, style
from deadorgone._jit import Floats
from deadorgone.model.definitions import BOTH, SEXES
from deadorgone.model.posterior import Posterior
from deadorgone.results.checks.watched import ages_watched
from deadorgone.results.life_tables import numbers_at_risk
from deadorgone.results.run import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

AtRisk = Mapping[str, Callable[[Floats], Floats]]  # by sex, its numbers at risk at some ages

# Small enough for the lettering to be read on a phone.
WIDTH, HEIGHT = 4.6, 3.2
_LINE = 0.17  # inches, for a row of numbers at risk
_COVARIATES, _LEVELS = 4, 6
_KEPT: WeakKeyDictionary[Fit, dict[str, dict[str, Any]]] = WeakKeyDictionary()
_SVG = {
    "svg.fonttype": "none",
    "svg.hashsalt": "deadorgone",
    "font.size": 10,
    "axes.formatter.limits": (-2, 5),  # keeps the tick labels inside the margin
    "figure.constrained_layout.use": False,
}


def image(
    plot: Callable[..., Any],
    *arguments: Any,
    height: float = HEIGHT,
    left: float = 0.76,
    top: float = 0.2,
    at_risk: AtRisk | None = None,
    **options: Any,
) -> str:
    """Draw a plot, and return it as a data address. Pyplot and its windows are not touched.

    The margins are fixed, in inches, because an automatic layout draws each figure twice.
    """
    import matplotlib.style
    from matplotlib.figure import Figure

    with matplotlib.style.context(["default", style.settings(), _SVG]), warnings.catch_warnings():
        # The browser draws the letters, so a gap in Matplotlib's own font does no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        below = _LINE * (len(at_risk) + 1) if at_risk else 0.0
        height += below
        figure = Figure(figsize=(WIDTH, height))
        figure.subplots_adjust(left / WIDTH, (0.5 + below) / height, 0.97, 1 - top / height)
        plot(*arguments, ax=(ax := figure.subplots()), **options)
        if at_risk:
            _write_at_risk(ax, at_risk)
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode("ascii")


def _write_at_risk(ax: Axes, at_risk: AtRisk) -> None:
    """Write a row of counts for each sex, under the ticks of age."""
    from matplotlib.transforms import blended_transform_factory

    inches = ax.figure.dpi_scale_trans
    under_ticks = blended_transform_factory(ax.transData, inches)
    low, high = ax.get_xlim()
    ages = np.array([age for age in ax.get_xticks() if low <= age <= high])
    look: dict[str, Any] = {"fontsize": 8.5, "va": "center"}
    top = _LINE * (len(at_risk) + 0.5)
    ax.figure.text(0.02, top, "At risk", transform=inches, color=style.GREY, **look)
    for row, (sex, count_at) in enumerate(at_risk.items(), start=1):
        y, look["color"] = top - _LINE * row, style.SEX_COLOURS[sex]
        name = "All" if sex == BOTH else f"{sex.capitalize()}s"
        ax.figure.text(0.02, y, name, transform=inches, **look)
        for age, number in zip(ages, count_at(ages), strict=True):
            text = "" if np.isnan(number) else f"{number:.0f}"
            ax.figure.text(age, y, text, transform=under_ticks, ha="center", **look)


def figures_of(fit: Fit, unit: str) -> dict[str, dict[str, Any]]:
    """Return each population's figures. They are kept, so they can be drawn during the refits."""
    kept = _KEPT.setdefault(fit, {})
    if unit not in kept:
        kept[unit] = {name: _population_figures(fit, name, unit) for name in fit.populations}
    return kept[unit]


def _population_figures(fit: Fit, population: str, unit: str) -> dict[str, Any]:
    run, model = fit.contents.run(population), fit.model
    posterior = run.posterior
    at_risk = {sex: partial(_at_risk, run, sex) for sex in posterior.sexes}
    aged = any(ages_watched(run, sex) for sex in posterior.sexes)
    draw: Any = partial(image, population=population, unit=unit)
    figures: dict[str, Any] = {
        "hazard": draw(plots.hazard, fit, at_risk=at_risk if aged else None),
        "survival": draw(plots.survival, fit, at_risk=at_risk if aged else None),
        "kaplan_meier": {
            sex: draw(plots.against_kaplan_meier, fit, sex=sex, at_risk={sex: own})
            for sex, own in at_risk.items()
            if aged
        },
        "groups": {
            (column, sex): draw(plots.survival, fit, by=column, sex=sex)
            for column in _to_draw_by(posterior)
            for sex in _sexes_to_draw(posterior)
        },
    }
    if any(name == "dispersal_shape" for name, _ in run.reported):
        figures["leaving"] = draw(plots.age_at_leaving, fit)
        if posterior.histories:
            figures["apparent"] = draw(plots.apparent_survival, fit)
        else:
            figures["p_dispersed"] = draw(plots.p_dispersed, fit, top=0.65)
    if effects := [name for name, _ in run.reported if name.startswith(("mortality:", "leaving:"))]:
        height = 1.5 + 0.42 * len(set(effects))
        figures["effects"] = image(
            plots.hazard_ratios, fit, population=population, height=height, left=1.95, top=0.35
        )
    if model.detection_by_survey:
        figures["detection"] = image(plots.detection, fit, population=population, top=0.35)
    name, sex = list(run.reported)[run.diagnosis.ess.argmin()]
    label = f"{name}[{sex}]"
    figures["trace"] = image(plots.trace, fit, label, population=population, height=2.4, top=0.3)
    return figures


def _at_risk(run: Run, sex: str, ages: Floats) -> Floats:
    """Leave a blank under any tick before the start age."""
    return np.where(ages < run.posterior.model.start_age, np.nan, numbers_at_risk(run, sex, ages))


def _to_draw_by(posterior: Posterior) -> list[str]:
    """Return the first few covariates of mortality that have few enough levels for one plot."""
    effects = posterior.effects
    few = [c for c in effects.columns["mortality"] if len(effects.covariates[c].levels) <= _LEVELS]
    return [column for column in few if column != "sex"][:_COVARIATES]


def _sexes_to_draw(posterior: Posterior) -> tuple[str, ...]:
    return SEXES if "sex" in posterior.effects.covariates else posterior.sexes
