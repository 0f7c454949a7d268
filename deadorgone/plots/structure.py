"""A model's layers, from its priors down to the records."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from deadorgone.errors import InputError
from deadorgone.model.options import Model
from deadorgone.records.phrases import count
from deadorgone.style import BLUE, GREEN, GREY, ORANGE, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LAYERS = {"Priors": GREY, "Parameters": BLUE, "Not seen": ORANGE, "Seen": GREEN}


def _boxes(model: Model) -> list[dict[str, str]]:
    """Return each layer's boxes by name."""
    whose = "pooled" if model.pool_sexes else "by sex"
    names = [name.removeprefix("weibull_") for name in model.mortality.names]
    names = [names[0], "…", names[-1]] if len(names) > 6 else names
    effects = _effects(model.mortality_covariates)
    parameters = {"mortality": f"Mortality, {whose}\n{', '.join(names)}{effects}"}
    hidden = {"sex": "Sex\nof the unsexed"}
    if model.dispersers:
        again = "" if model.secondary == "none" else ", and again"
        parameters["leaving"] = f"Leaving{again}\nshape, rate{', stay' * model.stayers}"
        parameters["leaving"] += _effects(model.leaving_covariates)
        hidden["state"] = "Died or left\nfor the missing"
    chances = ["recovery"] * (model.recovery and model.min_dispersal_age is not None)
    chances += ["flags"] * (model.expert == "noisy" and bool(model.dispersers))
    if chances:
        parameters["reporting"] = "Reporting\n" + textwrap.fill(", ".join(chances), 16)
    changed = ", with changes" if model.prior_set.changes else ""
    priors = {"priors": f"{model.prior_set.base.capitalize()} priors{changed}"}
    return [priors, parameters, hidden, {"records": "Records\nfirst age, last age, sex, fate"}]


def _effects(columns: Sequence[str]) -> str:
    return f"\n{count(len(columns), 'covariate')}" if columns else ""


def model_structure(model: Model, *, ax: Axes | None = None) -> Axes:
    """Draw a model's hierarchy, like Figure 1 of the two-population paper.

    An arrow runs from each thing to those whose chances depend on it. What the records add to
    a model, such as uncertain ages or the detection of capture histories, is not drawn.
    """
    if not isinstance(model, Model):
        raise InputError(f"This plot needs a Model, such as fit.model, not {type(model).__name__}.")
    ax = axes_or_new(ax)
    places = {
        "priors": 0.6,
        "mortality": 0.3,
        "leaving": 0.6,
        "reporting": 0.91,
        "sex": 0.21,
        "state": 0.6,
        "records": 0.6,
    }
    boxes, layers = {}, _boxes(model)
    for depth, ((title, color), layer) in enumerate(zip(LAYERS.items(), layers, strict=True)):
        ax.text(-0.04, depth, title, color=GREY, va="center", style="italic", size="small")
        for name, text in layer.items():
            frame = {"boxstyle": "round,pad=0.45", "fc": "white", "ec": color, "lw": 1.5}
            boxes[name] = ax.text(
                places[name], depth, text, ha="center", va="center", bbox=frame, size="small"
            )
    arrows = [("priors", name) for name in layers[1]]
    arrows += [(name, "state") for name in ("mortality", "leaving", "sex")]
    arrows += [(name, "records") for name in ("mortality", "reporting", "sex", "state")]
    for start, end in arrows:
        if start in boxes and end in boxes:
            look = {"arrowstyle": "-|>", "color": GREY, "shrinkA": 3, "shrinkB": 3}
            ends = {"patchA": boxes[start].get_bbox_patch(), "patchB": boxes[end].get_bbox_patch()}
            head, tail = boxes[end].get_position(), boxes[start].get_position()
            ax.annotate("", head, tail, arrowprops=look | ends, zorder=4)
    ax.set(xlim=(-0.05, 1.03), ylim=(3.4, -0.3))
    ax.set_axis_off()
    return ax
