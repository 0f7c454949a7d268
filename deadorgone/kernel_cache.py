"""Where compiled kernels are kept, so that an old one is never run and never piles up.

numba notices an edit to a kernel's own file, but not to the file of a kernel that it calls. A
reader who edited the hazard would go on sampling the old one. So each subpackage's kernels go in a
folder named after all the source that they can call.
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import sys
import tempfile
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
from numba.misc.appdirs import user_cache_dir

PACKAGE = Path(__file__).parent
_BESIDE_SOURCE = PACKAGE / "__pycache__"
_IN_USE = "in-use"


@cache
def cache_folder(part: str) -> Path | None:
    """Return the folder for a subpackage's kernels, or None if there is nowhere to write."""
    install = hashlib.sha256(bytes(PACKAGE)).hexdigest()[:8]
    chosen = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    # Never the system's temporary folder: another user could put code there for us to load.
    users = Path(user_cache_dir("deadorgone", False))
    roots = [Path(chosen).absolute()] * bool(chosen) + [_BESIDE_SOURCE]
    for root in roots + [users] * users.is_absolute():
        folder = root / f"kernels-{part}-{install}-{_digest(part)}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            _claim(folder)
        except OSError:
            continue
        if root == _BESIDE_SOURCE:
            ours = [*root.glob(f"kernels-{part}-*"), *root.glob("kernels-" + "[0-9a-f]" * 12)]
        else:
            ours = list(root.glob(f"kernels-{part}-{install}-*"))
        for old in set(ours) - {folder}:
            _remove_unless_claimed(old)
        return folder / f"numba-{numba.__version__}"
    _warn_of_no_cache()
    return None


@cache
def _digest(part: str) -> str:
    """Hash the files with kernels, and the neighbours from which they take constants and types.

    It is worked out once, so that an edit cannot lend its name to code that is already loaded.
    """
    settings = (PACKAGE / "_jit.py").read_bytes()
    digest = hashlib.sha256(settings if part == "model" else _digest("model").encode())
    sources = {path: path.read_bytes() for path in (PACKAGE / part).rglob("[!.]*.py")}
    kernels = {path for path, source in sources.items() if re.search(rb"@\w*kernel", source)}
    imports = b" ".join(
        line
        for path in kernels
        for line in re.findall(
            rb"(?m)^(?:from|import) deadorgone[^(\n]*(?:\([^)]*)?", sources[path]
        )
    )
    named = set(re.findall(r"\w+", imports.decode()))
    if part != "model":
        sources |= {path: path.read_bytes() for path in (PACKAGE / "model").rglob("[!.]*.py")}
    for path in sorted(sources):
        if path in kernels or path.stem in named:
            digest.update(sources[path])
    return digest.hexdigest()[:12]


def _claim(folder: Path) -> None:
    """Hold a file open until this process ends. On Windows that alone stops its removal."""
    descriptor = os.open(folder / _IN_USE, os.O_RDONLY | os.O_CREAT, 0o666)
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # a disk with no locks, on which nothing is removed either
            fcntl.flock(descriptor, fcntl.LOCK_SH)


def _remove_unless_claimed(folder: Path) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            (folder / _IN_USE).unlink(missing_ok=True)
            shutil.rmtree(folder)
        else:
            import fcntl

            with (folder / _IN_USE).open("a") as marker:
                fcntl.flock(marker, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(folder)


@cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "There is no folder in which to keep the compiled model, so every run compiles it again. "
        "Set the environment variable NUMBA_CACHE_DIR to a folder that you can write to.",
        RuntimeWarning,
        stacklevel=1,
    )
