"""Open whatever the user gave as a table."""

import os
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.limits import LIMITS, check_size
from deadorgone.records.phrases import quote
from deadorgone.records.table import Table, table_from_frame
from deadorgone.records.text_files import table_from_text
from deadorgone.records.workbooks import is_workbook, table_from_workbook

Source = str | os.PathLike[str] | pd.DataFrame


def open_table(
    source: Source, known: Collection[str], sheet: str | None, encoding: str | None
) -> Table:
    """The table in a file or a DataFrame. ``known`` holds the keys of the headers to look for."""
    if isinstance(source, pd.DataFrame):
        table = table_from_frame(source)
    elif isinstance(source, str | os.PathLike):
        data, name = read_bytes(source), Path(source).name
        if is_workbook(data):
            return table_from_workbook(data, name, known, sheet)
        table = table_from_text(data, name, known, encoding)
    else:
        raise RecordsError(
            f"Records cannot be read from a {type(source).__name__}. Give the path of a file, or "
            "a pandas DataFrame."
        )
    if sheet is not None:
        raise RecordsError(
            f"{table.source} is not a workbook, so it has no sheet {quote(sheet)}. Leave the "
            "sheet option out."
        )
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
            f"Cannot open {str(source)[:300]!r}: {reason}. Give the path of a CSV, text, xlsx, xls "
            "or ods file on this computer."
        ) from None
    check_size(path.name, bytes=len(data))
    return data
