"""The distributions that a prior can have. Each is cut to its parameter's range."""

from __future__ import annotations

import math
import re
from dataclasses import astuple, dataclass, fields
from typing import Any, ClassVar

from deadorgone._jit import kernel
from deadorgone.errors import ModelError

NORMAL, LOG_NORMAL, BETA, UNIFORM = range(4)


@dataclass(frozen=True)
class Prior:
    """The base of `Normal`, `HalfNormal`, `LogNormal`, `Uniform` and `Beta`."""

    family: ClassVar[int]
    _positive: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for field in fields(self):
            given = getattr(self, field.name)
            try:
                value = float(given)
            except (TypeError, ValueError):
                value = math.nan
            positive = field.name in self._positive
            if not math.isfinite(value) or (positive and value <= 0):
                wanted = "a number above 0" if positive else "a finite number"
                raise ModelError(
                    f"The {field.name} of a {type(self).__name__} prior must be {wanted}, "
                    f"but got {given!r}."
                )
            object.__setattr__(self, field.name, value)

    def __str__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{value:.3g}' for value in astuple(self))})"

    @property
    def numbers(self) -> tuple[float, ...]:
        return astuple(self)

    @property
    def support(self) -> tuple[float, float]:
        return (-math.inf, math.inf)

    @property
    def in_scipy(self) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class Normal(Prior):
    """A normal prior. For a positive parameter, `mean` and `sd` are those before the cut at 0."""

    mean: float
    sd: float
    family = NORMAL
    _positive = ("sd",)

    @property
    def in_scipy(self) -> Any:
        from scipy import stats

        return stats.norm, (self.mean, self.sd)


@dataclass(frozen=True)
class HalfNormal(Prior):
    """The positive half of a normal with mean 0 and this `sd`."""

    sd: float
    family = NORMAL
    _positive = ("sd",)

    @property
    def numbers(self) -> tuple[float, ...]:
        return (0.0, self.sd)

    @property
    def support(self) -> tuple[float, float]:
        return (0.0, math.inf)

    @property
    def in_scipy(self) -> Any:
        from scipy import stats

        return stats.norm, (0.0, self.sd)


@dataclass(frozen=True)
class LogNormal(Prior):
    """A prior under which the parameter's natural logarithm is normal."""

    log_mean: float
    log_sd: float
    family = LOG_NORMAL
    _positive = ("log_sd",)

    @property
    def support(self) -> tuple[float, float]:
        return (0.0, math.inf)

    @property
    def in_scipy(self) -> Any:
        from scipy import stats

        return stats.lognorm, (self.log_sd, 0.0, math.exp(self.log_mean))


@dataclass(frozen=True)
class Uniform(Prior):
    """A flat prior between two limits."""

    lower: float
    upper: float
    family = UNIFORM

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lower >= self.upper:
            raise ModelError(f"{self} is empty: give the lower limit first, then a higher one.")

    @property
    def support(self) -> tuple[float, float]:
        return (self.lower, self.upper)

    @property
    def in_scipy(self) -> Any:
        from scipy import stats

        return stats.uniform, (self.lower, self.upper - self.lower)


@dataclass(frozen=True)
class Beta(Prior):
    """A prior for a chance, with mean a/(a + b)."""

    a: float
    b: float
    family = BETA
    _positive = ("a", "b")

    @property
    def support(self) -> tuple[float, float]:
        return (0.0, 1.0)

    @property
    def in_scipy(self) -> Any:
        from scipy import stats

        return stats.beta, (self.a, self.b)


@kernel
def log_prior_density(family: int, first: float, second: float, value: float) -> float:
    """Return a prior's log density up to a constant, at a value inside its range."""
    if family == NORMAL:
        return -0.5 * ((value - first) / second) ** 2
    if family == LOG_NORMAL:
        return -0.5 * ((math.log(value) - first) / second) ** 2 - math.log(value)
    if family == BETA:
        return (first - 1.0) * math.log(value) + (second - 1.0) * math.log1p(-value)
    return 0.0


def parse_prior(text: str) -> Prior:
    """Read a prior written as in Python, such as ``Normal(-3, 0.5)`` or ``HalfNormal(sd=1)``."""
    kinds: dict[str, Any] = {
        kind.__name__.lower(): kind for kind in (Normal, HalfNormal, LogNormal, Uniform, Beta)
    }
    match = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", text.replace("−", "-"))
    if match and match[1].lower() in kinds:
        parts = [part.rpartition("=") for part in match[2].split(",")]
        named = {name.strip(): value.strip() for name, _, value in parts if name}
        try:
            return kinds[match[1].lower()](*(v.strip() for n, _, v in parts if not n), **named)
        except TypeError:
            pass
    raise ModelError(
        f"Cannot read the prior {text!r}. Write one of Normal(mean, sd), HalfNormal(sd), "
        "LogNormal(log_mean, log_sd), Uniform(lower, upper) or Beta(a, b)."
    )
