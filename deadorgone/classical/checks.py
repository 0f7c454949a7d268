"""Turn what the user gave into numbers, or say where and why that cannot be done."""

from __future__ import annotations

import datetime
import sys
import warnings
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from deadorgone.errors import DataWarning, InputError

Floats = NDArray[np.float64]
Place = Callable[[int], str]
_DURATIONS = (datetime.timedelta, np.timedelta64)
_TIMES = (*_DURATIONS, datetime.date, np.datetime64)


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


def _cells(values: Any) -> NDArray[np.object_]:
    """Return the values as objects, with nothing lost or made up on the way."""
    if np.ma.isMaskedArray(values):
        return np.where(np.ma.getmaskarray(values), np.nan, _cells(values.data))
    dtype = getattr(values, "dtype", None)
    if str(dtype).lower() in ("float16", "float32"):  # as typed: 0.1, not 0.10000000149
        return np.asarray(np.asarray(values, str(dtype).lower()).astype(str).astype(float), object)
    if getattr(dtype, "kind", "") in ("m", "M"):  # NumPy would give a count of nanoseconds
        return np.array(list(np.ravel(values)), dtype=object).reshape(np.shape(values))
    return np.asarray(values, dtype=object)


def in_days(values: Any, name: str) -> Any:
    """Return timedeltas as numbers of days, and anything else as it is."""
    cells = _cells(values)
    timed = [isinstance(cell, _DURATIONS) or cell is pd.NaT for cell in cells.flat]
    if not any(timed):
        return values
    if not all(timed):
        raise InputError(f"{name} mixes timedeltas with other values; give them all in one form.")
    try:
        days = [pd.Timedelta(cell) / pd.Timedelta(days=1) for cell in cells.ravel().tolist()]
    except ValueError:  # months and years have no fixed length
        raise InputError(f"{name} holds {cells.flat[0]!r}; give a number of days.") from None
    return np.reshape(days, cells.shape)[()]


def in_one_unit(**times: Any) -> list[Any]:
    """Return several times in days if all are timedeltas, and as they are if none is."""
    days = {name: in_days(value, name) for name, value in times.items()}
    if len({days[name] is times[name] for name in times}) > 1:
        raise InputError(
            f"Give {' and '.join(times)} alike: as timedeltas, or numbers in one unit."
        )
    return list(days.values())


def number(value: object, name: str, *, low: float = 0, high: float = np.inf) -> float:
    """Return one finite number between `low` and `high`, ends included."""
    if isinstance(value, np.ndarray | np.generic):
        value = _cells(value)[()]
    if isinstance(value, _TIMES):
        raise InputError(
            f"{name} is {value!r}, a date or a timedelta. Give a plain number, in the unit of your "
            "ages or rates: for days, divide a timedelta by pandas.Timedelta(days=1)."
        )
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
    cells = _cells(values)
    if cells.ndim != 1:
        raise InputError(f"{name} must be one list, array or Series of numbers.")
    if cells.size == 0:
        raise InputError(f"{name} is empty; give at least one number.")
    try:
        result = cells.astype(float)
    except (TypeError, ValueError):
        result = np.full(cells.size, np.nan)
    if any(issubclass(kind, _TIMES) for kind in set(map(type, cells))):
        result[:] = np.nan
    for i in np.flatnonzero(~(np.isfinite(result) & (result >= 0) & (result <= high))):
        result[i] = number(cells[i], f"{name} at {at(int(i))}", high=high)
    return result


def same_length(**columns: Floats) -> None:
    if len({len(values) for values in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(values)}" for name, values in columns.items())
        raise InputError(f"The columns differ in length ({lengths}); give one value per row.")


def choice(value: object, name: str, options: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} is {value!r}; choose from {', '.join(map(repr, options))}.")


def warn_unless_counts(values: ArrayLike, name: str) -> None:
    array = np.atleast_1d(np.asarray(values, dtype=float))
    if (i := first(~np.isclose(array, np.round(array), rtol=1e-12, atol=0))) is not None:
        warn(
            f"{name} holds {array[i]:g}, which is not a whole number. Standard errors and limits "
            "need real counts of animals; from percentages or scaled counts they mean nothing."
        )
