"""`Model`: the assumptions under which records are fitted."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

import numpy as np

from deadorgone.errors import ModelError
from deadorgone.model.distributions import Prior
from deadorgone.model.priors import Priors

HAZARD_PARAMETERS = {
    "siler": ("a0", "a1", "c", "b0", "b1"),
    "makeham": ("c", "b0", "b1"),
    "gompertz": ("b0", "b1"),
    "constant": ("c",),
}
_DISPERSERS = {"male": ("male",), "female": ("female",), "both": ("female", "male"), "none": ()}
CHOICES = {
    "dispersing_sex": tuple(_DISPERSERS),
    "hazard": tuple(HAZARD_PARAMETERS),
    "arrivals": ("ignored", "published", "selected"),
    "secondary": ("none", "flagged", "all"),
    "expert": ("ignored", "certain", "filter", "noisy"),
}
_SWITCHES = ("recovery", "stayers", "state_prior", "deaths_at_start")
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
        "siler", "makeham" (no juvenile term), "gompertz" (no c either) or "constant" (c alone).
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
        Keep the records that end exactly at the start age. They make the likelihood unbounded.
    priors : str, Priors or dict
        "weak", "published", a `Priors`, or a dictionary of changes to the preset's priors,
        such as ``{"c[male]": HalfNormal(0.1)}``.
    prior_span
        The time span T that scales the weak priors. By default, each population's 95th
        percentile of last ages, less the start age.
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
        self._check_number("female_share", "above 0 and below 1", above=0, below=1)
        if self.min_dispersal_age is not None:
            self._check_number("min_dispersal_age", "0 or more")
        if self.prior_span is not None:
            self._check_number("prior_span", "above 0", above=0)
        priors = _as_priors(self.priors, "weak")
        object.__setattr__(self, "priors", priors if priors.changes else priors.base)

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
    def prior_set(self) -> Priors:
        """The `priors` option as a `Priors`, however it was given."""
        return _as_priors(self.priors, "weak")


def _as_priors(given: Any, base: str) -> Priors:
    if isinstance(given, Priors):
        return given
    return Priors(base, given) if isinstance(given, Mapping) else Priors(given)
