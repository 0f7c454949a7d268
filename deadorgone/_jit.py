"""The numba settings that every compiled function shares."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from deadorgone.kernel_cache import PACKAGE, cache_folder

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

_config: Any = numba.config


def _compiled(function: Function, *fastmath: str, inline: bool = False) -> Function:
    if _config.DISABLE_JIT:
        from deadorgone.uncompiled import uncompiled

        return cast(Function, uncompiled(function))
    options: dict[str, Any] = {
        "nogil": True,  # so that chains can run in threads
        "error_model": "numpy",  # 1/0 is inf; a check for it would stop loops vectorising
        "fastmath": {"contract", *fastmath},
        "forceinline": inline,
        "no_cfunc_wrapper": True,
    }
    # A kernel outside the subpackages is not kept, since no digest covers what it calls.
    home = Path(function.__code__.co_filename).parent
    if PACKAGE in home.parents and (folder := cache_folder(home.relative_to(PACKAGE).parts[0])):
        usual_folder, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):  # numba can write nowhere
                cached: Any = numba.njit(cache=True, **options)(function)
                # Denied our folder, numba picks one of its own, where old code could linger.
                if Path(cached.stats.cache_path).is_relative_to(folder):
                    return cast(Function, cached)
        finally:
            _config.CACHE_DIR = usual_folder
    return cast(Function, numba.njit(**options)(function))


def is_compiled(function: Any) -> bool:
    """Say whether a kernel is ready in memory or on disk, so that a first call will not compile."""
    if _config.DISABLE_JIT or function.signatures:
        return True
    folder, python = function.stats.cache_path, "py{}{}".format(*sys.version_info)
    return bool(folder) and any(Path(folder).glob(f"*.{function.__name__}-*.{python}*.nbc"))


def kernel(function: Function) -> Function:
    """Compile a function on its first call, and keep the result on disk."""
    return _compiled(function)


def inline_kernel(function: Function) -> Function:
    """Compile a formula into the loops that use it, so that those loops can vectorise."""
    return _compiled(function, inline=True)


def summing_kernel(function: Function) -> Function:
    """Compile a sum, allowing its terms to be added several at a time."""
    return _compiled(function, "reassoc")
