"""Excel and OpenDocument workbooks."""

import io
from collections.abc import Collection
from typing import Any

import numpy as np

from deadorgone.errors import RecordsError
from deadorgone.records.cells import folded
from deadorgone.records.formulas import notes_on_formulas
from deadorgone.records.phrases import option, quote, series
from deadorgone.records.table import HEADER_SEARCH_ROWS, Table, find_header, table_from_grid
from deadorgone.records.workbook_size import check_workbook_size

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Go by the content, since many a '.xls' file is text."""
    return data.startswith((ZIP_MARK, XLS_MARK))


def table_from_workbook(
    data: bytes, source: str, known: Collection[str], sheet: str | None
) -> Table:
    """Read the named sheet, or else the only one with a header that we know."""
    try:
        if data.startswith(ZIP_MARK):
            check_workbook_size(data, source)
        name, grid, notes = _load(data, source, known, sheet)
        if data.startswith(ZIP_MARK):
            notes += notes_on_formulas(data, name)
    except (RecordsError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # on a damaged file the library may panic, which is no Exception
        raise RecordsError(
            f"{source} is damaged or has a password ({quote(error)}). Open it in a spreadsheet "
            "and save it again as xlsx or CSV, without a password."
        ) from None
    header = find_header(grid[:HEADER_SEARCH_ROWS].tolist(), known)[2]
    rows = np.arange(1, len(grid) + 1)
    table = table_from_grid(f"{source}, sheet {quote(name)},", grid, rows, header)
    table.how.insert(0, f"sheet {quote(name)} of a workbook")
    table.notes += notes
    return table


def _load(
    data: bytes, source: str, known: Collection[str], wanted: str | None
) -> tuple[str, np.ndarray, list[str]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = book.sheet_names
    if wanted is not None:
        names = [name for name in names if folded(name) == folded(wanted)]
        if not names:
            raise RecordsError(
                f"{source} has no sheet {quote(wanted)}. Choose from "
                f"{series(map(quote, book.sheet_names), limit=30)}."
            )
    filled, with_records, chosen = [], [], None
    for name in names:
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        filled.append(name)
        if find_header(sheet.to_python(nrows=HEADER_SEARCH_ROWS), known)[0]:
            with_records.append(name)
        if chosen is None or with_records == [name]:
            chosen = sheet
    if chosen is None:
        which = source if wanted is None else f"Sheet {quote(wanted)} of {source}"
        raise RecordsError(f"{which} is empty. Export the records again, or choose another sheet.")
    if len(candidates := with_records or filled) > 1:
        raise RecordsError(
            f"{source} has several sheets that may hold the records: "
            f"{series(map(quote, candidates), limit=30)}. Choose one, as in "
            f"{option('sheet', candidates[0])}."
        )
    notes = []
    if others := [quote(name) for name in filled if name != chosen.name]:
        notes.append(
            f"Only sheet {quote(chosen.name)} was read: no header of records was found in "
            f"{series(others)}."
        )
    return chosen.name, _cells(chosen), notes


def _cells(sheet: Any) -> np.ndarray:
    """The sheet from A1, with a cell that is merged downwards repeated in each of its rows."""
    grid = np.array(sheet.to_python(skip_empty_area=False), dtype=object)
    for column in grid.T:
        column[:] = [
            cell.replace("\0", "").strip() if isinstance(cell, str) else _unless_truth(cell)
            for cell in column
        ]
    for (top, left), (bottom, _) in getattr(sheet, "merged_cell_ranges", None) or []:
        if top < grid.shape[0] and left < grid.shape[1]:
            grid[top : bottom + 1, left] = grid[top, left]
    return grid


def _unless_truth(cell: object) -> object:
    """TRUE becomes text, since Python would take it for the number 1."""
    return str(cell).upper() if isinstance(cell, bool) else cell
