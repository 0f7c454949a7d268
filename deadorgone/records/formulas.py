"""Cells of an xlsx sheet that are not blank, but that the workbook library returns as blank."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from deadorgone.records.phrases import series
from deadorgone.records.workbook_size import pieces_of

# An error such as #REF!, or a formula that no spreadsheet has worked out. One that gives "" has
# the type "str".
ERROR = re.compile(rb'<c r="([A-Z]+[0-9]+)"[^<>]* t="e"')
UNSOLVED = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?![^<>]* t="(?:str|e)")[^<>]*><f[^<>]*>(?:[^<>]*</f>)?'
    rb"(?:<v ?/>|<v></v>)?</c>"
)


def notes_on_formulas(data: bytes, sheet: str) -> list[str]:
    """A note that names the sheet's formulas without a value, if it has any."""
    cells: list[bytes] = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (member := _member_of(archive, sheet)) is None:
            return []
        for piece in pieces_of(archive, member, before=b"<c "):
            cells += ERROR.findall(piece) if b' t="e"' in piece else []
            cells += UNSOLVED.findall(piece) if b"<f" in piece else []
    if not cells:
        return []
    return [
        "Formulas that give an error or have no saved value are read as blank: "
        f"{series((cell.decode() for cell in cells), len(cells))}. Mend them in a spreadsheet, and "
        "save the workbook again."
    ]


def _member_of(archive: zipfile.ZipFile, sheet: str) -> str | None:
    """The sheet's file in the archive, or None if the workbook is not laid out as xlsx."""
    try:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    except (KeyError, ElementTree.ParseError):
        return None
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for entry in book.iterfind(".//{*}sheet"):
        for key, link in entry.items():
            if entry.get("name") == sheet and key.endswith("}id"):
                member = posixpath.join("xl", targets.get(link, "")).lstrip("/")
                return member if member in archive.namelist() else None
    return None
