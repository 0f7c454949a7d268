"""From a text file's bytes to its characters."""

import codecs
import re

from deadorgone.errors import RecordsError
from deadorgone.records.phrases import option, quote

# UTF-32's mark starts with UTF-16's, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
WINDOWS_1252 = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}


def decode(data: bytes, source: str, encoding: str | None) -> tuple[str, str, list[str]]:
    """The text with plain line ends, the name of its encoding, and a note if that is a guess."""
    encoding = encoding or _marked_encoding(data)
    notes = []
    try:
        text = data.decode(encoding or "UTF-8")
    except LookupError:
        raise RecordsError(
            f"{quote(encoding)} is not a text encoding. Try utf-8, cp1251, mac-roman or "
            f"{option('encoding', 'cp1250')}."
        ) from None
    except ValueError as error:
        if encoding:
            raise RecordsError(
                f"{source} is not valid {encoding} ({error}). Save it again as CSV UTF-8, or "
                f"name its encoding, as in {option('encoding', 'cp1252')}."
            ) from None
        text, note = _with_windows_letters(data)
        encoding, notes = "Windows-1252", [note]

    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:4000])) > 10:
        raise RecordsError(f"{source} is neither text nor a workbook. Save it as CSV or xlsx.")
    # Old exports pad with NULs and end with Ctrl-Z; joined files have a mark in the middle.
    text = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding or "UTF-8", notes


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:400]  # without a mark, UTF-16 shows by a zero in every other byte
    for name, zeros, letters in [("UTF-16-LE", 1, 0), ("UTF-16-BE", 0, 1)]:
        if start[zeros::2].count(0) > len(start) / 4 > 10 * start[letters::2].count(0):
            return name
    return None


def _with_windows_letters(data: bytes) -> tuple[str, str]:
    """Read as Windows-1252 just the bytes that are not UTF-8: old files often hold both."""
    text = data.decode("utf-8", "surrogateescape")
    first = next(re.finditer("[\udc80-\udcff]", text)).start()
    text = text.translate(WINDOWS_1252)
    row = (text.count("\n", 0, first) or text.count("\r", 0, first)) + 1
    sample = re.split('[,;\t\r\n"]', text[max(first - 15, 0) : first])[-1]
    sample += re.split('[,;\t\r\n"]', text[first : first + 15])[0]
    return text, (
        f"The file is not UTF-8, so it was read as Windows-1252, which gives {quote(sample)} in "
        f"row {row}. If that is wrong, name the encoding, as in {option('encoding', 'cp1250')}."
    )
