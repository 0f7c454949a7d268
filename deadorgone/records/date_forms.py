"""The ways in which one date can be written."""

import calendar
import datetime
import math
import re
from typing import NamedTuple

from deadorgone.records.cells import as_text, folded

ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3], name[:4])
}
SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
SERIALS = (3000, 80_000)  # 1908 to 2119: smaller numbers are years or ages
TIME = re.compile(r"[t ] ?([0-9]{1,2}:[0-9]{2}(:[0-9.]+)?) ?([ap]m)? ?(z|utc|[-+][0-9:]{2,5})?$")
THREE_PARTS = re.compile(r"([0-9]{1,4}) ?[-/. ] ?([0-9]{1,2}) ?[-/. ] ?([0-9]{1,4})\.?")
ISO = re.compile("([0-9]{4})-(?!00)([0-9]{2})-(?!00)([0-9]{2})")
YEAR = "[12][0-9]{3}"
UNKNOWN_PARTS = re.compile(r"([-/.](00|xx|\?\?))+$|^((00|xx|\?\?)[-/.])+")


class Written(NamedTuple):
    """A date's day number under each of `ORDERS` (NaN if it does not fit), and its form."""

    days: tuple[float, ...] = (math.nan,) * 3
    form: str = "none"  # or cell, fixed (in one order only), ordered, serial, year or partial
    short_year: bool = False
    timed: bool = False
    window: tuple[float, float] = (math.nan, math.nan)  # the first and last days of a partial date


def parse_date(cell: object) -> Written:
    """Every reading of a cell as a date. A bare year is returned as the year itself."""
    if isinstance(cell, datetime.date):
        timed = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
        return Written((cell.toordinal(),) * 3, "cell", timed=timed)
    text, timed = folded(cell), False
    if iso := ISO.fullmatch(text):  # by far the commonest, so it skips the other patterns
        return Written((_day(*iso.groups()),) * 3, "fixed")
    if len(text) > 60:
        return Written()
    if time := TIME.search(text):
        text, timed = text[: time.start()].rstrip(" ,"), bool(time[1].strip("0:."))

    if re.fullmatch(r"[1-9][0-9]{3,4}([.,][0-9]+)?", text):
        number = float(text.replace(",", "."))
        if number < SERIALS[0]:
            year = as_text(number)
            return Written((number,) * 3, "year", window=_window(year, "1", year, "12"))
        if number < SERIALS[1]:
            return Written((SERIAL_ZERO + int(number),) * 3, "serial", timed=number % 1 > 0)
    if not math.isnan((window := _partial(text))[0]):
        return Written(form="partial", window=window)
    if parts := THREE_PARTS.fullmatch(text) or re.fullmatch(r"(19..|20..)(..)(..)", text):
        if len(parts[1]) == 4 and "".join(parts.groups()).isdecimal():
            return Written((_day(*parts.groups()),) * 3, "fixed", timed=timed)
        if len(parts[1]) < 4:
            days = tuple(_day(*(parts[n + 1] for n in order)) for order in ORDERS.values())
            return Written(days, "ordered", len(parts[3]) < 4, timed)
    return _with_month_name(text, timed)


def _partial(text: str) -> tuple[float, float]:
    """The window of 2009-06, 06/2009, Jun 2009, 2009-06-00, 2009-??-?? or 2009-2011."""
    text = UNKNOWN_PARTS.sub("", text)
    if years := re.fullmatch(rf"({YEAR})(?: ?(?:-|–|/|to) ?({YEAR}))?", text):
        return _window(years[1], "1", years[2] or years[1], "12")
    if parts := re.fullmatch(rf"({YEAR})[-/ ]([0-9]{{1,2}}|[a-z]+)", text):
        year, month = parts.groups()
        if text == f"{year}/{(int(year) + 1) % 100:02}":  # 2009/10 may as well be a season
            return math.nan, math.nan
    elif parts := re.fullmatch(rf"([0-9]{{1,2}}(?=[-/. ])|[a-z]+)[-/., ]{{0,2}}({YEAR})", text):
        month, year = parts.groups()
    else:
        return math.nan, math.nan
    month = str(MONTHS.get(month, month))
    return _window(year, month, year, month)


def _window(year: str, month: str, last_year: str, last_month: str) -> tuple[float, float]:
    if not (year + month).isdecimal():
        return math.nan, math.nan
    first, last = _day(year, month, "1"), _day(last_year, last_month, "1")
    if not first <= last:
        return math.nan, math.nan
    return first, last + calendar.monthrange(int(last_year), int(last_month))[1] - 1


def _with_month_name(text: str, timed: bool) -> Written:
    text = re.sub(
        r"(?<=[0-9])(st|nd|rd|th)\b|\bof\b|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", "", text
    )
    words, numbers = re.findall("[a-z]+", text), re.findall("[0-9]+", text)
    if len(words) != 1 or len(numbers) != 2 or words[0] not in MONTHS:
        return Written()
    if re.search(r"[^a-z0-9 ,./'-]", text):  # a mark of doubt, such as ? or ~
        return Written()
    month = str(MONTHS[words[0]])
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    usual = _day(year, month, day)
    year_first = _day(day, month, year) if len(year) == 2 else usual
    return Written((usual, usual, year_first), "fixed", len(year) == 2, timed)


def _day(year: str, month: str, day: str) -> float:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return math.nan
    number = int(year)
    if len(year) == 2:  # the latest such year that has begun
        this_year = datetime.date.today().year
        number = this_year - (this_year - number) % 100
    try:
        return datetime.date(number, int(month), int(day)).toordinal()
    except ValueError:
        return math.nan
