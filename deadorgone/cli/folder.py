"""The folder of results: checked before a fit, and changed only when every file is ready."""

import errno
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from deadorgone.errors import InputError
from deadorgone.results.atomic import cannot_write, replacing_all

FILES = (
    "report.html",
    "checks.csv",
    "headline.csv",
    "sensitivity.csv",
    "contrasts.csv",
    "life_table.csv",
    "summary.csv",
    "curves.csv",
    "fates.csv",
    "left_out.csv",
    "fit.nc",
)


def check_folder(
    out: Path, *, overwrite: bool, records: Path | None = None, files: Sequence[str] = FILES
) -> None:
    """Refuse a folder that cannot take the results, or in which they would destroy something."""
    try:
        nearest = next(p for p in (out, *out.absolute().parents) if os.path.lexists(p))
        if not nearest.is_dir():
            raise InputError(f"{nearest} is not a folder. Give --out the name of a folder.")
        present = [out / name for name in files if os.path.lexists(out / name)]
        for path in present:
            if path.is_dir():
                raise InputError(f"{path} is a folder, where a result must go. Change --out.")
            if records and records.exists() and path.exists() and path.samefile(records):
                raise InputError(f"The results would replace your records, {path}. Change --out.")
        if present and not overwrite:
            raise InputError(
                f"{out} already holds {', '.join(path.name for path in present)}. Add --overwrite "
                "to replace them, or give --out another folder."
            )
        for path in present:
            _refuse_locked(path)
        if not out.exists():  # the system may yet refuse the name, if only for its length
            with tempfile.TemporaryDirectory(dir=nearest) as trial:
                (Path(trial) / (out.resolve().name or "results")).mkdir()
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise _cannot_write(out, error) from None


@contextmanager
def writing(
    out: Path, *, overwrite: bool, files: Sequence[str] = FILES
) -> Iterator[dict[str, Path]]:
    """Give a temporary path for each result. They take their names together, on success."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        with replacing_all([out / name for name in files]) as drafts:
            try:
                yield {path.name: draft for path, draft in drafts.items()}
            except InputError as error:  # a failed write names the draft, which means nothing
                raise error.__cause__ if isinstance(error.__cause__, OSError) else error from None
            # Another run may have finished meanwhile.
            check_folder(out, overwrite=overwrite, files=files)
    except OSError as error:
        raise _cannot_write(out, error) from None


def _refuse_locked(path: Path) -> None:
    """Find out before the fit that a spreadsheet holds a result open, or that it is locked."""
    try:
        path.open("rb+").close()
    except OSError as error:
        # Outside Windows, a file that is merely read-only can be replaced.
        if error.errno == (errno.EACCES if os.name == "nt" else errno.EPERM):
            raise cannot_write(path, error) from None


def _cannot_write(out: Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot write to {out}: {error.strerror or error}. Mend that, or change --out."
    )
