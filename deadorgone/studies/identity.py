"""What makes two studies the same study, in a form that outlives a Python process."""

from __future__ import annotations

import dataclasses
import hashlib
import json
import pickle
from collections.abc import Mapping, Set
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from deadorgone._version import __version__
from deadorgone.errors import InputError


def identity_of(function: Any, cases: Mapping[str, Any], seed: int) -> dict[str, str]:
    """Return a short text for each part of a study, which changes when that part does."""
    return {
        "function": _digest(function),
        "cases": _digest(cases),
        "seed": str(seed),
        "deadorgone version": __version__,
    }


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(_described(value, ())).encode()).hexdigest()[:16]


def _described(value: Any, within: tuple[int, ...]) -> Any:
    """Describe a value by its content. A repr can hold an address, or leave most of it out."""
    if value is None or isinstance(value, str | int | float):
        return value
    if id(value) in within:
        return "itself"
    parts = [_described(part, (*within, id(value))) for part in _parts_of(value)]
    unordered = isinstance(value, Set | Mapping)
    return [type(value).__name__, sorted(parts, key=json.dumps) if unordered else parts]


def _parts_of(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, list | tuple | Set):
        return list(value)
    if isinstance(value, np.ndarray | np.generic):
        return [value.tolist()]
    if isinstance(value, pd.DataFrame | pd.Series):
        return [value.to_csv()]
    if isinstance(value, type | ModuleType):
        return [value.__name__]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, FunctionType):
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, enclosed]
    if isinstance(value, CodeType):
        return [value.co_code.hex(), value.co_consts, value.co_names]
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if hasattr(value, "__wrapped__"):  # a cached or a compiled function
        return [value.__wrapped__]
    try:
        return [pickle.dumps(value, protocol=4).hex()]
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise InputError(
            f"A checkpoint cannot tell whether a {type(value).__name__} has changed. Make it "
            "inside the function, from numbers or text in the case."
        ) from error
