"""The times of surveys, births and deaths, all on one scale. Dates become years."""

import datetime
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.cells import NOT_KNOWN, Cells, folded
from deadorgone.records.date_forms import parse_date
from deadorgone.records.dates import DAY_OF_2000, DAYS_PER_YEAR, read_dates
from deadorgone.records.decimals import read_numbers
from deadorgone.records.limits import check_size
from deadorgone.records.phrases import option, quote
from deadorgone.records.problems import Problems

SurveyList = str | Iterable[Any]
DIGITS = 4  # of a year: enough to keep days apart
YEARS = (1000, 3000)
ASK = option("surveys", "2001,2002,2004")
ISO_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"


@dataclass
class Surveys:
    """When each survey opened and closed, and whether that was given as dates."""

    opens: np.ndarray
    closes: np.ndarray
    dated: bool = False

    @property
    def times(self) -> np.ndarray:
        middles = np.round((self.opens + self.closes) / 2, DIGITS if self.dated else 12)
        return np.where(self.opens == self.closes, self.opens, middles)


def as_year(days: np.ndarray) -> np.ndarray:
    return np.round(2000 + (days - DAY_OF_2000) / DAYS_PER_YEAR, DIGITS)


def read_surveys(given: SurveyList, order: str | None, what: str = "surveys") -> Surveys:
    """Read a list of times, dates or periods, or the same as text with commas between them."""
    if not np.iterable(given):
        raise RecordsError(f"surveys is {quote(given)}. List the time of each, as in {ASK}.")
    periods = [period for item in _items(given) for period in _periods(item)]
    cells = Cells(pd.Series([end for period in periods for end in period], dtype=object))
    problems = Problems(np.arange(len(cells.index)) // 2 + 1)
    times, dated = read_times({what: cells}, order, None, None, problems, [])
    ends = times[what]
    if (unread := ~np.isfinite(ends) | (dated[what] != dated[what][:1])).any():
        raise RecordsError(
            f"{quote(cells.text(int(unread.argmax())))} in {what} is not clearly a time like the "
            f"others. List them all as numbers or all as YYYY-MM-DD, as in {ASK}."
        )
    surveys = Surveys(ends[::2], ends[1::2], bool(dated[what].any()))
    if len(periods) < 2:
        raise RecordsError(f"Two surveys or more are needed. List the time of each, as in {ASK}.")
    return surveys


def calendar_years(surveys: Surveys) -> Surveys:
    """Surveys given by their years, as periods that dated sightings can fall in."""
    years = surveys.times
    if ((years % 1 > 0) | (years < YEARS[0]) | (years > YEARS[1])).any():
        return surveys
    opens, closes = (
        as_year(np.array([datetime.date(int(year), *day).toordinal() for year in years]))
        for day in [(1, 1), (12, 31)]
    )
    return Surveys(opens, closes, dated=True)


def check_order(surveys: Surveys, what: str = "surveys") -> None:
    wrong = (surveys.closes < surveys.opens) | np.r_[
        False, surveys.opens[1:] <= surveys.closes[:-1]
    ]
    if wrong.any():
        raise RecordsError(
            f"Number {wrong.argmax() + 1} of the {what}, at {surveys.times[wrong][0]:g}, repeats, "
            "overlaps or runs backwards. Give each survey once, from the earliest to the latest."
        )


def _items(given: SurveyList) -> list[Any]:
    return [item.strip() for item in given.split(",")] if isinstance(given, str) else list(given)


def _periods(item: Any) -> list[tuple[Any, Any]]:
    """One survey's opening and closing, or those of each survey in a run such as 2001:2010."""
    if isinstance(item, tuple | list) and len(item) == 2:
        return [(item[0], item[1])]
    if isinstance(item, np.datetime64):
        item = pd.Timestamp(item)
    if period := re.fullmatch(rf"({ISO_DATE})/({ISO_DATE})", str(item)):
        return [(period[1], period[2])]
    if run := re.fullmatch(r"([0-9]{1,9}) ?: ?([0-9]{1,9})", str(item)):
        check_size("surveys", columns=int(run[2]) - int(run[1]))
        if int(run[1]) <= int(run[2]):
            return [(time, time) for time in range(int(run[1]), int(run[2]) + 1)]
    return [(item, item)]


def read_times(
    columns: dict[str, Cells],
    order: str | None,
    decimal: str | None,
    separator: str | None,
    problems: Problems,
    how: list[str],
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """Each column's times, with NaN for a blank, and which of its cells were dates."""
    times = read_numbers(columns, decimal, separator, problems)
    blank = {name: is_blank(cells) for name, cells in columns.items()}
    dated = {name: np.isnan(times[name]) & ~blank[name] for name in columns}
    others = {
        name: Cells(pd.Series(cells.spread(cells.values)).where(dated[name]))
        for name, cells in columns.items()
        if dated[name].any()
    }
    for name, days in read_dates(others, order, problems, how).items():
        times[name] = np.where(dated[name], as_year(days), times[name])
        what, remedy = f"{name} is neither a number nor a full date", "Write one, with no mark."
        if name == "birth":
            remedy += " For a birth known only roughly, give earliest_birth and latest_birth."
        problems.refuse(dated[name] & np.isnan(days), what, remedy, columns[name])
        dated[name] &= ~np.isnan(days)
    return times, dated


def partial_dates(cells: Cells) -> tuple[Cells, np.ndarray]:
    """Blank the cells that give only a year or a month. Return each one's first and last time."""
    dates = map(parse_date, cells.values)
    days = [d.window if d.form in ("year", "partial") else (np.nan, np.nan) for d in dates]
    windows = as_year(cells.spread(days, float))
    return Cells(pd.Series(cells.spread(cells.values)).where(np.isnan(windows[:, 0]))), windows


def holds_dates(cells: Cells) -> bool:
    return any(parse_date(value).form in ("cell", "fixed", "ordered") for value in cells.values)


def is_blank(cells: Cells) -> np.ndarray:
    if cells.numbers is not None:
        return cells.index < 0
    return cells.map(lambda value: folded(value) in NOT_KNOWN or value == ".", bool)


def refuse_other_scale(
    name: str, times: np.ndarray, dated: np.ndarray, by_date: bool, cells: Cells, problems: Problems
) -> None:
    """A date cannot be placed before or after a survey known only by its year, nor the reverse."""
    if not by_date:
        remedy = "Give the surveys as dates too, or this as a number on their scale."
        problems.refuse(dated, f"{name} is a date, but the surveys are numbers", remedy, cells)
        return
    exact = (times > YEARS[0]) & (times < YEARS[1]) & (times != np.floor(times))
    remedy = "Write it as YYYY-MM-DD"
    remedy += ", or give earliest_birth and latest_birth." if name == "birth" else "."
    what = f"{name} is a bare number, but the surveys have dates"
    problems.refuse(~dated & ~exact & (np.abs(times) < math.inf), what, remedy, cells)
