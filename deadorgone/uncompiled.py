"""Run a kernel as plain Python, for a debugger, when NUMBA_DISABLE_JIT=1.

Kernels rely on two habits of compiled code. Arithmetic never raises an error: 1/0 is inf, and
ln 0 is −inf. And a record's fields are its attributes.
"""

import math
from collections.abc import Callable
from functools import cache, wraps
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from scipy import special

_MATH = SimpleNamespace(
    **vars(math)
    | {name: getattr(np, name) for name in ("exp", "expm1", "log", "log1p", "sqrt")}
    | {"gamma": special.gamma, "lgamma": special.gammaln}
)


class _Record(np.void):  # type: ignore[misc]
    """Unlike NumPy's own, it lets a field such as `size` hide the attribute of that name."""

    def __getattribute__(self, name: str) -> Any:
        is_field = name in super().__getattribute__("dtype").names
        return self[name] if is_field else super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


class _Records(np.ndarray):
    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return np.asarray(self)[name]


def uncompiled(function: Any) -> Callable[..., Any]:
    """Return a function that behaves as it would if compiled, only far more slowly."""

    @cache
    def with_our_math() -> FunctionType:  # on first use, when its module is complete
        names = function.__globals__ | {"math": _MATH}
        return FunctionType(
            function.__code__, names, None, function.__defaults__, function.__closure__
        )

    @wraps(function)
    def run(*arguments: Any, **named: Any) -> Any:
        with np.errstate(all="ignore"):
            return with_our_math()(*map(_as_numba_sees, arguments), **named)

    return run


def _as_numba_sees(value: Any) -> Any:
    if type(value) is float:
        return np.float64(value)
    if type(value) is np.ndarray and value.dtype.names:
        return value.view(np.dtype((_Record, value.dtype)), _Records)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_as_numba_sees, value))
    return value
