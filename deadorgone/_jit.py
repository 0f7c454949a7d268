"""The numba settings that every compiled function shares."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_config: Any = numba.config


@cache
def _cache_folder(folder: Path) -> str:
    """Name the compile cache of a folder's kernels after all the source that they can call.

    numba notices an edit to a kernel's own file, but not to the file of a kernel that it
    calls. A reader who edited the hazard would otherwise go on sampling the old one.
    """
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for path in sorted({*_PACKAGE.glob("model/*.py"), *folder.glob("*.py")}):
        source = path.read_bytes()
        if re.search(rb"@\w*kernel", source):
            digest.update(source)
    root = Path(_config.CACHE_DIR or _PACKAGE / "__pycache__")
    return str(root / f"kernels-{digest.hexdigest()[:12]}")


def _compiled(function: Function, *fastmath: str, inline: bool = False) -> Function:
    own_folder = _cache_folder(Path(function.__code__.co_filename).parent)
    usual_folder, _config.CACHE_DIR = _config.CACHE_DIR, own_folder
    try:
        options: dict[str, Any] = {
            "cache": True,
            "nogil": True,  # so that chains can run in threads
            "error_model": "numpy",  # 1/0 is inf; a check for it would stop loops vectorising
            "fastmath": {"contract", *fastmath},
            "forceinline": inline,
            "no_cfunc_wrapper": True,
        }
        return numba.jit(nopython=True, **options)(function)  # type: ignore[return-value]
    finally:
        _config.CACHE_DIR = usual_folder


def is_compiled(function: Any) -> bool:
    """Say whether a kernel is ready in memory or on disk, so that a first call will be quick."""
    folder = _cache_folder(Path(function.py_func.__code__.co_filename).parent)
    return bool(function.signatures) or any(Path(folder).rglob(f"*.{function.__name__}-*.nbc"))


def kernel(function: Function) -> Function:
    """Compile a function on its first call, and keep the result on disk."""
    return _compiled(function)


def inline_kernel(function: Function) -> Function:
    """Compile a formula into the loops that use it, so that those loops can vectorise."""
    return _compiled(function, inline=True)


def summing_kernel(function: Function) -> Function:
    """Compile a sum, allowing its terms to be added several at a time."""
    return _compiled(function, "reassoc")
