"""Refuse a design that cannot be simulated, saying which option is at fault."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from deadorgone.errors import ModelError
from deadorgone.model.columns import SEXES
from deadorgone.model.options import CHOICES
from deadorgone.model.schedules import Leaving, Siler
from deadorgone.simulate.traits import CHANCES, Traits

if TYPE_CHECKING:
    from deadorgone.simulate.design import Design


def check_design(design: Design) -> None:
    """Raise `ModelError` for the first option that is out of range or contradicts another."""
    if design.dispersing_sex not in CHOICES["dispersing_sex"]:
        listed = ", ".join(map(repr, CHOICES["dispersing_sex"]))
        raise ModelError(f"dispersing_sex={design.dispersing_sex!r} is not known. Use {listed}.")
    check_count("births", design.births, lowest=1)
    check_count("newcomers", design.newcomers)
    for name in ("female_share", "immigration", "lost_at_start"):
        _check_number(name, getattr(design, name), highest=1)
    for name in ("start_age", "lead_in", "rounding"):
        _check_number(name, getattr(design, name))
    if design.study_length is not None:
        _check_number("study_length", design.study_length)
        if design.study_length == 0:
            raise ModelError("study_length is 0. Give a time, or None to follow every whole life.")
    elif design.lead_in:
        raise ModelError(f"lead_in={design.lead_in} needs a study_length, to set the birth rate.")
    if design.newcomers:
        _check_kind("newcomer_ages", design.newcomer_ages, Leaving)
        if design.dispersing_sex == "none":
            raise ModelError("There can be no newcomers when dispersing_sex is 'none'.")
    _check_sexing(design.unsexed, design.unsexed_before)
    for name in Traits._fields:
        if isinstance(value := getattr(design, name), Mapping) and set(value) != set(SEXES):
            raise ModelError(
                f"{name} has the keys {list(value)}. Give one value, or one each for 'female' "
                "and 'male'."
            )
    for sex in SEXES:
        _check_traits(design.for_sex(sex), disperses=design.dispersing_sex in (sex, "both"))


def check_count(name: str, value: Any, lowest: int = 0) -> None:
    """Refuse anything but a whole number from `lowest` up."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < lowest:
        raise ModelError(f"{name} must be a whole number, {lowest} or more, but got {value!r}.")


def _check_number(name: str, value: Any, highest: float = math.inf) -> None:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not (0 <= number <= highest and math.isfinite(number)):
        wanted = "a chance from 0 to 1" if highest == 1 else "a finite number, 0 or more"
        raise ModelError(f"{name} must be {wanted}, but got {value!r}.")


def _check_kind(name: str, value: Any, kind: type) -> None:
    if not isinstance(value, kind):
        raise ModelError(f"{name} must be a deadorgone.{kind.__name__}, but got {value!r}.")


def _check_sexing(*given: Any) -> None:
    chances, ages = (list(x) if isinstance(x, tuple | list) else [x] for x in given)
    for chance in chances:
        _check_number("unsexed", chance, highest=1)
    for age in ages:
        _check_number("unsexed_before", age)
    if len(chances) != len(ages) or ages != sorted(ages):
        raise ModelError(
            f"unsexed={given[0]} needs one age in unsexed_before for each chance, in rising "
            f"order, but got {given[1]}."
        )


def _check_traits(traits: Traits, disperses: bool) -> None:
    _check_kind("mortality", traits.mortality, Siler)
    if disperses:
        _check_kind("leaving", traits.leaving, Leaving)
    if traits.secondary is not None:
        _check_kind("secondary", traits.secondary, Leaving)
    if (traits.flag_if_left is None) != (traits.flag_if_died is None):
        raise ModelError("An expert needs both flag_if_left and flag_if_died, but got only one.")
    for name in CHANCES if traits.flag_if_left is not None else ("recovery", "tracked"):
        _check_number(name, getattr(traits, name), highest=1)
