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
_SVG = {"svg.fonttype": "none", "svg.hashsalt": "deadorgone", "font.size": 10}


def image(plot: Callable[..., Any], *arguments: Any, height: float = HEIGHT, **options: Any) -> str:
    """Draw a plot, and return it as a data address. Pyplot and its windows are not touched."""
    import matplotlib.style
    from matplotlib.figure import Figure

    with matplotlib.style.context(["default", style.settings(), _SVG]), warnings.catch_warnings():
        # The browser draws the letters, so a gap in Matplotlib's own font does no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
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
        figures["p_dispersed"] = image(plots.p_dispersed, fit, **options)
    if shifts is not None:
        height = 1.0 + 0.38 * shifts["assumption"].nunique()
        figures["sensitivity"] = image(plots.sensitivity, shifts, height=height, **options)
    slowest = summary.sort_values("ess").iloc[0]
    label = f"{slowest['parameter']}[{slowest['sex']}]"
    figures["trace"] = image(plots.trace, fit, label, population=population, height=2.4)
    return figures
