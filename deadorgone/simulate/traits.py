"""One sex's part of a design, to and from the parameter names of a fit."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from deadorgone.errors import ModelError
from deadorgone.model.definitions import SEXES
from deadorgone.model.schedules import Leaving
from deadorgone.simulate.hazards import changed_hazard, present_parameters

CHANCES = ("recovery", "tracked", "flag_if_left", "flag_if_died")
# The names of each way of leaving's shape, rate, stay and mean delay.
_WAYS = {
    "leaving": ("dispersal_shape", "dispersal_rate", "stay", "dispersal_delay"),
    "secondary": ("secondary_shape", "secondary_rate", "secondary_stay", "secondary_delay"),
}


class Traits(NamedTuple):
    """How one sex dies and leaves, and how much of that is seen."""

    mortality: Any  # a `Hazard`, with whatever other methods it has
    leaving: Leaving | None = None
    secondary: Leaving | None = None
    recovery: float = 0.0
    tracked: float = 0.0
    flag_if_left: float | None = None
    flag_if_died: float | None = None
    detection: float | tuple[float, ...] = 1.0


#: The names that `Design.with_parameters` takes whatever the hazard and the covariates.
NAMES = (*_WAYS["leaving"], *_WAYS["secondary"], *CHANCES, "detection", "life_expectancy")


def given_traits(options: Mapping[str, Any], sex: str) -> Traits:
    """Return what a design's options say of one sex."""
    values = (options[name] for name in Traits._fields)
    return Traits(*(value[sex] if isinstance(value, Mapping) else value for value in values))


def acting_traits(options: Mapping[str, Any], sex: str) -> Traits:
    """Return the same, with nothing about leaving for a sex that does not disperse."""
    traits = given_traits(options, sex)
    if options["dispersing_sex"] in (sex, "both"):
        return traits
    return Traits(traits.mortality, recovery=traits.recovery, detection=traits.detection)


def values_of_sex(
    labelled: Mapping[str, float], sex: str, names: Collection[str]
) -> dict[str, Any]:
    """Return the values that apply to a sex, by name. ``c[male]`` wins over a bare ``c``."""
    shared, own = {}, {}
    for label, value in dict(labelled).items():
        parts = re.fullmatch(r"\s*(.*?)\s*(?:\[\s*(female|male|both)\s*\])?", str(label), re.DOTALL)
        name, whose = parts.groups() if parts else (label, None)
        if name not in names:
            close = difflib.get_close_matches(name, names, n=1)
            hint = f" Did you mean '{close[0]}' or '{close[0]}[male]'?" if close else ""
            raise ModelError(
                f"{label!r} is not a parameter of this design.{hint} The names are "
                f"{', '.join(names) or 'none'}; add [female] or [male] for one sex."
            )
        if whose == sex:
            own[name] = value
        elif whose not in SEXES:
            shared[name] = value
    return shared | own


def true_values(traits: Traits) -> dict[str, float]:
    """Return the parameters under a fit's names, without those of absent terms."""
    values = present_parameters(traits.mortality)
    for option, names in _WAYS.items():
        if (way := getattr(traits, option)) is not None:
            numbers = way.shape, way.rate, way.stay, way.shape / way.rate
            values |= dict(zip(names, numbers, strict=True))
    for name in CHANCES if traits.leaving else ("recovery",):
        if getattr(traits, name) is not None:
            values[name] = getattr(traits, name)
    return values | {"life_expectancy": traits.mortality.life_expectancy()}


def changed_traits(traits: Traits, given: dict[str, float]) -> Traits:
    """Return the traits with these values, which are named as in a fit."""
    changes: dict = {name: given[name] for name in (*CHANCES, "detection") if name in given}
    changes["mortality"] = changed_hazard(traits.mortality, given)
    for option, names in _WAYS.items():
        if given.keys() & names and traits.leaving is not None:
            changes[option] = _changed_way(getattr(traits, option), traits.leaving, names, given)
    return traits._replace(**changes)


def _changed_way(
    way: Leaving | None, natal: Leaving, names: tuple[str, ...], given: dict[str, float]
) -> Leaving:
    shape, rate, stay, delay = names
    if way is None:
        if shape not in given or not given.keys() & {rate, delay}:
            raise ModelError(
                f"The design has no secondary dispersal, so give {shape} and {rate} (or {delay})."
            )
        way = replace(natal, stay=0.0)
    way = replace(way, shape=given.get(shape, way.shape), stay=given.get(stay, way.stay))
    if rate in given or delay not in given:
        return replace(way, rate=given.get(rate, way.rate))
    if not given[delay] > 0:
        raise ModelError(f"{delay} must be above 0, but got {given[delay]}.")
    return replace(way, rate=way.shape / given[delay])
