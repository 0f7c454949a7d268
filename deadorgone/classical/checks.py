"""Turn what the user gave into numbers, or say where and why that cannot be done."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Sequence
from types import FrameType

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deadorgone.errors import DataWarning, InputError

Floats = NDArray[np.float64]
Place = Callable[[int], str]


def position(index: int) -> str:
    return f"position {index} (counting from 0)"


def period(index: int) -> str:
    return f"period {index + 1}"


def first(mask: NDArray[np.bool_]) -> int | None:
    """Return the position of the first True, or None."""
    return int(np.argmax(mask)) if mask.any() else None


def warn(message: str) -> None:
    """Issue a DataWarning that points at the user's line, however deep the call."""
    frame: FrameType | None = sys._getframe()
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith("deadorgone.classical"):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, DataWarning, stacklevel=depth)


def number(value: object, name: str, *, low: float = 0, high: float = np.inf) -> float:
    """Return one finite number between `low` and `high`, ends included."""
    try:
        result = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"{name} is {value!r}; give one number.") from None
    if not np.isfinite(result):
        raise InputError(f"{name} is {result:g}; give a finite number.")
    if not low <= result <= high:
        allowed = f"{low:g} or more" if high == np.inf else f"between {low:g} and {high:g}"
        hint = " Write a percentage as a proportion." if high == 1 and result > 1 else ""
        raise InputError(f"{name} is {result:g}; it must be {allowed}.{hint}")
    return result


def positive(value: object, name: str) -> float:
    result = number(value, name, low=-np.inf)
    if result <= 0:
        raise InputError(f"{name} is {result:g}; it must be more than 0.")
    return result


def tail_area(level: float) -> float:
    """Return the probability beyond each limit of a two-sided interval."""
    level = number(level, "level", high=1)
    if level in (0, 1):
        raise InputError(f"level is {level:g}; give a value between 0 and 1, such as 0.95.")
    return (1 - level) / 2


def column(values: ArrayLike, name: str, *, high: float = np.inf, at: Place = position) -> Floats:
    """Return a non-empty, one-dimensional copy of `values`, each from 0 to `high`."""
    cells = np.asarray(values, dtype=object)
    if cells.ndim != 1:
        raise InputError(f"{name} must be one list, array or Series of numbers.")
    if cells.size == 0:
        raise InputError(f"{name} is empty; give at least one number.")
    try:
        result = cells.astype(float)
    except (TypeError, ValueError):
        result = np.full(cells.size, np.nan)
    for i in np.flatnonzero(~(np.isfinite(result) & (result >= 0) & (result <= high))):
        result[i] = number(cells[i], f"{name} at {at(int(i))}", high=high)
    return result


def same_length(**columns: Floats) -> None:
    if len({len(values) for values in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(values)}" for name, values in columns.items())
        raise InputError(f"The columns differ in length ({lengths}); give one value per row.")


def risk_table(
    at_risk: ArrayLike, deaths: ArrayLike, *, at: Place = period, risk_name: str = "at_risk"
) -> tuple[Floats, Floats]:
    """Return the numbers at risk and the deaths among them."""
    r, d = column(at_risk, risk_name, at=at), column(deaths, "deaths", at=at)
    same_length(**{risk_name: r, "deaths": d})
    if (i := first(d > r)) is not None:
        raise InputError(
            f"At {at(i)} there are {d[i]:g} deaths but only {r[i]:g} animals at risk. "
            f"Count in {risk_name} every animal present at the start, those that then died too."
        )
    return r, d


def choice(value: object, name: str, options: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} is {value!r}; choose from {', '.join(map(repr, options))}.")


def warn_unless_counts(values: ArrayLike, name: str) -> None:
    array = np.atleast_1d(np.asarray(values, dtype=float))
    if (i := first(array != np.round(array))) is not None:
        warn(
            f"{name} holds {array[i]:g}, which is not a whole number. Standard errors and limits "
            "need real counts of animals; from percentages or scaled counts they mean nothing."
        )
