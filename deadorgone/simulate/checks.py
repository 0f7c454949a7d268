"""Refuse a design that cannot be simulated, saying which option is at fault."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from deadorgone.errors import ModelError, whole_number
from deadorgone.model.definitions import SEXES
from deadorgone.model.distributions import Normal
from deadorgone.model.options import CHOICES
from deadorgone.model.schedules import Leaving
from deadorgone.simulate.covariates import effect_names
from deadorgone.simulate.hazards import Hazard
from deadorgone.simulate.traits import CHANCES, Traits, acting_traits, values_of_sex

Options = Mapping[str, Any]
_TAKEN = {"id", "population", "sex", "fate", "immigrant", "expert", "spell", "birth", "death"}
_TAKEN |= {"first_age", "last_age", "gone_by_age", "min_first_age", "max_first_age", "departure"}


def check_design(design: Options) -> None:
    """Raise `ModelError` for the first option that is out of range or contradicts another."""
    if (dispersing := design["dispersing_sex"]) not in CHOICES["dispersing_sex"]:
        listed = ", ".join(map(repr, CHOICES["dispersing_sex"]))
        raise ModelError(f"dispersing_sex={dispersing!r} is not known. Use {listed}.")
    for name, least in (("births", 1), ("newcomers", 0), ("passers_by", 0)):
        whole_number(name, design[name], least, ModelError)
    for name in ("female_share", "immigration", "lost_at_start", "unaged"):
        _check_number(name, design[name], highest=1)
    for name in ("start_age", "lead_in", "rounding"):
        _check_number(name, design[name])
    for name in ("study_length", "birth_interval", "visit_interval", "age_range"):
        if design[name] is not None:
            _check_time(name, design[name])
    _check_time("passing_time", design["passing_time"])
    if design["lead_in"] and design["study_length"] is None:
        raise ModelError(f"lead_in={design['lead_in']} needs a study_length, to set the births.")
    if design["newcomers"] or design["newcomer_ages"] is not None:
        _check_kind("newcomer_ages", design["newcomer_ages"], Leaving)
    for name in ("newcomers", "passers_by"):
        if design[name] and dispersing == "none":
            raise ModelError(f"There can be no {name} when dispersing_sex is 'none'.")
    _check_sexing(design["unsexed"], design["unsexed_before"])
    for name in Traits._fields:
        if isinstance(value := design[name], Mapping) and set(value) != set(SEXES):
            raise ModelError(
                f"{name} has the keys {list(value)}. Give one value, or one each for 'female' "
                "and 'male'."
            )
    _check_watching(design)
    for sex in SEXES:
        traits = acting_traits(design, sex)
        _check_traits(traits, disperses=dispersing in (sex, "both"))
        _check_detection(traits.detection, design["surveys"])
        if design["changing"] and math.isinf(traits.mortality.life_expectancy()):
            raise ModelError("Covariates can change only under a mortality by which all die.")
    _check_covariates(design)


def _check_watching(design: Options) -> None:
    for option, others in (
        ("surveys", ("visit_interval", "rounding", "changing")),
        ("rounding", ("visit_interval", "unaged", "changing")),
    ):
        for other in others:
            if design[option] and design[other]:
                raise ModelError(f"{option} cannot be combined with {other}. Leave one out.")
    if design["unaged"] and not design["lead_in"]:
        raise ModelError(
            "unaged needs a lead_in of a lifetime or more, so that the study opens on animals of "
            "every age."
        )
    if (times := design["surveys"]) is None:
        return
    if not isinstance(times, tuple) or len(times) < 2:
        raise ModelError(f"surveys must list two times or more, but got {times!r}.")
    for time in times:
        _check_number("surveys", time)
    if list(times) != sorted(set(times)) or times[-1] > (design["study_length"] or 0):
        raise ModelError(
            f"surveys must rise, from 0 when the study opens to at most its study_length, but got "
            f"{times} and study_length={design['study_length']}."
        )


def _check_detection(detection: Any, surveys: tuple[float, ...] | None) -> None:
    several = isinstance(detection, tuple | list)
    for chance in detection if several else [detection]:
        _check_number("detection", chance, highest=1)
    if surveys is None and detection != 1:
        raise ModelError(f"detection={detection} needs the times of the surveys.")
    if several and len(detection) != len(surveys or ()):
        raise ModelError(f"detection={detection} must be one chance, or one for each survey.")


def _check_covariates(design: Options) -> None:
    for name in ("covariates", "effects", "changing"):
        if not isinstance(design[name], Mapping):
            raise ModelError(f"{name} must be a dictionary, but got {design[name]!r}.")
    for name, given in design["covariates"].items():
        if not isinstance(name, str) or name in _TAKEN:
            raise ModelError(f"A covariate cannot be called {name!r}. Give it a name of its own.")
        if isinstance(given, Normal):
            continue
        levels = list(given) if isinstance(given, tuple | list | Mapping) else []
        if not all(isinstance(x, str) for x in levels) or not 2 <= len(set(levels)) == len(levels):
            raise ModelError(
                f"The covariate {name!r} must be a deadorgone.Normal, or the names of two levels "
                f"or more, but got {given!r}."
            )
        for share in given.values() if isinstance(given, Mapping) else ():
            _check_time(f"Each share of {name}", share)
    for name, interval in design["changing"].items():
        if name not in design["covariates"]:
            raise ModelError(f"changing names {name!r}, which is not among the covariates.")
        _check_time(f"changing[{name!r}]", interval)
    values_of_sex(design["effects"], "male", effect_names(design["covariates"]))
    for label, value in design["effects"].items():
        if not isinstance(value, Real) or not math.isfinite(value):
            raise ModelError(f"The effect {label!r} must be a finite number, but got {value!r}.")


def _check_time(name: str, value: Any) -> None:
    _check_number(name, value)
    if value == 0:
        raise ModelError(f"{name} is 0. Give a number above 0.")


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
    if not isinstance(traits.mortality, Hazard):
        raise ModelError(
            "mortality must be a deadorgone.Siler, or another hazard with its methods, but got "
            f"{traits.mortality!r}."
        )
    if disperses:
        _check_kind("leaving", traits.leaving, Leaving)
    if traits.secondary is not None:
        _check_kind("secondary", traits.secondary, Leaving)
    if (traits.flag_if_left is None) != (traits.flag_if_died is None):
        raise ModelError("An expert needs both flag_if_left and flag_if_died, but got only one.")
    for name in CHANCES if traits.flag_if_left is not None else ("recovery", "tracked"):
        _check_number(name, getattr(traits, name), highest=1)
