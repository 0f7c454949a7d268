"""Open whatever the user gave as a table."""

import os
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.cells import Cells
from deadorgone.records.headers import STANDARD
from deadorgone.records.limits import LIMITS, check_size
from deadorgone.records.phrases import quote
from deadorgone.records.r_files import is_r_file, table_from_r, unpacked
from deadorgone.records.table import Table, table_from_frame
from deadorgone.records.text_files import table_from_text
from deadorgone.records.workbooks import is_workbook, table_from_workbook
from deadorgone.records.write import unguarded

Source = str | os.PathLike[str] | pd.DataFrame


def open_table(
    source: Source, known: Collection[str], sheet: str | None, encoding: str | None
) -> Table:
    """The table in a file or a DataFrame. ``known`` holds the keys of the headers to look for."""
    if isinstance(source, pd.DataFrame):
        table = table_from_frame(source)
    elif isinstance(source, str | os.PathLike):
        name = Path(source).name
        data = unpacked(read_bytes(source), name)
        if is_r_file(data):
            return table_from_r(data, name, known, sheet, encoding)
        if is_workbook(data):
            return _unguard(table_from_workbook(data, name, known, sheet), data)
        table = _unguard(table_from_text(data, name, known, encoding), data)
    else:
        raise RecordsError(
            f"Records cannot be read from a {type(source).__name__}. Give the path of a file, or "
            "a pandas DataFrame."
        )
    if sheet is not None:
        raise RecordsError(
            f"{table.source} is not a workbook, so it has no sheet {quote(sheet)}. Leave "
            "sheet (--sheet) out."
        )
    return table


def _unguard(table: Table, data: bytes) -> Table:
    """Undo `write_csv`'s apostrophes, in a table that starts with our columns as fates.csv does."""
    if table.headers[:3] == STANDARD[:3] and (b"'" in data or not table.separator):
        table.headers = list(map(unguarded, table.headers))
        table.columns = [pd.Series(Cells(c).map(unguarded), dtype=object) for c in table.columns]
    return table


def read_bytes(source: str | os.PathLike[str]) -> bytes:
    path = Path(os.path.expanduser(source))
    try:
        check_size(path.name, bytes=path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(LIMITS["bytes"] + 1)  # a pipe has no size to ask for
    except RecordsError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise RecordsError(
            f"Cannot open {str(source)[:300]!r}: {reason}. Give the path of a CSV, text, xlsx, "
            "xls, ods, rds or RData file on this computer."
        ) from None
    check_size(path.name, bytes=len(data))
    return data
