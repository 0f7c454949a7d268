"""`Model`: the assumptions under which records are fitted."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

import numpy as np

from deadorgone.errors import ModelError
from deadorgone.model.distributions import Prior
from deadorgone.model.field_options import check_field_options
from deadorgone.model.hazards import HAZARDS, hazard_named
from deadorgone.model.hazards.shapes import Hazard
from deadorgone.model.priors import Priors

_DISPERSERS = {"male": ("male",), "female": ("female",), "both": ("female", "male"), "none": ()}
CHOICES = {
    "dispersing_sex": tuple(_DISPERSERS),
    "hazard": tuple(HAZARDS),
    "arrivals": ("ignored", "published", "selected"),
    "secondary": ("none", "flagged", "all"),
    "expert": ("ignored", "certain", "filter", "noisy"),
}
_SWITCHES: tuple[str, ...] = ("recovery", "stayers", "state_prior", "deaths_at_start", "pool_sexes")
_SWITCHES += ("shared_effects", "detection_by_survey", "marked_at_birth")
PUBLISHED_OPTIONS: dict[str, Any] = {
    "arrivals": "published",
    "recovery": False,
    "stayers": False,
    "state_prior": True,
    "deaths_at_start": True,
    "priors": "published",
}


@dataclass(frozen=True)
class Model:
    """The assumptions of a fit. Ages are since birth, in the unit of the records.

    `Model.published` gives the model of Barthold et al. (2016). Change an option of an
    existing model with `dataclasses.replace`.

    Parameters
    ----------
    min_dispersal_age
        α, the age up to which no animal leaves. Required unless `dispersing_sex` is "none".
    start_age
        Mortality is modelled from this age. Records that end before it are left out.
    dispersing_sex
        "male", "female", "both", or "none", under which every missing animal died.
    hazard
        "siler", "makeham" (no juvenile term), "gompertz" (no c either) or "constant" (c alone);
        "weibull" or "logistic", alone or with "-makeham" or "-bathtub"; or "piecewise".
    female_share
        The prior chance that an unsexed animal is female.
    arrivals
        What an immigrant's first age says about the age at leaving: nothing ("ignored"), that
        it is one ("published"), or that it is one which the animal lived to reach ("selected").
    recovery
        Estimate the chance that a death after α is confirmed and, where there are `dispersed`
        records, the chance that a departure is.
    stayers
        Estimate the share of the dispersing sex that never leaves.
    state_prior
        Weight each open fate by its odds under the published priors, as in equation (12).
    secondary
        Which immigrants may leave again: "none", those "flagged" by the expert, or "all".
    expert
        How opinions on missing natives are used: "ignored" (Model A), as "certain" (Model B),
        as a "filter" on who may have left (Model C), or as "noisy" evidence.
    deaths_at_start
        Keep the records that end exactly at the start age, and deaths at an animal's own first
        age, as the papers do. They make the likelihood unbounded: prefer an exit window.
    priors : str, Priors or dict
        "weak", "published", a `Priors`, or a dictionary of changes to the preset's priors,
        such as ``{"c[male]": HalfNormal(0.1)}``.
    prior_span
        The time span T that scales the weak priors. By default, each population's 95th
        percentile of last ages, less the start age.
    age_breaks
        The ages at which a "piecewise" hazard changes. A break belongs to the class below it.
    pool_sexes
        Give both sexes one hazard, recovery and detection, labelled "both".
    mortality_covariates, leaving_covariates
        Columns whose values multiply the hazard of death, or of first leaving, by exp(β·z).
    covariate_reference
        The values that the hazard's own parameters describe, such as ``{"habitat": "plain"}``.
        By default, each column's first level or its mean, in each population.
    shared_effects
        Give the sexes one coefficient for each effect on mortality. `pool_sexes` implies it.
    settling_time
        An immigrant counts only from this long after its arrival, so that passers-by do not.
    detection_by_survey
        For capture histories: estimate the chance of being seen at each survey apart.
    marked_at_birth
        For capture histories: count a known birth as a sighting.
    """

    min_dispersal_age: float | None = None
    _: KW_ONLY
    start_age: float = 0.0
    dispersing_sex: str = "male"
    hazard: str = "siler"
    female_share: float = 0.5
    arrivals: str = "ignored"
    recovery: bool = True
    stayers: bool = True
    state_prior: bool = False
    secondary: str = "none"
    expert: str = "ignored"
    deaths_at_start: bool = False
    priors: str | Priors | Mapping[str, Prior | str] = "weak"
    prior_span: float | None = None
    age_breaks: Sequence[float] = ()
    pool_sexes: bool = False
    mortality_covariates: Sequence[str] = ()
    leaving_covariates: Sequence[str] = ()
    covariate_reference: Mapping[str, Any] | None = None
    shared_effects: bool = False
    settling_time: float = 0.0
    detection_by_survey: bool = False
    marked_at_birth: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if not isinstance(value := getattr(self, name), str) or value not in choices:
                listed = ", ".join(map(repr, choices))
                raise ModelError(f"{name}={value!r} is not known. Use one of {listed}.")
        for name in _SWITCHES:
            if not isinstance(value := getattr(self, name), bool | np.bool_):
                raise ModelError(f"{name} must be True or False, but got {value!r}.")
            object.__setattr__(self, name, bool(value))
        if self.min_dispersal_age is None and self.dispersers:
            raise ModelError(
                "min_dispersal_age is missing. Give the youngest age at which an animal can "
                "leave (1.5 years for lions), or dispersing_sex='none' if none ever does."
            )
        self._check_number("start_age", "0 or more")
        self._check_number("settling_time", "0 or more")
        self._check_number("female_share", "above 0 and below 1", above=0, below=1)
        if self.min_dispersal_age is not None:
            self._check_number("min_dispersal_age", "0 or more")
        if self.prior_span is not None:
            self._check_number("prior_span", "above 0", above=0)
        priors = _as_priors(self.priors, "weak")
        object.__setattr__(self, "priors", priors if priors.changes else priors.base)
        check_field_options(self)

    def _check_number(
        self, name: str, wanted: str, above: float = -math.inf, below: float = math.inf
    ) -> None:
        value = getattr(self, name)
        number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else -1.0
        if not (number >= 0 and above < number < below):
            raise ModelError(f"{name} must be a number that is {wanted}, but got {value!r}.")
        object.__setattr__(self, name, number)

    @classmethod
    def published(cls, min_dispersal_age: float | None = None, **options: Any) -> Model:
        """Return the model as Barthold et al. (2016) fitted it. Any option can be overridden."""
        options = PUBLISHED_OPTIONS | options
        options["priors"] = _as_priors(options["priors"], "published")
        return cls(min_dispersal_age, **options)

    @property
    def dispersers(self) -> tuple[str, ...]:
        """The sexes that can leave."""
        return _DISPERSERS[self.dispersing_sex]

    @property
    def mortality(self) -> Hazard:
        """The `hazard` option as the component that defines it."""
        return hazard_named(self.hazard, [age - self.start_age for age in self.age_breaks])

    @property
    def prior_set(self) -> Priors:
        """The `priors` option as a `Priors`, however it was given."""
        return _as_priors(self.priors, "weak")


def _as_priors(given: Any, base: str) -> Priors:
    if isinstance(given, Priors):
        return given
    return Priors(base, given) if isinstance(given, Mapping) else Priors(given)
