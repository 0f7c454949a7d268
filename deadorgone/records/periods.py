"""Cut dated records into spells, so that a covariate can change with the calendar."""

import datetime
import warnings

import numpy as np
import pandas as pd

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records.cells import Cells, folded, header_key
from deadorgone.records.dates import (
    DAYS_PER_YEAR,
    day_as_text,
    read_date_windows,
    year_as_day,
)
from deadorgone.records.headers import OPTIONAL, STANDARD
from deadorgone.records.period_tables import Periods, PeriodTable, read_periods
from deadorgone.records.phrases import count, quote, series
from deadorgone.records.problems import Problems
from deadorgone.records.read import read_records, read_table
from deadorgone.records.sources import Source

SLIVER = 1e-4  # days: a cut this near a record's end is at its end


def split_periods(
    records: Source, periods: Periods, *, date_order: str | None = None
) -> pd.DataFrame:
    """Cut each record where a period ends, and say what held in each piece.

    Parameters
    ----------
    records
        A table from `read_records`, or anything that it reads without options. It needs a
        ``birth_date``, which records read from dates have, and ages in years.
    periods
        ``"year"`` cuts at each new year, and adds the column ``year``. A date, or a list of
        them, cuts there and adds ``period``. A DataFrame or file has a row for each period,
        with its ``year`` or its ``start`` (and an ``end``, if it does not last until the next),
        optionally a ``population``, and the columns to add, such as ``rain`` or ``ban``.
    date_order
        As in `read_records`, needed if the dates fit several.

    Returns
    -------
    DataFrame
        Spells, as from ``read_records(spells=True)``, each with the index label of its record.
        All of a record's pieces but the last end ``alive``.

    Raises
    ------
    RecordsError
        If an animal is watched at a time that no period covers.
    """
    spells, notes = cut_records(read_records(records), periods, date_order)
    for note in notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    return spells


def cut_records(
    records: pd.DataFrame, periods: Periods, date_order: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """`split_periods` for records that have been read, with notes in place of its warnings."""
    notes: list[str] = []
    birth, in_years = birth_days(records, date_order)
    first, last = (birth + records[age].to_numpy() * DAYS_PER_YEAR for age in STANDARD[3:5])
    if last.max() > datetime.date.today().toordinal() + 50 * DAYS_PER_YEAR:
        raise RecordsError(
            f"The ages reach {records['last_age'].max():g}, which runs far into the future. To cut "
            "records by date, give their ages in years."
        )
    since, until = (datetime.date.fromordinal(int(day)).year for day in (first.min(), last.max()))
    table = read_periods(periods, range(since - 1, until + 2), date_order, notes)
    if clashes := [quote(name) for name in table.values if name in records]:
        raise RecordsError(f"The records already have {series(clashes)}. Rename that column.")
    if in_years:
        table = table._replace(start=_by_years(table.start), end=_by_years(table.end))

    row, period = _pieces(records, table, first, last)
    is_first = np.append(True, np.diff(row) > 0)
    is_last = np.append(is_first[1:], True)
    cut = (table.start[period] - birth[row]) / DAYS_PER_YEAR
    spells = records.iloc[row].copy()
    spells["first_age"] = np.where(is_first, spells["first_age"], cut)
    spells["last_age"] = np.where(is_last, spells["last_age"], np.roll(cut, -1))
    spells["fate"] = np.where(is_last, spells["fate"], "alive")
    for name, kept in zip(OPTIONAL, [is_last, is_first, is_first], strict=False):
        if name in spells:
            spells[name] = np.where(kept, spells[name], np.nan)
    spells["spell"] = 1  # numbered by the reader
    for header, column in table.values.items():
        spells[header] = column.array[period]
    if "gone_by_age" in spells:
        gone = birth[row] + spells["gone_by_age"].to_numpy() * DAYS_PER_YEAR
        if across := (gone > table.end[period] + 1).sum():
            notes.append(
                f"The window in which a record ended runs into the next period for "
                f"{count(across, 'animal')}. All of it counts as the period of the last sighting."
            )
    spells = read_table(spells, spells=True).records
    spells.attrs["notes"] += notes
    return spells, notes


def birth_days(records: pd.DataFrame, date_order: str | None = None) -> tuple[np.ndarray, bool]:
    """Each record's birth as a day number, and whether the births are given in years."""
    names = [name for name in records if header_key(name) == "birthdate"]
    if not names:
        raise RecordsError(
            "The records have no birth_date, so their ages cannot be placed in the calendar. Add "
            "that column, or read the records from dates."
        )
    cells, problems = Cells(records[names[0]]), Problems(records["id"].map(quote).to_numpy())
    windows, in_years = read_date_windows({"birth_date": cells}, date_order, problems, [])
    earliest, latest = windows["birth_date"]
    if problems.questions:
        raise RecordsError(problems.questions[0].replace(" in row ", " of id "))
    if (unread := np.isnan(earliest)).any():
        ids = series(problems.rows[unread], limit=5)
        raise RecordsError(f"birth_date is blank or not a date for id {ids}. Write YYYY-MM-DD.")
    return np.where(earliest == latest, earliest, (earliest + latest) // 2), in_years


def _by_years(days: np.ndarray) -> np.ndarray:
    """Days on the scale of births given in years, where every year is as long as the next."""

    def move(day: float) -> float:
        year = datetime.date.fromordinal(int(day)).year
        start, end = (datetime.date(y, 1, 1).toordinal() for y in (year, year + 1))
        return year_as_day(year + (day - start) / (end - start))

    return np.array([move(day) if 1 < day < 3e6 else day for day in days])


def _pieces(
    records: pd.DataFrame, table: PeriodTable, first: np.ndarray, last: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The record and the period of every piece, in order of record and then of time."""
    rows, periods = [], []
    for name, own in pd.Series(first).groupby(records["population"].to_numpy()).indices.items():
        mine = np.argsort(table.start)
        if table.population is not None:
            mine = mine[[folded(other) == folded(name) for other in table.population[mine]]]
        # The spare period at the end covers nothing, and takes those that come before the first.
        start, end = np.append(table.start[mine], np.inf), np.append(table.end[mine], -np.inf)
        begins = np.searchsorted(start, first[own] + SLIVER, side="right") - 1
        ends = np.maximum(np.searchsorted(start, last[own] - SLIVER) - 1, begins)
        sizes = ends - begins + 1
        row = np.repeat(own, sizes)
        place = np.arange(len(row)) - (sizes.cumsum() - sizes - begins).repeat(sizes)
        needed = np.minimum(last[row], start[place + 1])
        if (bare := end[place] + SLIVER < needed).any():
            day = day_as_text(np.maximum(end[place], first[row])[bare].min(keepdims=True))[0]
            ids = records["id"].iloc[row[bare]].unique()
            raise RecordsError(
                f"No period covers {day}" + ("" if name == "all" else f" in {quote(name)}")
                + f". Animals watched outside the periods: id {series(map(quote, ids), limit=5)}. "
                "Add the periods that are missing, or narrow the study by study_start "
                "(--study-start) and study_end (--study-end)."
            )  # fmt: skip
        rows.append(row)
        periods.append(mine[place])
    order = np.argsort(np.concatenate(rows), kind="stable")
    return np.concatenate(rows)[order], np.concatenate(periods)[order]
