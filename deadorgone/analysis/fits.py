"""What the analyses share: checks that they were given fits, and a manageable set of draws."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.results.fitted import Fit


def one_fit(given: Any) -> Fit:
    """Return `given` if it is a fit."""
    if not isinstance(given, Fit):
        raise InputError(
            f"Expected the result of deadorgone.fit or deadorgone.load, but got a "
            f"{type(given).__name__}."
        )
    return given


def named_fits(given: Any, *, at_least: int) -> dict[str, Fit]:
    """Return a dictionary of fits. A fit on its own is named "fit"."""
    if isinstance(given, Fit):
        given = {"fit": given}
    if not isinstance(given, Mapping):
        raise InputError(
            "Give the fits as a dictionary of names, such as {'A': first, 'B': second}, "
            f"not as a {type(given).__name__}."
        )
    if len(given) < at_least:
        raise InputError(
            f"This comparison needs {at_least} or more fits, but got {len(given)}. Name them in "
            "a dictionary, such as {'A': first, 'B': second}."
        )
    return {name: one_fit(fit) for name, fit in given.items()}


def checked_level(level: Any) -> float:
    """Return the probability inside an interval, or refuse it."""
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise InputError(f"level must be between 0 and 1, such as 0.95, but got {level!r}.")
    return float(level)


def spaced_draws(draws: Floats, most: int) -> Floats:
    """Return at most `most` rows, evenly spaced so that they are as independent as can be."""
    if len(draws) <= most:
        return draws
    return draws[np.linspace(0, len(draws) - 1, most).round().astype(int)]
