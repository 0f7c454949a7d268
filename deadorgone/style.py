"""One colour-blind-safe look for every figure, on Okabe and Ito's palette."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE = "#0072B2"
VERMILLION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
GREY = "#6B6B6B"
BLACK = "#222222"

PALETTE = (BLUE, VERMILLION, GREEN, PURPLE, ORANGE, SKY, BLACK)
SEX_COLOURS = {"female": VERMILLION, "male": BLUE, "unknown": GREY, "both": GREEN}
OTHER_COLOURS = (GREEN, PURPLE, ORANGE, SKY, BLACK)


def settings() -> dict[Any, Any]:
    """Return the Matplotlib settings of the book's figures, for `matplotlib.rc_context`."""
    from matplotlib.rcsetup import cycler

    return {
        "axes.prop_cycle": cycler(color=list(PALETTE)),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 11,
        "figure.figsize": (6.4, 3.8),
        "figure.dpi": 110,
        "figure.constrained_layout.use": True,
        "font.size": 10.5,
        "legend.frameon": False,
        "lines.linewidth": 1.8,
    }


def use_style() -> None:
    """Give every later Matplotlib figure the book's look."""
    import matplotlib

    matplotlib.rcParams.update(settings())


def axes_or_new(ax: Axes | None) -> Axes:
    """Return `ax`, or the axes of a new figure if it is None."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def log_scale(ax: Axes) -> None:
    """Make the y axis logarithmic, labelled 2, 5, 10, 20 where powers of ten would be too few."""
    from matplotlib.ticker import LogLocator, NullFormatter

    ax.set_yscale("log", nonpositive="mask")
    lowest, highest = ax.get_ylim()
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if highest < 1000 * lowest else (1,)))
    ax.yaxis.set_major_formatter("{x:,g}")
    ax.yaxis.set_minor_formatter(NullFormatter())


def safe_label(text: object) -> str:
    """Return a user's words so that Matplotlib shows them as typed, in a legend too."""
    label = "".join(c if c.isprintable() else " " for c in str(text)).replace("$", r"\$")
    # A legend leaves out any label that starts with an underscore.
    return " " + label if label.startswith("_") else label


def shortened(text: object, room: int) -> str:
    """Return a user's words, without their middle if they are too long."""
    words, half = str(text), room // 2
    return words if len(words) <= room else f"{words[:half]}…{words[-half:]}"


def wrapped_label(text: object, width: int, lines: int = 2) -> str:
    """Return a `safe_label` of about so many lines, `shortened` if it needs more."""
    words = shortened(text, width * lines - width // 4)
    return "\n".join(map(safe_label, textwrap.wrap(words, width)))
