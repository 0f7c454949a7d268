"""Measure a zipped workbook before opening it.

A few kilobytes can unpack to gigabytes, and one stray cell in a far corner makes the workbook
library set memory aside for every cell up to it.
"""

import io
import re
import zipfile
from collections.abc import Iterator

from deadorgone.errors import RecordsError
from deadorgone.records.limits import check_size

XLSX_CELL = re.compile(rb""" r=["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")


def check_workbook_size(data: bytes, source: str) -> None:
    """Refuse an xlsx or ods file that is beyond the limits, and any other zip archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if not {"xl/workbook.xml", "content.xml"} & set(names):
            raise RecordsError(
                f"{source} is a zip archive, but not an xlsx or ods workbook. Unpack it, or save "
                "the records as CSV or xlsx."
            )
        check_size(f"{source}, unpacked,", bytes=sum(m.file_size for m in archive.infolist()))
        for name in names:
            extents = _ods_extents if name == "content.xml" else _xlsx_extents
            for height, width in extents(pieces_of(archive, name)):
                check_size(f"A sheet of {source}", rows=height - 1, cells=height * width)


def pieces_of(archive: zipfile.ZipFile, name: str, before: bytes = b"<") -> Iterator[bytes]:
    """A member's content, cut before a tag. Reading it also proves its declared size."""
    rest = b""
    with archive.open(name) as member:
        while piece := member.read(1 << 20):
            whole, bracket, tail = (rest[-10_000:] + piece).rpartition(before)
            rest = bracket + tail
            yield whole
    yield rest


def _xlsx_extents(pieces: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    height = width = 0
    for piece in pieces:
        if found := XLSX_CELL.findall(piece):
            height = max(height, *map(int, {row for _, row in found}))
            width = max(width, *map(_column_number, {letters for letters, _ in found}))
            yield height, width


def _column_number(letters: bytes) -> int:
    return sum(26**power * (letter - 64) for power, letter in enumerate(letters.upper()[:-9:-1]))


def _ods_extents(pieces: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    row = column = height = width = cells_before = 0
    for piece in pieces:
        for tag, attributes in ODS_TAG.findall(piece):
            repeated = re.search(rb"""-repeated=["']([0-9]+)""", attributes)
            times = int(repeated[1]) if repeated else 1
            if tag == b"table":
                yield height, width
                cells_before += height * width
                yield 1, cells_before  # all the sheets of an ods file are loaded together
                row = height = width = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes or b"formula" in attributes:
                    height, width = row, max(width, column)
        yield height, width
        yield 1, cells_before + height * width
