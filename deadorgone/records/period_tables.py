"""The periods that records are cut into, and what holds in each."""

import datetime
import os
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.cells import NOT_KNOWN, Cells, as_text, folded, header_key
from deadorgone.records.date_forms import parse_date
from deadorgone.records.dates import day_as_text, read_date_windows
from deadorgone.records.extras import extra_columns
from deadorgone.records.phrases import quote, series
from deadorgone.records.problems import Problems
from deadorgone.records.recognition import Layout
from deadorgone.records.sources import Source, open_table

Periods = Source | datetime.date | Sequence[str | datetime.date | int]
HEADERS = {"start": "start", "startdate": "start", "from": "start", "year": "year"}
HEADERS |= {"end": "end", "enddate": "end", "to": "end", "population": "population"}


class PeriodTable(NamedTuple):
    """Each period's first day, the day after its last, its population if any, and its values."""

    start: np.ndarray
    end: np.ndarray
    population: np.ndarray | None
    values: pd.DataFrame


def read_periods(
    periods: Periods, years: range, date_order: str | None, notes: list[str]
) -> PeriodTable:
    """The periods in any of their forms. ``years`` are those that the records reach."""
    if isinstance(periods, str) and periods.strip().lower() == "year":
        days = np.array([datetime.date(y, 1, 1).toordinal() for y in [*years, years.stop]], float)
        return PeriodTable(days[:-1], days[1:], None, pd.DataFrame({"year": years}))
    if isinstance(periods, str) and re.fullmatch(r"[0-9][0-9, /-]+", periods):
        periods = periods.split(",")
    if isinstance(periods, str | os.PathLike | pd.DataFrame):
        return _from_table(periods, date_order, notes)
    cuts = np.unique([_first_day(date) for date in np.ravel(np.array(periods, object))])
    if not len(cuts):
        raise RecordsError('periods (--periods) is empty. Give "year", some dates, or a table.')
    dates = day_as_text(cuts)
    names = [f"before {dates[0]}", *(f"from {date}" for date in dates)]
    start, end = np.append(-np.inf, cuts), np.append(cuts, np.inf)
    return PeriodTable(start, end, None, pd.DataFrame({"period": names}))


def _first_day(given: object) -> float:
    date = parse_date(given) if given == given else parse_date("")  # NaT is no date
    is_plain = date.form in ("cell", "fixed") and not date.short_year
    if np.isnan(day := date.days[0] if is_plain else date.window[0]):
        raise RecordsError(
            f"periods (--periods) has {quote(given)}, which is not a date with the year first. "
            'Give "year", dates such as 2005-07-01, or a table of periods.'
        )
    return day


def _from_table(source: Source, date_order: str | None, notes: list[str]) -> PeriodTable:
    table = open_table(source, set(HEADERS), None, None)
    keys = [header_key(header) for header in table.headers]
    places = {HEADERS[key]: place for place, key in enumerate(keys) if key in HEADERS}
    if "start" in places:
        places.pop("year", None)
    others = [place for place in range(len(keys)) if place not in places.values()]
    if not {"start", "year"} & set(places) or not others or not len(table.rows):
        raise RecordsError(
            f"{table.source} is not a table of periods. Give it a row for each, with a column "
            "start or year, and at least one that says what held then. Its headers are "
            f"{series(map(quote, table.headers))}."
        )
    problems = Problems(table.rows)
    cells = {name: Cells(table.columns[place]) for name, place in places.items()}
    population = cells.pop("population").map(as_text) if "population" in cells else None
    windows, in_years = read_date_windows(cells, date_order, problems, [])
    days = {}
    for name, own in cells.items():
        if in_years:  # here a year is all of that year, and not a moment
            windows[name] = tuple(own.spread([parse_date(v).window for v in own.values], float).T)
        blank = own.map(lambda value: folded(value) in NOT_KNOWN, bool) & (name != "year")
        what, remedy = f"{name} is not a date", "Write it as YYYY-MM-DD, YYYY-MM or YYYY."
        problems.refuse(np.isnan(windows[name][0]) & ~blank, what, remedy, own)
        days[name] = windows[name][0], windows[name][1] + 1
    start = np.nan_to_num(days["start" if "start" in days else "year"][0], nan=-np.inf)
    end = days.get("end", days.get("year", (start, np.full(len(start), np.nan))))[1]
    groups = np.zeros(len(start)) if population is None else population
    following = pd.Series(start).sort_values(kind="stable")
    following = following.groupby(groups[following.index]).shift(-1, fill_value=np.inf)
    next_start = following.sort_index().to_numpy()
    # A period may end on the day on which the next one starts.
    end = np.where(np.isnan(end) | (end == next_start + 1), next_start, end)
    if not problems.bad.any() and not problems.questions:
        what, remedy = "A period is empty or runs into the next", "Give each day one period."
        problems.refuse((end <= start) | (end > next_start), what, remedy)
    if problems.bad.any():
        problems.biases.append("No period can be left out.")
    problems.settle(table.source, False, table.notes)
    notes += table.notes + [note for note in problems.notes if not in_years]
    values = pd.DataFrame(extra_columns(table, Layout("periods", {}, others)))
    return PeriodTable(start, end, population, values)
