"""The draws of single parameters: their densities, their priors and their traces."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.model.catalogue import DEFINITIONS
from deadorgone.model.definitions import BOTH, SEXES
from deadorgone.plots.density import density, prior_density
from deadorgone.plots.grids import grid, share_legend
from deadorgone.plots.groups import by_group
from deadorgone.plots.series import (
    Fits,
    Series,
    add_key,
    chosen,
    finish,
    labelled,
    plural,
    population_of,
    series_of,
)
from deadorgone.plots.truth import Truth, true_parameter
from deadorgone.style import BLACK, GREY, PALETTE, axes_or_new, wrapped_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

Names = str | Sequence[str] | None
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
TRACE_POINTS = 1000


def _split(label: str, sex: str | None) -> tuple[str, str | None]:
    # A covariate's own name may hold brackets, as in mortality:mass [kg].
    match = re.fullmatch(r"(.*)\[(female|male|both)\]", str(label), re.DOTALL)
    return (match[1], match[2]) if match else (str(label), sex)


def _title(name: str) -> str:
    if re.fullmatch(r"[abm]\d+|c", name):
        return name.translate(_SUBSCRIPTS)
    ours, _, theirs = name.partition(":")
    ours = ours.replace("_", " ").capitalize()
    return wrapped_label(f"{ours}: {theirs}", 28) if theirs else ours


def _each(names: Names, draw: Callable[[Axes, str], None], ax: Any, *, wide: bool = False) -> Any:
    """Draw one name on one axes, or a list of names on a grid."""
    if isinstance(names, str):
        draw(ax := axes_or_new(ax), names)
        return ax
    if not names:
        raise InputError("parameters is empty. Name at least one, such as 'c'.")
    columns = 2 if len(names) == 4 else min(len(names), 3)
    axes = grid(len(names), columns, ax, (2.6, 1.5) if wide else (2.5, 2.0))
    for panel, name in zip(axes, names, strict=True):
        draw(panel, name)
    if ax is None:
        for place, panel in enumerate(axes):
            if wide and place + columns < len(axes):
                panel.set_xlabel("")
            if place % columns:
                panel.set_ylabel("")
        share_legend(axes)
    return axes


def _hazard_names(fits: Fits) -> list[str]:
    used = [n for fit in labelled(fits).values() for n in fit.model.mortality.names]
    return list(dict.fromkeys([*(name for name in DEFINITIONS if name in used), *used]))


def _series(
    fits: Fits, population: str | None, sex: str | None, name: str
) -> tuple[list[Series], str]:
    """Return the series, named for the reference animal if the parameter describes that one."""
    series = series_of(fits, population, sex, parameter=name)
    if name in (*_hazard_names(fits), "life_expectancy"):
        return by_group(series, "mortality", None, None)
    return by_group(series, "leaving" if name.startswith(("dispersal", "stay")) else "", None, None)


def _values(series: Series, name: str) -> Floats:
    return series.run.reported[name, series.sex].ravel()


def _draw_posteriors(ax: Axes, series: list[Series], name: str, truth: Truth) -> None:
    for one in series:
        x, height = density(_values(one, name), name)
        ax.fill_between(x, height, color=one.color, alpha=0.2, lw=0).sticky_edges.y.append(0)
        ax.plot(x, height, color=one.color, ls=one.dashes, lw=1.5, label=one.label)
        if (value := true_parameter(truth, one, name)) is not None:
            look: dict[str, Any] = {"marker": "^", "ls": "none", "mec": BLACK, "ms": 7}
            ax.plot([value], [0], color=one.color, clip_on=False, zorder=4, gid="truth", **look)
            add_key(ax, "Truth", color="white", **look)
    ax.set_yticks([])


def posterior(
    fits: Fits,
    parameters: Names = None,
    *,
    population: str | None = None,
    sex: str | None = None,
    truth: Truth = None,
    ax: Any = None,
) -> Any:
    """Plot posterior densities: Figure 3 of Barthold et al. (2016), and the two-population Fig. 2.

    Parameters
    ----------
    parameters
        One name, such as ``"c"`` or ``"c[male]"``, for one axes. A list gives a grid of axes,
        returned as an array; `ax` may then be an array too. By default, those of the hazard.
    """

    def draw(ax: Axes, label: str) -> None:
        name, whose = _split(label, sex)
        series, held = _series(fits, population, whose, name)
        _draw_posteriors(ax, series, name, truth)
        finish(ax, _title(name), "Posterior density", title=held)

    return _each(_hazard_names(fits) if parameters is None else parameters, draw, ax)


def prior_and_posterior(
    fit: Fit,
    parameters: Names = None,
    *,
    population: str | None = None,
    sex: str | None = None,
    truth: Truth = None,
    ax: Any = None,
) -> Any:
    """Plot each posterior over its prior. Where the two look alike, the records said little.

    `parameters` is as in `posterior`. The axis spans the posterior and the middle 80% of the
    prior. A quantity with no prior of its own, such as life expectancy, is shown with the prior
    that the others imply.
    """
    population = population_of(fit, population)

    def draw(ax: Axes, label: str) -> None:
        name, whose = _split(label, sex)
        series, held = _series(fit, population, whose, name)
        _draw_posteriors(ax, series, name, truth)
        tallest = ax.dataLim.y1
        draws = np.concatenate([_values(one, name) for one in series])
        priors = [prior_density(one, name, draws) for one in series]
        shared = all(np.array_equal(prior, priors[0]) for prior in priors)
        for one, (x, height) in zip(series, priors[:1] if shared else priors, strict=False):
            ax.plot(x, height, color=GREY if shared else one.color, ls="--", lw=1.3, gid="prior")
            # A prior may be infinite at the end of its range.
            tallest = max(tallest, np.quantile(height, 0.97))
        add_key(ax, "Prior", color=GREY, ls="--", lw=1.3)
        ax.set_ylim(0, 1.08 * tallest)
        finish(ax, _title(name), "Density", title=held)

    return _each(_hazard_names(fit) if parameters is None else parameters, draw, ax)


def trace(
    fit: Fit,
    parameters: Names = None,
    *,
    population: str | None = None,
    sex: str | None = None,
    ax: Any = None,
) -> Any:
    """Plot each chain's draws in order: Figures S1 to S3 of Barthold et al. (2016).

    Chains that have converged lie on top of each other, with no trend. Longer chains are thinned
    to 1,000 points. ``"c[male]"`` gives one axes, and so does ``"c"`` where it fits one sex;
    anything more gives an array of axes. By default, every sampled parameter is shown.
    """
    population = population_of(fit, population)
    draws = fit.draws(population)
    if parameters is None:
        sampled = fit.contents.run(population).posterior.parameters
        sexes = chosen("sex", sex, (*SEXES, BOTH))
        if not (labels := [p.label for p in sampled if p.sex in (*sexes, BOTH)]):
            raise InputError(f"This fit has no parameters for sex={sex!r}. Leave `sex` out.")
    else:
        labels = []
        for label in [parameters] if isinstance(parameters, str) else parameters:
            name, whose = _split(label, sex)
            series = series_of(fit, population, whose, parameter=name)
            labels += [f"{name}[{one.sex}]" for one in series]

    def draw(ax: Axes, label: str) -> None:
        for place, (_, chain) in enumerate(draws[label].groupby(level="chain")):
            kept = np.arange(0, len(chain), -(-len(chain) // TRACE_POINTS))
            shade = PALETTE[place % len(PALETTE)]
            ax.plot(kept + 1, chain.to_numpy()[kept], color=shade, lw=0.5, alpha=0.7)
        name, whose = _split(label, None)
        own = "" if whose == BOTH else f",{chr(10) if ':' in name else ' '}{plural(str(whose))}"
        ax.set_title(_title(name) + own, fontsize="small" if ":" in name else "medium")
        ax.set_xlabel("Draw")
        ax.margins(x=0)

    alone = isinstance(parameters, str) and len(labels) == 1
    return _each(labels[0] if alone else labels, draw, ax, wide=True)
