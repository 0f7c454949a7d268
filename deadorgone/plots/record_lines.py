"""Records as lines along the age axis, and capture histories along the time axis."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from deadorgone.errors import InputError
from deadorgone.model.fates import age_errors
from deadorgone.plots.intervals import label_times
from deadorgone.plots.series import add_key, age_label, finish
from deadorgone.records.captures import is_captures, sightings, survey_times
from deadorgone.records.inputs import read_for_fit
from deadorgone.style import BLACK, GREY, SEX_COLOURS, axes_or_new, wrapped_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SEX_NAMES = {"female": "Female", "male": "Male", "unknown": "Unsexed"}
EXITS = {
    "dead": "Found dead",
    "dispersed": "Known to have left",
    "alive": "Alive at the end",
    "missing": "Missing",
}
# In the order of the legend. Entries and exits have the symbols of the paper's Figure 1.
_HOLLOW, _POINT = {"mfc": "white"}, {"ls": "none", "ms": 6, "mew": 1.2}
LOOKS: dict[str, dict[str, Any]] = {
    "Seen from birth": _POINT | {"marker": "o"},
    "First seen later": _POINT | {"marker": "o"} | _HOLLOW,
    "Born": _POINT | {"marker": "*", "ms": 8, "mew": 0.5},
    "Seen": _POINT | {"marker": "o", "ms": 5},
    "There, but missed": _POINT | {"marker": "o", "ms": 5} | _HOLLOW,
    "Not seen": _POINT | {"marker": ".", "ms": 3, "mew": 0, "alpha": 0.6},
    "New spell": _POINT | {"marker": "D", "ms": 3.5} | _HOLLOW,
    "Found dead": _POINT | {"marker": "s"},
    "Known to have left": _POINT | {"marker": "s"} | _HOLLOW,
    "Alive at the end": _POINT | {"marker": ">"},
    "Missing": _POINT | {"marker": "|", "ms": 10, "mew": 2},
    "Gone within": {"lw": 7, "alpha": 0.3, "solid_capstyle": "butt", "zorder": 1},
    "Range of first age": {"lw": 0.9, "marker": "|", "ms": 4, "zorder": 1},
    "Born within": {"lw": 0.9, "marker": "|", "ms": 4, "zorder": 1},
    "Old enough to leave": {"ls": ":", "lw": 1.2, "zorder": 0},
}
_ABOVE_THE_LINE = -0.3


def timelines(
    records: pd.DataFrame,
    *,
    min_dispersal_age: float | None = None,
    limit: int = 30,
    unit: str = "years",
    ax: Axes | None = None,
) -> Axes:
    """Plot each record from its first age to its last: Figure 1 of Barthold et al. (2016).

    A pale bar is an exit window. A whisker over the first age is its range, and all that animal's
    ages move with it. An animal's spells share a row, with gaps where it was not watched.
    Capture histories are drawn by the time of each survey, since their ages may be unknown.

    Parameters
    ----------
    records
        Anything that `deadorgone.fit` takes.
    min_dispersal_age
        An age to mark with a line.
    limit
        The most animals to draw. Beyond it, they are taken at even steps through the table, and
        the axis label says how many.
    """
    if not isinstance(limit, int | np.integer) or limit < 1:
        raise InputError(f"limit must be a whole number from 1, but got {limit!r}.")
    everyone = read_for_fit(records, pool_sexes=True)
    animal = everyone.groupby(["population", "id"], sort=False, observed=True).ngroup().to_numpy()
    total = animal.max() + 1
    steps = np.linspace(0, total - 1, min(limit, total)).round().astype(int)
    kept = np.isin(animal, steps)
    shown = everyone[kept].set_axis(np.searchsorted(steps, animal[kept]))
    is_new, ax = ax is None, axes_or_new(ax)
    if is_new:
        ax.figure.set_figheight(np.clip(1 + 0.19 * len(steps), 3.2, 12))  # type: ignore[union-attr]
    for sex in SEX_NAMES:
        if (group := shown[shown["sex"] == sex]).empty:
            continue
        if is_captures(shown):
            _draw_histories(ax, group, sex, min_dispersal_age)
        else:
            _draw_records(ax, group, sex)
    if is_captures(shown):
        label_times(ax, survey_times(shown))
    elif min_dispersal_age is not None:
        name = "Old enough to leave"
        ax.axvline(min_dispersal_age, color=GREY, gid=name, **LOOKS[name])
    drawn = {line.get_gid() for line in ax.lines}
    for name in filter(drawn.__contains__, LOOKS):
        add_key(ax, name, color=GREY if name == "Old enough to leave" else BLACK, **LOOKS[name])
    ids = shown["id"].groupby(level=0).first()[: len(steps) * (len(steps) <= 60)]
    ax.set_yticks(ids.index, [wrapped_label(name, 28, 1) for name in ids], fontsize="small")
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(steps) - 0.3, -0.7)
    who = f"{len(steps):,} of {total:,} animals" if len(steps) < total else "Animal"
    xlabel = "Time" if is_captures(shown) else age_label(unit)
    return finish(ax, xlabel, who, loc="upper left", bbox_to_anchor=(1, 1))


def _draw_records(ax: Axes, spells: pd.DataFrame, sex: str) -> None:
    """The index of `spells` is each animal's row of the figure."""
    spells, color = spells.sort_values(["first_age", "last_age"], kind="stable"), SEX_COLOURS[sex]
    ax.hlines(
        spells.index, spells["first_age"], spells["last_age"], color=color, label=SEX_NAMES[sex]
    )
    later = spells.index.duplicated()
    first, last = spells[~later].sort_index(), spells[~spells.index.duplicated("last")].sort_index()
    least, most = (first["first_age"] + error for error in age_errors(first))
    from_birth = (most == 0) & ~first["immigrant"]
    _mark(ax, "Seen from birth", first["first_age"][from_birth], color)
    _mark(ax, "First seen later", first["first_age"][~from_birth], color)
    _mark(ax, "New spell", spells["first_age"][later], color)
    gone = last.get("gone_by_age", last["last_age"]).astype(float).where(last["fate"] != "alive")
    gone = gone.fillna(last["last_age"])
    _span(ax, "Gone within", last["last_age"], gone, color)
    for fate, name in EXITS.items():
        _mark(ax, name, gone[last["fate"] == fate], color)
    open_ended = np.isinf(most)
    most = most.mask(open_ended, np.fmax(gone.max(), 1.2 * least.max()))
    _span(ax, "Range of first age", least, most, color, _ABOVE_THE_LINE)
    if open_ended.any():
        ax.plot(most[open_ended], most.index[open_ended] + _ABOVE_THE_LINE, "4", color=color)


def _draw_histories(ax: Axes, animals: pd.DataFrame, sex: str, alpha: float | None) -> None:
    color, times = SEX_COLOURS[sex], survey_times(animals)
    marks = pd.DataFrame(sightings(animals), index=animals.index)
    when = marks * 0 + times  # NaN for a survey that was not held
    first = when[marks == 1].min(axis=1)
    ends = animals[["death", "departure"]].astype(float)
    # An animal found dead was still there at every survey before that.
    last = when[(marks == 1) | when.lt(ends.min(axis=1), axis=0)].max(axis=1)
    ax.hlines(animals.index, first, last, color=color, lw=1.2, label=SEX_NAMES[sex], zorder=1)
    there = when.ge(first, axis=0) & when.le(last, axis=0)
    cells = {"Seen": marks == 1, "There, but missed": (marks == 0) & there}
    for name, mask in (cells | {"Not seen": (marks == 0) & ~there}).items():
        _mark(
            ax, name, when[mask].melt(ignore_index=False)["value"].sort_index(kind="stable"), color
        )
    _mark(ax, "Found dead", ends["death"], color)
    _mark(ax, "Known to have left", ends["departure"], color)
    birth = animals["birth"].astype(float)
    _mark(ax, "Born", birth, color)
    if "earliest_birth" in animals:
        latest = (
            animals["latest_birth"]
            .astype(float)
            .fillna(first)
            .clip(upper=first)
            .where(birth.isna())
        )
        _span(ax, "Born within", animals["earliest_birth"], latest, color, _ABOVE_THE_LINE)
    if alpha is not None:
        name = "Old enough to leave"
        for row, time in (birth + alpha)[birth + alpha <= times[-1]].items():
            ax.plot([time, time], np.add(row, [-0.45, 0.45]), color=GREY, gid=name, **LOOKS[name])


def _mark(ax: Axes, name: str, places: pd.Series, color: str) -> None:
    if len(places := places.dropna()):
        ax.plot(places, places.index, color=color, gid=name, **LOOKS[name])


def _span(
    ax: Axes, name: str, begins: pd.Series, ends: pd.Series, color: str, shift: float = 0.0
) -> None:
    """Draw each row's range, if it has one. A NaN lifts the pen between the rows."""
    if (wide := (ends > begins).to_numpy()).any():
        x = np.column_stack([begins[wide], ends[wide], np.full(wide.sum(), np.nan)]).ravel()
        ax.plot(x, np.repeat(begins.index[wide] + shift, 3), color=color, gid=name, **LOOKS[name])
