"""Write files so that a failure or Ctrl-C leaves the old ones or the new ones, never a mixture."""

import errno
import os
import shutil
import signal
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from deadorgone.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_DRAFTS = "." + "[0-9a-f]" * 12 + ".part*"
_ABANDONED_AFTER = 24 * 3600  # seconds; a younger draft may belong to a program still running


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C, and a request to terminate, until the block ends."""
    held: list[int] = []
    handlers = {}
    if threading.current_thread() is threading.main_thread():  # no other thread hears signals
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is not None:  # None: set by a host, such as R
                handlers[number] = signal.signal(number, lambda heard, _: held.append(heard))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for heard in dict.fromkeys(held):
            signal.raise_signal(heard)


@contextmanager
def replacing(path: str | os.PathLike[str], *, overwrite: bool = True) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which takes its place if the block succeeds."""
    path = Path(path).expanduser()
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file in it.")
        if not path.parent.is_dir():
            raise InputError(f"There is no folder {path.parent}. Create it, or choose another.")
        if path.exists() and not overwrite:
            raise InputError(f"{path} already exists. Choose another name, or pass overwrite=True.")
        with _drafts([path]) as drafts:
            yield drafts[path]
            _flush(drafts[path])
            drafts[path].replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error


@contextmanager
def replacing_all(paths: Sequence[Path]) -> Iterator[dict[Path, Path]]:
    """Yield a temporary path for each of `paths`. All take their places, or none does.

    An old file whose successor is not written is removed, since it would pass for a new one.
    """
    with _drafts(paths) as drafts, _drafts(paths) as spares:
        yield drafts
        changed = []
        try:
            for path in paths:
                if drafts[path].exists():
                    _flush(drafts[path])
                if path.exists():
                    old = path.stat()
                    shutil.copyfile(path, spares[path])
                    os.utime(spares[path], ns=(old.st_atime_ns, old.st_mtime_ns))
            with uninterrupted():
                for path in paths:
                    _move(drafts[path], path)
                    changed.append(path)
        except BaseException as error:
            with uninterrupted():
                _restore({done: spares[done] for done in changed})
            if isinstance(error, OSError):
                raise cannot_write(path, error) from error
            raise


def cannot_write(path: Path, error: OSError) -> InputError:
    """Return the error for a failed write, with the remedy that suits its cause."""
    reason = os.strerror(error.errno) if error.errno else error
    if error.errno in _NO_ROOM:
        remedy = "Free some space"
    else:
        remedy = "Close any program that has it open, check that you may change it"
    return InputError(f"Cannot write {path}: {reason}. {remedy}, or choose another folder.")


@contextmanager
def _drafts(paths: Sequence[Path]) -> Iterator[dict[Path, Path]]:
    for folder in {path.parent for path in paths}:
        for old in folder.glob(_DRAFTS):  # left by a power cut or a killed program
            with suppress(OSError):
                if time.time() - old.stat().st_ctime > _ABANDONED_AFTER:
                    old.unlink()
    drafts = {path: path.with_name(f".{uuid.uuid4().hex[:12]}.part{path.suffix}") for path in paths}
    try:
        yield drafts
    finally:
        with uninterrupted():
            for draft in drafts.values():
                with suppress(OSError):  # it must not hide the failure that brought us here
                    draft.unlink()


def _flush(draft: Path) -> None:
    with draft.open("rb+") as written:
        os.fsync(written.fileno())


def _move(source: Path, path: Path) -> None:
    if source.exists():
        source.replace(path)
    else:
        path.unlink(missing_ok=True)


def _restore(spares: dict[Path, Path]) -> None:
    stuck = []
    for path, spare in spares.items():
        try:
            _move(spare, path)
        except OSError:
            stuck.append(str(path))
    if stuck:
        raise InputError(
            f"The writing stopped part-way and could not be undone: {', '.join(stuck)} no longer "
            "match the files beside them. Use none of them, and write them all again."
        )
