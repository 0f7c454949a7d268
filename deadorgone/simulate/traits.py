"""One sex's part of a design, to and from the parameter names of a fit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import NamedTuple

from deadorgone.errors import ModelError
from deadorgone.model.options import HAZARD_PARAMETERS
from deadorgone.model.priors import split_label
from deadorgone.model.schedules import Leaving, Siler

CHANCES = ("recovery", "tracked", "flag_if_left", "flag_if_died")
# The names of each way of leaving's shape, rate, stay and mean delay.
_WAYS = {
    "leaving": ("dispersal_shape", "dispersal_rate", "stay", "dispersal_delay"),
    "secondary": ("secondary_shape", "secondary_rate", "secondary_stay", "secondary_delay"),
}


class Traits(NamedTuple):
    """How one sex dies and leaves, and how much of that is seen."""

    mortality: Siler
    leaving: Leaving | None = None
    secondary: Leaving | None = None
    recovery: float = 0.0
    tracked: float = 0.0
    flag_if_left: float | None = None
    flag_if_died: float | None = None


def true_values(traits: Traits) -> dict[str, float]:
    """Return the parameters under a fit's names, without those of absent terms."""
    values = asdict(traits.mortality)
    for level, slope in (("a0", "a1"), ("b0", "b1")):
        if values[level] == -math.inf:
            del values[level], values[slope]
    for option, names in _WAYS.items():
        if (way := getattr(traits, option)) is not None:
            numbers = way.shape, way.rate, way.stay, way.shape / way.rate
            values |= dict(zip(names, numbers, strict=True))
    for name in CHANCES if traits.leaving else ("recovery",):
        if getattr(traits, name) is not None:
            values[name] = getattr(traits, name)
    return values | {"life_expectancy": traits.mortality.life_expectancy()}


def changed_traits(traits: Traits, sex: str, parameters: Mapping[str, float]) -> Traits:
    """Return the traits with those labelled values that apply to this sex."""
    given: dict[str, float] = {}
    # A label with a sex comes last, so that it wins over one without.
    for label, value in sorted(dict(parameters).items(), key=lambda item: "[" in item[0]):
        if not label.startswith("life_expectancy"):
            name, sexes = split_label(label)
            given |= {name: float(value)} if sex in sexes else {}
    siler = {name: given[name] for name in HAZARD_PARAMETERS["siler"] if name in given}
    changes: dict = {name: given[name] for name in CHANCES if name in given}
    changes["mortality"] = replace(traits.mortality, **siler)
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
