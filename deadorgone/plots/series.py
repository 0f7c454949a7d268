"""Which fits, populations and sexes a plot shows, and the name and look of each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from deadorgone.errors import InputError
from deadorgone.model.definitions import BOTH, SEXES
from deadorgone.style import OTHER_COLOURS, SEX_COLOURS, safe_label, wrapped_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from deadorgone.results.fitted import Fit
    from deadorgone.results.run import Run

Fits: TypeAlias = "Fit | Mapping[str, Fit]"

EFFECTS = "effect of a covariate"  # as a parameter's name, it stands for any of them
DASHES: tuple[Any, ...] = ("-", "--", "-.", (0, (5, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 2)))


@dataclass(frozen=True)
class Series:
    """One sex of one population of one fit, for an animal with the covariates in `at`."""

    fit: Fit
    population: str
    sex: str
    label: str
    color: str
    dashes: Any
    at: Mapping[str, Any] = field(default_factory=dict)

    @property
    def run(self) -> Run:
        """The draws of its population."""
        return self.fit.contents.run(self.population)

    @property
    def own_sex(self) -> str:
        """The animal's sex, which a fit of pooled sexes may have as a covariate."""
        return str(self.at.get("sex", self.sex))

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


def plural(sex: str) -> str:
    """Return "females", "males" or "both sexes"."""
    return "both sexes" if sex == BOTH else f"{sex}s"


def sexes_with(fit: Fit, population: str, parameter: str, *, apart: bool = False) -> list[str]:
    """Return the sexes that have a parameter. `apart` parts those that a covariate parts."""
    reported = fit.contents.run(population).reported
    if parameter == EFFECTS:
        owners = {sex for name, sex in reported if name.startswith(("mortality:", "leaving:"))}
    else:
        owners = {sex for name, sex in reported if name == parameter}
    sexes = [sex for sex in (*SEXES, BOTH) if sex in owners]
    parted = apart and sexes == [BOTH] and "sex" in fit.model.mortality_covariates
    return list(SEXES) if parted else sexes


def series_of(
    fits: Fits,
    population: str | None = None,
    sex: str | None = None,
    *,
    parameter: str = "life_expectancy",
    apart: bool = False,
    label: str | None = None,
    color: str | None = None,
) -> list[Series]:
    """List the series that have `parameter`, named and styled by what sets them apart.

    Colour shows sex and dashes show the fit or population. With one sex, colour joins dashes.
    What the sexes share is drawn for either, and `apart` is as in `sexes_with`.
    """
    named = labelled(fits)
    everywhere = list(dict.fromkeys(p for fit in named.values() for p in fit.populations))
    populations = chosen("population", population, everywhere)
    sexes = chosen("sex", sex, (*SEXES, BOTH))
    found = [
        (name, p, s)
        for name, fit in named.items()
        for p in fit.populations
        if p in populations
        for s in sexes_with(fit, p, parameter, apart=apart)
        if s in (*sexes, BOTH)
    ]
    if not found:
        whose = f" for {plural(sex)}" if sex else ""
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
            words.append(plural(s) if words else plural(s).capitalize())
        shades = list(dict.fromkeys([SEX_COLOURS[s], *OTHER_COLOURS]))
        shade = color or shades[0 if both_sexes else place % len(shades)]
        text, dashes = wrapped_label(", ".join(map(str, words)), 44), DASHES[place % len(DASHES)]
        owner, at = (s, {}) if s in sexes_with(named[name], p, parameter) else (BOTH, {"sex": s})
        series.append(Series(named[name], p, owner, text, shade, dashes, at))
    return series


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
        options |= {"title_fontsize": "small", "alignment": "left"}
        ax.legend([entries[text] for text in order], order, **options)
    return ax


def add_key(ax: Axes, label: str, **look: Any) -> None:
    """Add an entry to the legend that explains a kind of line, whatever its colour."""
    ax.plot([], [], label=label, gid="key", **look)
