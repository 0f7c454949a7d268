"""A table as its owner keeps it, before any cell is interpreted."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.cells import Cells, as_text, code_key, header_key
from deadorgone.records.limits import check_size
from deadorgone.records.phrases import count, quote, series

HEADER_SEARCH_ROWS = 100


@dataclass
class Table:
    """Headers and columns, with the number that the owner's editor gives each row."""

    source: str
    headers: list[Any]
    columns: list[pd.Series]
    rows: np.ndarray
    from_file: bool = True
    separator: str | None = None
    has_serial_days: bool = True  # whether a number for a date counts days as a spreadsheet does
    broken: list[tuple[list[int], str, str]] = field(default_factory=list)  # rows, what, remedy
    how: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def table_from_frame(frame: pd.DataFrame) -> Table:
    """A DataFrame's columns. A named index counts as one, and rows go by their labels."""
    check_size("The DataFrame", rows=len(frame), columns=frame.shape[1])
    if isinstance(frame.columns, pd.MultiIndex):
        raise RecordsError("The DataFrame has several levels of column names. Keep only one.")
    frame = pd.DataFrame(frame)  # without attrs, which pandas would copy into every column
    headers: list[Any] = list(frame.columns)
    columns = [column.reset_index(drop=True) for _, column in frame.items()]
    for level, name in enumerate(frame.index.names):
        if name is not None and name not in headers:
            headers.append(name)
            columns.append(pd.Series(frame.index.get_level_values(level)))
        elif name == "population" and (columns[headers.index(name)] == "all").all():
            columns[headers.index(name)] = pd.Series(frame.index.get_level_values(level))
    by_label = frame.index.is_unique
    rows = frame.index.to_numpy() if by_label else np.arange(len(frame))
    source = f"The DataFrame (rows by {'index label' if by_label else 'position, from 0'})"
    return Table(source, headers, columns, rows, from_file=False)


def find_header(rows: Sequence[Sequence[Any]], known: Collection[str]) -> tuple[int, int, int]:
    """Find the likeliest header: (known names in it, cells in it, its position)."""
    best = (0, 0, 0)
    for position, row in enumerate(rows):
        keys = [header_key(cell) for cell in row if cell != ""]
        score = len({key for key in keys if key in known})
        score = score if score > 1 else 0  # a title may well hold one such word
        if score > best[0] or (best[0] == 0 and len(keys) > best[1]):
            best = (score, len(keys), position)
    return best


def table_from_grid(source: str, grid: np.ndarray, rows: np.ndarray, header: int) -> Table:
    """Cut a file's cells down to the table, without titles, empty rows or empty columns."""
    filled = np.empty(grid.shape, bool)
    for place in range(grid.shape[1]):
        filled[:, place] = grid[:, place] != ""
    headers = [as_text(cell) for cell in grid[header]]
    notes = []

    # Sorting a sheet can move its header in among the records: those above it still count.
    sexes = {"f", "m", "u", "female", "male", "unknown"}
    wanted = np.asarray(filled.any(axis=1))
    wanted[header] = False
    titles = []
    for position in np.flatnonzero(wanted[:header]):
        if filled[position].sum() > 2:
            if sexes & {code_key(cell) for cell in grid[position]}:
                continue
            titles.append(rows[position])
        wanted[position] = False
    if titles:
        notes.append(f"Taken as titles above the header, and not read: row {series(titles)}.")
    above = rows[:header][wanted[:header]].tolist()

    lead = int(filled[header].argmax())
    alike = np.flatnonzero(wanted & (grid[:, lead] == grid[header, lead]))
    repeats = alike[(grid[alike] == grid[header]).all(axis=1)]
    if len(repeats):
        wanted[repeats] = False
        notes.append(f"The header is repeated, and skipped, in row {series(rows[repeats])}.")

    places = [p for p, name in enumerate(headers) if name or filled[wanted, p].any()]
    columns = [pd.Series(grid[wanted, place], dtype=object) for place in places]
    table = Table(source, [headers[place] for place in places], columns, rows[wanted], notes=notes)
    table.how.append(f"the header is in row {rows[header]}")
    if above:
        remedy = f"Move the header, now in row {rows[header]}, to the top."
        table.broken.append((above, "Records lie above the header", remedy))
    _name_row_names(table)
    table.headers = [name or f"column_{place + 1}" for place, name in enumerate(table.headers)]
    return table


def _name_row_names(table: Table) -> None:
    """R and pandas write row names under no header: drop a mere count, and keep real names."""
    if not table.headers or table.headers[0]:
        return
    names = Cells(table.columns[0]).map(as_text).tolist()
    if "" in names or len(set(names)) < len(names):
        return
    has_id = "id" in map(header_key, table.headers)
    counts = any(names == [str(n + start) for n in range(len(names))] for start in (0, 1))
    if counts or (has_id and all(name.isdigit() for name in names)):
        del table.headers[0], table.columns[0]
        table.how.append("the first column holds row numbers, which are not kept")
    elif not has_id:
        table.headers[0] = "id"
        table.how.append(f"{count(len(names), 'row name')}, from {quote(names[0])}, serve as ids")
