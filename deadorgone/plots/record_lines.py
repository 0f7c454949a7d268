"""Records as lines along the age axis."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone.errors import InputError
from deadorgone.plots.series import add_key, age_label, finish
from deadorgone.records import read_records
from deadorgone.style import BLACK, GREY, SEX_COLOURS, axes_or_new, safe_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The symbols of the paper's Figure 1: a label, a marker, and whether it is filled.
ENTRIES = {True: ("Seen from birth", "o", True), False: ("First seen later", "o", False)}
EXITS = {
    "dead": ("Found dead", "s", True),
    "dispersed": ("Known to have left", "s", False),
    "alive": ("Alive at the end", ">", True),
    "missing": ("Missing", "|", True),
}
SEX_NAMES = {"female": "Female", "male": "Male", "unknown": "Unsexed"}


def _look(marker: str, filled: bool, color: str) -> dict[str, Any]:
    size = {"ms": 10, "mew": 2} if marker == "|" else {"ms": 6, "mew": 1.2}
    fill = color if filled else "white"
    return {"marker": marker, "ls": "none", "color": color, "mfc": fill, **size}


def timelines(
    records: pd.DataFrame,
    *,
    min_dispersal_age: float | None = None,
    limit: int = 30,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot each record from its first age to its last: Figure 1 of Barthold et al. (2016).

    Parameters
    ----------
    records
        Anything that `read_records` takes.
    min_dispersal_age
        An age to mark with a line.
    limit
        The most animals to draw. Beyond it, they are taken at even steps through the table, and
        the axis label says how many.
    """
    if not isinstance(limit, int | np.integer) or limit < 1:
        raise InputError(f"limit must be a whole number from 1, but got {limit!r}.")
    everyone = read_records(records)
    steps = np.linspace(0, len(everyone) - 1, min(limit, len(everyone))).round().astype(int)
    shown = everyone.iloc[steps].reset_index(drop=True)
    is_new, ax = ax is None, axes_or_new(ax)
    if is_new:
        ax.figure.set_figheight(np.clip(1 + 0.19 * len(shown), 3.2, 12))  # type: ignore[union-attr]
    from_birth = (shown["first_age"] == 0) & ~shown["immigrant"]
    for sex, name in SEX_NAMES.items():
        if (group := shown[shown["sex"] == sex]).empty:
            continue
        color = SEX_COLOURS[sex]
        ax.hlines(group.index, group["first_age"], group["last_age"], color=color, label=name)
        for symbols, kinds, age in (
            (ENTRIES, from_birth[group.index], "first_age"),
            (EXITS, group["fate"], "last_age"),
        ):
            for kind, (label, marker, filled) in symbols.items():
                if len(ages := group.loc[kinds == kind, age]):
                    ax.plot(ages, ages.index, gid=label, **_look(marker, filled, color))
    drawn = {line.get_gid() for line in ax.lines}
    for label, marker, filled in (*ENTRIES.values(), *EXITS.values()):
        if label in drawn:
            add_key(ax, label, **_look(marker, filled, BLACK))
    if min_dispersal_age is not None:
        ax.axvline(min_dispersal_age, color=GREY, ls=":", lw=1.2, zorder=0)
        add_key(ax, "Old enough to leave", color=GREY, ls=":", lw=1.2)
    named = shown if len(shown) <= 60 else shown[:0]
    ax.set_yticks(named.index, [safe_label(name) for name in named["id"]], fontsize="small")
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(shown) - 0.3, -0.7)
    sampled = len(shown) < len(everyone)
    who = f"{len(shown):,} of {len(everyone):,} animals" if sampled else "Animal"
    return finish(ax, age_label(unit), who, loc="upper left", bbox_to_anchor=(1, 1))
