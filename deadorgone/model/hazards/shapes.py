"""`Hazard`, and the two terms that turn any ageing curve into a Makeham or a bathtub shape."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from deadorgone._jit import inline_kernel
from deadorgone.model.definitions import POSITIVE, REAL, Definition
from deadorgone.model.distributions import HalfNormal, LogNormal, Normal
from deadorgone.model.vector_maths import exp, exprel


@dataclass(frozen=True)
class Hazard:
    """A kernel, and what it is given: a value for each definition, and then the `breaks`."""

    kernel: Any
    definitions: tuple[Definition, ...]
    breaks: tuple[float, ...] = ()  # the x at which μ jumps
    switched_off: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters that are estimated."""
        return tuple(d.name for d in self.definitions if d.name not in self.switched_off)

    def without(self, *names: str) -> Hazard:
        """Return the nested hazard in which these parameters are absent."""
        return replace(self, switched_off=names)


def three_shapes(name: str, bathtub: Hazard) -> dict[str, Hazard]:
    """Name a family's curve alone, with the constant c, and with the juvenile term too."""
    return {
        name: bathtub.without("a0", "a1", "c"),
        f"{name}-makeham": bathtub.without("a0", "a1"),
        f"{name}-bathtub": bathtub,
    }


EARLY = (
    Definition(
        "a0",
        "Log of the juvenile risk at the start age",
        REAL,
        lambda span: Normal(1 - math.log(span), 1.5),
        published=Normal(-3, 0.5),
        absent=-math.inf,
    ),
    Definition(
        "a1",
        "How fast the juvenile risk falls (per {one})",
        POSITIVE,
        lambda span: LogNormal(math.log(10 / span), 0.75),
        published=Normal(0.2, 0.25),
        absent=0.0,
    ),
    Definition(
        "c",
        "Risk that is the same at all ages (per {one})",
        POSITIVE,
        lambda span: HalfNormal(2 / span),
        published=Normal(0, 0.25),
        absent=0.0,
    ),
)


@inline_kernel
def early_hazard(x: float, a0: float, a1: float, c: float) -> float:
    """Return the juvenile and the constant term of μ(x)."""
    return exp(a0) * exp(-a1 * x) + c


@inline_kernel
def early_cumulative(x: float, a0: float, a1: float, c: float) -> float:
    """Return their integral. exprel(u) = (e^u − 1)/u stays accurate as a1 nears 0."""
    return exp(a0) * x * exprel(-a1 * x) + c * x
