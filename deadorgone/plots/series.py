"""Which fits, populations and sexes a plot shows, and the name and look of each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from deadorgone.errors import InputError
from deadorgone.model.definitions import SEXES
from deadorgone.style import OTHER_COLOURS, SEX_COLOURS, safe_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit

Fits: TypeAlias = "Fit | Mapping[str, Fit]"

DASHES: tuple[Any, ...] = ("-", "--", "-.", (0, (5, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 2)))


@dataclass(frozen=True)
class Series:
    """One sex of one population of one fit."""

    fit: Fit
    population: str
    sex: str
    label: str
    color: str
    dashes: Any

    def rows(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return this series' rows of one of the fit's tables."""
        return table[(table["population"] == self.population) & (table["sex"] == self.sex)]


def labelled(fits: Fits) -> dict[str, Fit]:
    """Return the fits by label. A lone fit's label is empty."""
    from deadorgone.results.fitted import Fit

    named = {str(k): v for k, v in fits.items()} if isinstance(fits, Mapping) else {"": fits}
    if not named or not all(isinstance(fit, Fit) for fit in named.values()):
        raise InputError(
            "This plot needs a Fit from deadorgone.fit, or a dictionary of them by label, such "
            f"as {{'Model A': a, 'Model B': b}}, but got {type(fits).__name__}."
        )
    return named


def chosen(what: str, wanted: str | None, available: Sequence[str]) -> list[str]:
    """Return the wanted population or sex in a list, or all of them if it is None."""
    if wanted is None:
        return list(available)
    if wanted not in available:
        listed = ", ".join(map(repr, available))
        raise InputError(f"There is no {what} {wanted!r} to plot. Use one of {listed}.")
    return [wanted]


def only_population(available: Sequence[str], wanted: str | None) -> str:
    """Return the population for a plot that has room for one."""
    if len(names := chosen("population", wanted, available)) > 1:
        raise InputError(
            f"This plot shows one population, and there are {len(names)}. Choose one, as in "
            f"population={names[0]!r}."
        )
    return names[0]


def population_of(fit: Fit, wanted: str | None) -> str:
    """Return the population for a plot that has room for one fit of one population."""
    if isinstance(fit, Mapping):
        raise InputError("This plot shows one Fit. For several, use plots.panels.")
    return only_population(labelled(fit)[""].populations, wanted)


def sexes_with(fit: Fit, population: str, parameter: str = "life_expectancy") -> list[str]:
    """Return the sexes for which a parameter was estimated."""
    columns = fit.draws(population).columns
    return [sex for sex in SEXES if f"{parameter}[{sex}]" in columns]


def series_of(
    fits: Fits,
    population: str | None = None,
    sex: str | None = None,
    *,
    parameter: str = "life_expectancy",
    label: str | None = None,
    color: str | None = None,
) -> list[Series]:
    """List the series that have `parameter`, named and styled by what sets them apart.

    Colour shows sex and dashes show the fit or population. With one sex, colour joins dashes.
    """
    named = labelled(fits)
    everywhere = list(dict.fromkeys(p for fit in named.values() for p in fit.populations))
    populations = chosen("population", population, everywhere)
    sexes = chosen("sex", sex, SEXES)
    found = [
        (name, p, s)
        for name, fit in named.items()
        for p in fit.populations
        if p in populations
        for s in sexes_with(fit, p, parameter)
        if s in sexes
    ]
    if not found:
        whose = f" for {sex}s" if sex else ""
        whose += f" in population {population!r}" if population else ""
        raise InputError(
            f"There is no {parameter}{whose} in this fit to plot. Its summary() lists what was "
            "estimated."
        )
    groups = list(dict.fromkeys((name, p) for name, p, _ in found))
    # Fits that each hold one population are told apart by their labels alone.
    name_population = len(groups) > len({name for name, _ in groups})
    both_sexes = len({s for *_, s in found}) > 1
    series = []
    for name, p, s in found:
        place = groups.index((name, p))
        words = [part for part in (label, name, p if name_population else "") if part]
        if both_sexes or not words:
            words.append(f"{s}s" if words else f"{s.capitalize()}s")
        shades = (SEX_COLOURS[s], *OTHER_COLOURS)
        shade = color or shades[0 if both_sexes else place % len(shades)]
        text = safe_label(", ".join(map(str, words)))
        series.append(Series(named[name], p, s, text, shade, DASHES[place % len(DASHES)]))
    return series


def with_rows(
    series: list[Series], table_of: Callable[[Fit], pd.DataFrame]
) -> list[tuple[Series, pd.DataFrame]]:
    """Pair each series with its rows of a table, which is worked out once for each fit."""
    fits = {id(one.fit): one.fit for one in series}
    tables = {key: table_of(fit) for key, fit in fits.items()}
    return [(one, one.rows(tables[id(one.fit)])) for one in series]


def singular(unit: str) -> str:
    """Return "year" for "years"."""
    return safe_label(unit.removesuffix("s"))


def age_label(unit: str, what: str = "Age") -> str:
    """Return an axis label such as "Age (years)"."""
    return f"{what} ({safe_label(unit)})"


def finish(ax: Axes, xlabel: str, ylabel: str, **legend: Any) -> Axes:
    """Label the axes, and give them a legend that names each thing once."""
    ax.set(xlabel=xlabel, ylabel=ylabel)
    handles, labels = ax.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    if entries:
        keys = {line.get_label() for line in ax.lines if line.get_gid() == "key"}
        order = sorted(entries, key=lambda text: text in keys)
        options: dict[str, Any] = {"fontsize": "small", "frameon": False} | legend
        ax.legend([entries[text] for text in order], order, **options)
    return ax


def add_key(ax: Axes, label: str, **look: Any) -> None:
    """Add an entry to the legend that explains a kind of line, whatever its colour."""
    ax.plot([], [], label=label, gid="key", **look)
