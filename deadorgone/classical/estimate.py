"""What an estimator returns, and the two usual ways to put limits on a probability."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scipy import special

from deadorgone.classical.checks import tail_area


@dataclass(frozen=True, repr=False)
class Estimate:
    """One estimated quantity with its uncertainty.

    Attributes
    ----------
    estimate : float
        The estimate.
    se : float
        Its standard error.
    lower : float
        The lower confidence limit.
    upper : float
        The upper one. The limits need not be symmetric about the estimate.
    level : float
        The confidence level of the limits.
    name : str
        What was estimated.
    """

    estimate: float
    se: float
    lower: float
    upper: float
    level: float = 0.95
    name: str = "Estimate"

    def __post_init__(self) -> None:
        for field in ("estimate", "se", "lower", "upper", "level"):
            object.__setattr__(self, field, float(getattr(self, field)))

    def __float__(self) -> float:
        return self.estimate

    def __repr__(self) -> str:
        # Show three figures of the standard error, and the rest to the same decimal place.
        real = 1e-12 * abs(self.estimate) < self.se < math.inf  # or else it is rounding error
        places = max(2 - math.floor(math.log10(self.se)), 0) if real else 4
        estimate, se, lower, upper = (
            f"{value:.{places}f}" for value in (self.estimate, self.se, self.lower, self.upper)
        )
        return f"{self.name}: {estimate} (SE {se}; {100 * self.level:g}% limits {lower} to {upper})"


def normal_quantile(level: float) -> float:
    """Return z: 1.96 for a level of 0.95."""
    return float(-special.ndtri(tail_area(level)))


def t_quantile(level: float, df: float) -> float:
    return float(-special.stdtrit(df, tail_area(level)))


def normal_limits(estimate: float, se: float, level: float) -> tuple[float, float]:
    """Return estimate ± z·SE, clipped to [0, 1]."""
    margin = normal_quantile(level) * se
    return max(estimate - margin, 0), min(estimate + margin, 1)


def binomial_limits(successes: float, trials: float, level: float) -> tuple[float, float]:
    """Return Clopper and Pearson's exact limits for a proportion."""
    tail, failures = tail_area(level), trials - successes
    lower = special.betaincinv(successes, failures + 1, tail) if successes > 0 else 0
    upper = special.betaincinv(successes + 1, failures, 1 - tail) if failures > 0 else 1
    return float(lower), float(upper)
