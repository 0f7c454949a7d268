"""Text files with commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import re
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.encoding import decode
from deadorgone.records.limits import check_size
from deadorgone.records.table import HEADER_SEARCH_ROWS, Table, find_header, table_from_grid

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
CELLS_PER_BLOCK = 200_000


def table_from_text(
    data: bytes, source: str, known: Collection[str], encoding: str | None
) -> Table:
    """Read a text file. Its separator is the one that reveals the most known headers."""
    text, encoding, notes = decode(data, source, encoding)
    if not text.strip():
        raise RecordsError(f"{source} is empty. Export the records again.")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF|\{\\rtf)", text[:100], re.IGNORECASE):
        raise RecordsError(f"{source} is a web page or a document. Save it as CSV or xlsx.")
    check_size(source, rows=text.count("\n") - 1)
    lines = text.split("\n")
    del text
    check_size(source, **{"characters in a row": max(map(len, lines))})

    guesses = {mark: _guess_header(lines, mark, known) for mark in SEPARATORS}
    # Where no header is known, spaces are the last resort: they occur in any title.
    separator = max(
        guesses, key=lambda s: (guesses[s][0], s != " " and guesses[s][1] > 1, guesses[s][1])
    )
    header = guesses[separator][2]
    grid, rows, lengths = _grid(lines, separator, header, source)
    del lines

    width = int(lengths[header])
    body = (np.arange(len(rows)) > header) & (lengths > 0)
    usual = int(np.bincount(lengths[body]).argmax()) if body.any() else width
    if usual == width + 1 and _has_row_names(grid[body & (lengths == usual)]):
        grid[header] = np.roll(grid[header], 1)
        width += 1
    uneven = (lengths > width) & ((grid[:, width:] != "").any(axis=1) | (lengths > width + 1))
    if separator == ",":  # a decimal comma may have pushed a blank cell off the end
        uneven |= (lengths > width) & (lengths != usual)
    if separator == " ":  # nothing shows which cell is absent
        uneven |= lengths < width

    table = table_from_grid(source, grid[:, :width], rows, header)
    table.separator = separator
    table.how.insert(0, f"{encoding} text, with {SEPARATORS[separator]} between the cells")
    table.notes += notes
    remedy = f"Put quotes around any value that holds {SEPARATORS[separator]}, and give every "
    remedy += "column a header" + (" and every cell a value or NA." if separator == " " else ".")
    what = f"The number of cells is not the header's {width}"
    table.broken.append((rows[body & uneven].tolist(), what, remedy))
    return table


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each row's first line number, last line number and cells."""
    spaced = separator == " "
    tidy = (line.replace("\t", " ").strip() + "\n" if spaced else line + "\n" for line in lines)
    reader = csv.reader(tidy, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            yield done + 1, reader.line_num, cells
            done = reader.line_num
    except csv.Error:
        raise _open_quote(done + 1) from None


def _open_quote(row: int) -> RecordsError:
    return RecordsError(
        f'A cell in row {row} runs on too far, as when a quotation mark (") is never closed and '
        "swallows the rows below. Close or delete the mark."
    )


def _guess_header(lines: list[str], separator: str, known: Collection[str]) -> tuple[int, int, int]:
    start = [line[:50_000] for line in lines[:HEADER_SEARCH_ROWS]]
    try:
        return find_header([cells for _, _, cells in _split(start, separator)], known)
    except RecordsError:
        return 0, 0, 0


def _grid(
    lines: list[str], separator: str, header: int, source: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cells, row numbers and row lengths. One spare column holds any overflow."""
    width = len(next(islice(_split(lines, separator), header, None))[2])
    check_size(source, columns=width, cells=width * (len(lines) - 2))
    blocks, block, rows, lengths = [], [], [], []
    for first, last, cells in _split(lines, separator):
        if last > first and any("\n" in c and c.count(separator) >= width - 1 for c in cells):
            _check_not_swallowed(lines[first:last], separator, width, first)
        length = len(cells)
        if length == width:
            cells.append("")
        elif length < width:
            cells += [""] * (width + 1 - length)
        elif length > width + 1:
            overflow = "".join(cells[width:]).strip()
            length = length if overflow or separator == "," else width + 1
            cells[width:] = [overflow]
        rows.append(first)
        lengths.append(length)
        block += cells
        if len(block) > CELLS_PER_BLOCK:
            blocks.append(_shared(block))
            block = []
    grid = np.concatenate([*blocks, _shared(block)]).reshape(-1, width + 1)
    return grid, np.array(rows), np.array(lengths)


def _check_not_swallowed(following: list[str], separator: str, width: int, row: int) -> None:
    """A cell may hold line breaks, but not lines that are records themselves."""
    if any(line.count(separator) >= width - 1 for line in following):
        raise _open_quote(row)


def _shared(cells: list[str]) -> np.ndarray:
    """The cells, trimmed, with one copy in memory of each distinct text."""
    index, distinct = pd.factorize(np.array(cells, dtype=object))
    return np.array([text.strip() for text in distinct], dtype=object)[index]


def _has_row_names(body: np.ndarray) -> bool:
    """R's write.table starts each row with a name, for which the header has no cell."""
    return bool((body[:, -1] != "").any()) and len(set(body[:, 0])) == len(body)
