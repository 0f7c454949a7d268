"""Mortality and leaving with known parameters, as objects to evaluate, plot and simulate from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deadorgone._jit import Floats
from deadorgone.errors import ModelError
from deadorgone.model.hazards import HAZARDS, piecewise
from deadorgone.model.leaving import Departure
from deadorgone.model.mortality import Mortality


def _shaped_like(given: ArrayLike, values: Floats) -> Any:
    return values.reshape(np.shape(given)) if np.ndim(given) else float(values.item())


def _flat(name: str, given: ArrayLike, lowest: float = 0.0, highest: float = math.inf) -> Floats:
    values = np.asarray(given, dtype=float).ravel()
    outside = values[~((values >= lowest) & (values <= highest))]
    if outside.size:
        limits = f"at least {lowest:g}" if highest == math.inf else f"{lowest:g} to {highest:g}"
        raise ModelError(f"{name} must be {limits}, but got {outside[0]:g}.")
    return values


class Schedule:
    """A hazard and what follows from it. x, the age since the start age, may be an array."""

    _hazard: str

    def __post_init__(self) -> None:
        for definition in HAZARDS[self._hazard].definitions:
            _flat(definition.name, self._values()[definition.name], *definition.limits)

    def _values(self) -> dict[str, float]:
        return vars(self)

    @property
    def mortality(self) -> Mortality:
        """The same, as a single draw."""
        return Mortality.of(HAZARDS[self._hazard], self._values())

    def hazard(self, x: ArrayLike) -> Any:
        """Return μ(x)."""
        return _shaped_like(x, self.mortality.curves(_flat("x", x))[0])

    def cumulative_hazard(self, x: ArrayLike) -> Any:
        """Return H(x), the integral of the hazard from 0 to x."""
        return _shaped_like(x, self.mortality.curves(_flat("x", x))[1])

    def survival(self, x: ArrayLike) -> Any:
        """Return S(x) = exp(−H(x)), equation (2a)."""
        return _shaped_like(x, np.exp(-np.ravel(self.cumulative_hazard(x))))

    def cdf(self, x: ArrayLike) -> Any:
        """Return F(x) = 1 − S(x), the chance of dying before x, equation (2b)."""
        return 1 - self.survival(x)

    def density(self, x: ArrayLike) -> Any:
        """Return f(x) = μ(x)·S(x), the density of the age at death, equation (2c)."""
        return self.hazard(x) * self.survival(x)

    def quantile(self, share_dead: ArrayLike) -> Any:
        """Return the x by which this share has died: the inverse of `cdf`."""
        with np.errstate(divide="ignore"):
            target = -np.log1p(-_flat("share_dead", share_dead, highest=1.0))
        ages = self.mortality.age_at(target[None, :])
        return _shaped_like(share_dead, np.where(np.isinf(target), np.inf, ages))

    def life_expectancy(self, x: ArrayLike = 0.0) -> Any:
        """Return the mean time left to an animal alive at x."""
        years = [self.mortality.lifespan(age).life_expectancy for age in _flat("x", x)]
        return _shaped_like(x, np.array(years))


@dataclass(frozen=True)
class Siler(Schedule):
    """The hazard μ(x) = exp(a0 − a1·x) + c + exp(b0 + b1·x), and what follows from it.

    x is the age since the start age. A term whose parameters are left out is absent, so
    ``Siler(b0=-3, b1=0.15)`` is a Gompertz hazard. Methods take a number or an array.
    """

    a0: float = -math.inf
    a1: float = 0.0
    c: float = 0.0
    b0: float = -math.inf
    b1: float = 0.0
    _hazard = "siler"

    def from_age(self, x: float) -> Siler:
        """Return the same hazard counted from x, as a fit with that later start age has it."""
        _flat("x", x)
        return replace(self, a0=self.a0 - self.a1 * x, b0=self.b0 + self.b1 * x)


@dataclass(frozen=True)
class Weibull(Schedule):
    """The hazard μ(x) = shape·rate^shape·x^(shape − 1), plus any terms in a0, a1 and c."""

    shape: float
    rate: float
    _: KW_ONLY
    a0: float = -math.inf
    a1: float = 0.0
    c: float = 0.0
    _hazard = "weibull-bathtub"

    def _values(self) -> dict[str, float]:
        return vars(self) | {"weibull_shape": self.shape, "weibull_rate": self.rate}


@dataclass(frozen=True)
class Logistic(Schedule):
    """Gompertz ageing that levels off at b1/b2, plus any terms in a0, a1 and c of `Siler`."""

    b0: float
    b1: float
    b2: float
    _: KW_ONLY
    a0: float = -math.inf
    a1: float = 0.0
    c: float = 0.0
    _hazard = "logistic-bathtub"


@dataclass(frozen=True)
class Piecewise(Schedule):
    """A hazard with one of the `rates` below, between and above the `breaks`."""

    breaks: Sequence[float]
    rates: Sequence[float]

    def __post_init__(self) -> None:
        for name in ("breaks", "rates"):
            object.__setattr__(self, name, tuple(_flat(name, getattr(self, name)).tolist()))
        if len(self.rates) != len(self.breaks) + 1 or (np.diff([0, *self.breaks]) <= 0).any():
            raise ModelError(
                f"Got breaks {list(self.breaks)} and rates {list(self.rates)}. Give rising breaks "
                "above 0, and one more rate than breaks."
            )

    @property
    def mortality(self) -> Mortality:
        """The same, as a single draw."""
        hazard = piecewise.with_breaks(self.breaks)
        return Mortality.of(hazard, dict(zip(hazard.names, self.rates, strict=True)))


@dataclass(frozen=True)
class Leaving:
    """Leaving after a gamma delay from `min_age`, except by a share `stay` that never leaves.

    Methods take ages since birth, as a number or an array.
    """

    min_age: float
    shape: float
    rate: float
    stay: float = 0.0

    def __post_init__(self) -> None:
        _flat("min_age", self.min_age)
        _flat("stay", self.stay, highest=1.0)
        for name in ("shape", "rate"):
            if not 0 < getattr(self, name) < math.inf:
                raise ModelError(f"{name} must be above 0, but got {getattr(self, name)}.")

    def _curves(self, age: ArrayLike) -> tuple[Floats, Floats]:
        row = np.array([[self.shape, self.rate, self.stay]], dtype=float)
        return Departure(self.min_age, row, np.ones(1)).curves(_flat("age", age))

    @property
    def mean_age(self) -> float:
        """The mean age at which leavers would leave, if none died first."""
        return self.min_age + self.shape / self.rate

    def still_home(self, age: ArrayLike) -> Any:
        """Return Q, the chance of not having left by this age."""
        return _shaped_like(age, np.exp(self._curves(age)[0]))

    def hazard(self, age: ArrayLike) -> Any:
        """Return q/Q, the rate of leaving among those still at home."""
        return _shaped_like(age, self._curves(age)[1])

    def density(self, age: ArrayLike) -> Any:
        """Return q, the density of leaving: equation (4) times the share that leaves."""
        return self.hazard(age) * self.still_home(age)
