"""The report's figures, as images that travel inside the page."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from deadorgone import plots, style

if TYPE_CHECKING:
    import pandas as pd

    from deadorgone.results.fitted import Fit

# Small enough for the lettering to be read on a phone.
WIDTH, HEIGHT = 4.6, 3.2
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
        figure = Figure(figsize=(WIDTH, height))
        figure.subplots_adjust(left / WIDTH, 0.5 / height, 0.97, 1 - top / height)
        plot(*arguments, ax=figure.subplots(), **options)
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode("ascii")


def population_figures(
    fit: Fit, population: str, summary: pd.DataFrame, shifts: pd.DataFrame | None, unit: str
) -> dict[str, Any]:
    """Draw those figures that this population's model calls for."""
    options: dict[str, Any] = {"population": population, "unit": unit}
    figures: dict[str, Any] = {
        "hazard": image(plots.hazard, fit, **options),
        "survival": image(plots.survival, fit, **options),
        "kaplan_meier": {
            sex: image(plots.against_kaplan_meier, fit, sex=sex, **options)
            for sex in summary["sex"].unique()
        },
    }
    if (summary["parameter"] == "dispersal_shape").any():
        figures["leaving"] = image(plots.age_at_leaving, fit, **options)
        figures["p_dispersed"] = image(plots.p_dispersed, fit, top=0.65, **options)
    if shifts is not None:
        height = 0.9 + 0.45 * shifts["assumption"].nunique()
        margins = {"left": 2.25, "top": 0.35}
        figures["sensitivity"] = image(
            plots.sensitivity, shifts, height=height, **margins | options
        )
    slowest = summary.sort_values("ess").iloc[0]
    label = f"{slowest['parameter']}[{slowest['sex']}]"
    figures["trace"] = image(plots.trace, fit, label, population=population, height=2.4, top=0.3)
    return figures
