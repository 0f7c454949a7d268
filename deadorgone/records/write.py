"""CSV files that a spreadsheet opens safely."""

import os
import re

import pandas as pd

# A spreadsheet runs a cell that starts so as a formula, even after white space. Text that has
# apostrophes before such a start gets one more, so that taking one off always restores it.
FORMULA_START = re.compile(r"'*([\t\r]|\s*[=+\-@＝＋－＠])")


def write_csv(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write a table, without its index, as a CSV file that a spreadsheet opens safely.

    Text that starts with ``=``, ``+``, ``-`` or ``@``, in a cell or a header, gets an
    apostrophe in front so that it is not run as a formula. Numbers stay numbers. The file is
    UTF-8 with the byte-order mark by which Excel recognises it.
    """
    safe = table.copy()
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind not in "biufcmM":
            safe.isetitem(position, table.iloc[:, position].astype(object).map(_as_text).array)
    safe.columns = pd.Index([_as_text(name) for name in table.columns])
    safe.to_csv(path, index=False, encoding="utf-8-sig", lineterminator="\r\n")


def _as_text(cell: object) -> object:
    if not isinstance(cell, str) or not FORMULA_START.match(cell):
        return cell
    is_number = re.fullmatch(r"-[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?", cell)
    return cell if is_number else "'" + cell


def unguarded(cell: object) -> object:
    """A cell without the apostrophe that `write_csv` put before it."""
    is_guarded = isinstance(cell, str) and cell.startswith("'") and FORMULA_START.match(cell, 1)
    return str(cell)[1:] if is_guarded else cell
