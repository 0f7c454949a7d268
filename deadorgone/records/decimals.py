"""Ages written with a decimal point or a decimal comma."""

import math
import re
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from deadorgone.records.cells import Cells, folded
from deadorgone.records.phrases import option
from deadorgone.records.problems import Problems

PLAIN = re.compile(r"[0-9]{1,9}(\.([0-9]{1,2}|[0-9]{4,}))?")  # cannot be read in two ways
GROUPED = r"[1-9][0-9]{0,2}(?:[%s '’][0-9]{3})+"
NUMBER = {
    mark: re.compile(
        rf"[-+]?(({GROUPED % other}|[0-9]+)(\{mark}[0-9]*)?|\{mark}[0-9]+)(e[-+]?[0-9]+)?"
    )
    for mark, other in [(".", ","), (",", ".")]
}


def parse_number(text: str, mark: str) -> float:
    """The number, given the decimal mark, or NaN."""
    text = text.replace("−", "-")
    if not NUMBER[mark].fullmatch(text):
        return math.nan
    return float(re.sub(rf"[^0-9e+\-{mark}]", "", text).replace(",", "."))


def read_numbers(
    columns: dict[str, Cells], decimal: str | None, separator: str | None, problems: Problems
) -> dict[str, np.ndarray]:
    """Each column as floats, with NaN where a cell is no number.

    '1,234' and '1.234' can each be read in two ways. The other numbers in the file decide; if
    they cannot, the user is asked.
    """
    readings = {}
    marks_seen: set[str] = set()
    for name, cells in columns.items():
        point, comma, marks = _readings(cells)
        marks_seen |= marks
        readings[name] = {".": cells.spread(point, float), ",": cells.spread(comma, float)}
    marks_seen.discard("")
    # Among ages such as 365, or between semicolons, '1.234' may well be over a thousand.
    large = any(((r["."] >= 100) & (r["."] == r[","])).any() for r in readings.values())
    suspect_points = large or separator == ";"

    numbers = {}
    for name, reading in readings.items():
        cells, by_point, by_comma = columns[name], reading["."], reading[","]
        twofold = (by_point < by_comma) | (by_point > by_comma)
        chosen = decimal or (next(iter(marks_seen)) if len(marks_seen) == 1 else None)
        if chosen is None and not suspect_points and not (by_point > by_comma).any():
            chosen = "."
        numbers[name] = np.fmin(by_point, by_comma)
        if chosen:
            numbers[name][twofold] = reading[chosen][twofold]
            if not decimal:
                what = f"{name} is read with a separator between the thousands"
                problems.note(twofold & (numbers[name] >= 1000), what, cells)
        elif twofold.any():
            problems.questions.append(
                f"{name} may have either a decimal mark or a separator between the thousands: "
                f"{problems.name(twofold, cells, limit=3)}. Name the decimal mark by "
                f"{option('decimal', ',')} or {option('decimal', '.')}."
            )
            numbers[name][twofold] = math.inf  # not absent, and not to be compared
    return numbers


def _readings(cells: Cells) -> tuple[Any, Any, set[str]]:
    """`_both_ways` for each distinct value, skipped for a column that holds numbers already."""
    if cells.numbers is not None:
        numbers = np.append(np.where(np.isfinite(cells.numbers), cells.numbers, np.nan), np.nan)
        return numbers, numbers, set()
    point, comma, marks = zip(*map(_both_ways, cells.values), strict=True)
    return point, comma, set(marks)


def _both_ways(value: object) -> tuple[float, float, str]:
    """The value with a decimal point and with a decimal comma, and the mark that it proves."""
    if isinstance(value, str) and PLAIN.fullmatch(value):
        number = float(value)
        return (number, math.nan, ".") if "." in value else (number, number, "")
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        too_large = isinstance(value, int) and abs(value) > 1e300
        number = float(value) if not too_large and math.isfinite(value) else math.nan
        return number, number, ""
    text = folded(value)
    point, comma = (parse_number(text, mark) for mark in ".,")
    if math.isinf(point) or math.isinf(comma):
        return math.nan, math.nan, ""
    if math.isnan(point) == math.isnan(comma):
        return point, comma, ""
    return point, comma, "," if math.isnan(point) else "."
