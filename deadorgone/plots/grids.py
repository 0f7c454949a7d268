"""Grids of axes: one plot repeated over fits and populations."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deadorgone.errors import InputError
from deadorgone.plots.series import Fits, chosen, labelled
from deadorgone.style import wrapped_label


def grid(count: int, columns: int, ax: Any, size: tuple[float, float], **shared: Any) -> NDArray:
    """Return `count` axes in a flat array: the first of those given, or a new figure's."""
    if ax is not None:
        if len(given := np.ravel(ax)) < count:
            raise InputError(f"This plot has {count} panels, but ax holds {len(given)} axes.")
        return given[:count]
    import matplotlib.pyplot as plt

    rows = math.ceil(count / columns)
    inches = (max(size[0] * columns, 4.5), size[1] * rows + 0.5)
    figure = plt.figure(figsize=inches, layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **shared).ravel()
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]


def share_legend(axes: NDArray) -> None:
    """Replace the legends of a new figure's axes with one above them all."""
    entries: dict[str, Any] = {}
    titles = {ax: box.get_title().get_text() for ax in axes if (box := ax.get_legend()) is not None}
    common = set(titles.values())
    # Each population has a reference animal of its own, which its panel must then name.
    for ax, title in titles.items() if len(common) > 1 else ():
        ax.set_title(f"{ax.get_title()}\n{title}".strip(), fontsize="small")
    for ax in axes:
        if (legend := ax.get_legend()) is not None:
            texts = [text.get_text() for text in legend.get_texts()]
            entries |= dict(zip(texts, legend.legend_handles, strict=True))
            legend.remove()
    if entries:
        longest = max(map(len, entries))
        across = max(1, int(axes[0].figure.get_figwidth() / (0.6 + 0.07 * longest)))
        axes[0].figure.legend(
            entries.values(),
            entries.keys(),
            loc="outside upper center",
            ncols=math.ceil(len(entries) / math.ceil(len(entries) / across)),
            fontsize="small",
            frameon=False,
            title=common.pop() if len(common) == 1 else None,
            title_fontsize="small",
        )


def panels(
    plot: Callable[..., Any],
    fits: Fits,
    *,
    population: str | None = None,
    columns: int | None = None,
    ax: Any = None,
    **options: Any,
) -> NDArray:
    """Repeat a plot on shared scales, in a titled panel for each fit and population.

    With `hazard`, this gives Figures 2 and 4 of Barthold et al. (2016), and Figure 3 of the
    two-population paper.

    Parameters
    ----------
    plot
        A function of this module that takes a fit and a `population`.
    columns
        Panels in a row. By default each fit of several populations has a row, up to three wide.
    ax
        An array of axes to draw on.
    **options
        Passed on to `plot`.

    Returns
    -------
    ndarray
        The axes, row by row in one dimension.

    Examples
    --------
    >>> plots.panels(plots.hazard, {"Model A": a, "Model B": b}, life_expectancy=True)
    """
    named = labelled(fits)
    everywhere = list(dict.fromkeys(p for fit in named.values() for p in fit.populations))
    wanted = chosen("population", population, everywhere)
    cells = [(name, p) for name, fit in named.items() for p in fit.populations if p in wanted]
    several = len(cells) > len({name for name, _ in cells})
    if columns is None:
        columns = min(len(wanted) if several else len(cells), 3)
    if not isinstance(columns, int) or columns < 1:
        raise InputError(f"columns must be a whole number from 1, but got {columns!r}.")
    size = (3.4, 2.7) if columns < 3 else (2.6, 2.2)
    axes = grid(len(cells), columns, ax, size, sharex=True, sharey=True)
    for panel, (name, p) in zip(axes, cells, strict=True):
        plot(named[name], population=p, ax=panel, **options)
        title = ", ".join(part for part in (name, p if several else "") if part)
        panel.set_title(wrapped_label(title, 30), fontsize="medium")
    if ax is None:
        figure = axes[0].figure
        figure.supxlabel(axes[0].get_xlabel(), fontsize="medium")
        figure.supylabel(axes[0].get_ylabel(), fontsize="medium")
        for place, panel in enumerate(axes):
            panel.set(xlabel="", ylabel="")
            panel.tick_params(labelbottom=place + columns >= len(axes))
        share_legend(axes)
    return axes
