"""A table's dates, all read in one order."""

import datetime
import math

import numpy as np

from deadorgone.errors import RecordsError
from deadorgone.records.cells import Cells
from deadorgone.records.date_forms import ORDERS, Written, parse_date
from deadorgone.records.phrases import option, quote
from deadorgone.records.problems import Problems

DAYS_PER_YEAR = 365.25
DAY_OF_2000 = datetime.date(2000, 1, 1).toordinal()
YEARS_AS_WINDOWS = (
    "If births and ends fell on any day of their years, write each birth as in 2009-00-00, and "
    "every year is read as a window."
)


def read_dates(
    columns: dict[str, Cells], order: str | None, problems: Problems, how: list[str]
) -> dict[str, np.ndarray]:
    """Each column as day numbers: NaN where a cell is no date, infinite if the order is open."""
    windows = read_date_windows(columns, order, problems, how)[0]
    return {name: np.where(first == last, first, np.nan) for name, (first, last) in windows.items()}


def read_date_windows(
    columns: dict[str, Cells], order: str | None, problems: Problems, how: list[str]
) -> tuple[dict[str, tuple[np.ndarray, np.ndarray]], bool]:
    """The first and last day that each cell may mean, and whether all the dates are bare years."""
    written = {name: [parse_date(value) for value in c.values] for name, c in columns.items()}
    everything = [date for dates in written.values() for date in dates]
    forms = {d.form for d in everything if not all(map(math.isnan, (*d.days, *d.window)))}
    if order is None and "ordered" in forms:
        order = _decide_order(columns, written, problems)
    if order and "ordered" in forms:
        how.append(f"dates are {order}")
    if "serial" in forms:
        how.append("numbers in the date columns are Excel serial days")
    problems.notes += _notes(everything, forms)

    def window(date: Written) -> tuple[float, float]:
        if forms == {"year"}:
            day = year_as_day(date.days[0])
        elif date.form in ("year", "partial"):
            return date.window
        elif order is None and date.form == "ordered":
            day = math.nan if all(map(math.isnan, date.days)) else math.inf
        else:
            day = date.days[list(ORDERS).index(order or "day-first")]
        return day, day

    days = {name: columns[name].spread(list(map(window, written[name])), float) for name in written}
    return {name: (both[:, 0], both[:, 1]) for name, both in days.items()}, forms == {"year"}


def year_as_day(year: float) -> float:
    return DAY_OF_2000 + (year - 2000) * DAYS_PER_YEAR


def day_as_year(days: np.ndarray) -> np.ndarray:
    return 2000 + (days - DAY_OF_2000) / DAYS_PER_YEAR


def day_as_text(days: np.ndarray) -> np.ndarray:
    """Day numbers as YYYY-MM-DD."""
    distinct, index = np.unique(np.rint(days - DAY_OF_2000).astype(np.int64), return_inverse=True)
    return (np.datetime64("2000-01-01") + distinct).astype(str).astype(object)[index]


def read_day(given: object, name: str) -> float:
    """The day number of an option's date, which must be readable in only one way."""
    date = parse_date(given) if given == given else Written()  # NaT is no date
    if date.form not in ("cell", "fixed") or date.short_year or math.isnan(date.days[0]):
        raise RecordsError(
            f"The {name.replace('_', ' ')} {quote(given)} is not a full date with the year first. "
            f"Write it as in {option(name, '2013-07-31')}."
        )
    return date.days[0]


def _decide_order(
    columns: dict[str, Cells], written: dict[str, list[Written]], problems: Problems
) -> str | None:
    """The order that all the dates fit. If there are two, or none, the user is asked."""
    places = [
        (name, place)
        for name, dates in written.items()
        for place, date in enumerate(dates)
        if date.form == "ordered" and not all(map(math.isnan, date.days))
    ]
    days = np.array([written[name][place].days for name, place in places])
    fits = ~np.isnan(days)
    possible = np.flatnonzero(fits.all(axis=0))
    orders = list(ORDERS)

    def example(where: np.ndarray) -> str:
        name, place = places[int(where.argmax())]
        row = int((columns[name].index == place).argmax())
        return f"{name} {quote(columns[name].text(row))} in row {problems.rows[row]}"

    if len(possible):
        differs = np.ptp(days[:, possible], axis=1) > 0
        if not differs.any():
            return orders[possible[0]]
        problems.questions.append(
            f"The dates could be {' or '.join(orders[n] for n in possible)}, as with "
            f"{example(differs)}. Say which, by "
            f"{' or '.join(option('date_order', orders[n]) for n in possible)}."
        )
    else:
        best = int(fits.sum(axis=0).argmax())
        other = int(fits[~fits[:, best]][0].argmax())
        problems.questions.append(
            f"The dates are in more than one order: {example(~fits[:, other])} is not "
            f"{orders[other]}, and {example(~fits[:, best])} is not {orders[best]}. Write them "
            f"all as YYYY-MM-DD. {option('date_order', orders[best])} lists those that cannot be "
            f"{orders[best]}, but check those that fit either order too."
        )
    return None


def _notes(dates: list[Written], forms: set[str]) -> list[str]:
    notes = []
    if forms == {"year"}:
        notes.append("The date columns hold years, so ages are the differences between years.")
    if any(date.short_year for date in dates):
        year = datetime.date.today().year
        notes.append(f"Years written with two digits are taken to lie in {year - 99} to {year}.")
    if any(date.timed for date in dates):
        notes.append("Times of day are ignored: ages count whole days.")
    # A spreadsheet that expects the other order converts 03/04/2001 wrongly, and leaves
    # 25/04/2001 as text. The sign is that none of the converted dates is past the 12th.
    converted = [
        datetime.date.fromordinal(int(date.days[0]))
        for date in dates
        if date.form in ("cell", "serial")
    ]
    swappable = all(d.day <= 12 for d in converted) and any(d.day != d.month for d in converted)
    if "ordered" in forms and swappable:
        notes.append(
            "Some dates are text and others are date cells, none of which is past the 12th of "
            "its month. A spreadsheet may have swapped their days and months: compare them with "
            "the original records."
        )
    return notes
