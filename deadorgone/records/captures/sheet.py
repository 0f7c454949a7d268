"""The steps from a table in any of the layouts to a row for each animal."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.captures import animals, histories
from deadorgone.records.captures.frame import (
    BOUNDS,
    ENDINGS,
    LEADING,
    TIMES,
    survey_header,
    time_text,
)
from deadorgone.records.captures.layouts import BASTA, LONG, OURS, ROLES, STRINGS, CaptureLayout
from deadorgone.records.captures.long_table import LongTable, Values
from deadorgone.records.captures.times import (
    ASK,
    YEARS,
    Surveys,
    calendar_years,
    check_order,
    holds_dates,
    partial_dates,
    read_surveys,
    read_times,
    refuse_other_scale,
)
from deadorgone.records.cells import Cells, header_key
from deadorgone.records.extras import extra_columns
from deadorgone.records.limits import check_size
from deadorgone.records.phrases import quote, series
from deadorgone.records.problems import Problems
from deadorgone.records.recognition import Layout
from deadorgone.records.table import Table


@dataclass
class Sheet:
    """A table of sightings, with the options that say how to read it."""

    table: Table
    layout: CaptureLayout
    listed: Surveys | None
    date_order: str | None
    decimal: str | None

    def __post_init__(self) -> None:
        places = self.layout.places
        self.cells = {name: Cells(self.table.columns[place]) for name, place in places.items()}
        self.problems = Problems(self.table.rows)
        self.notes = self.problems.notes

    def read(
        self, codes: Mapping[str, Mapping[str, str]], skip_bad_rows: bool
    ) -> tuple[pd.DataFrame, np.ndarray]:
        """The standard table, and the position of the row from which each animal came."""
        table, cells, problems = self.table, self.cells, self.problems
        for rows, what, remedy in table.broken:
            problems.refuse_whole(np.isin(table.rows, rows), what, remedy)
        values, extras = animals.read_labels(cells, codes, problems), self._extras()
        animal, copies = np.arange(len(table.rows)), np.ones(len(table.rows), int)
        if self.layout.name == LONG:
            surveys = self._read_times(values, self._needed("a table of sightings"))
            long = LongTable(values, cells, problems)
            times, seen = long.gather(surveys)
            extras = {name: long.first_values(name, column) for name, column in extras.items()}
            animal, copies = long.animal, np.bincount(long.firsts, minlength=len(animal))
        else:
            surveys, seen = self._histories()
            times = self._read_times(values, surveys).times
            histories.refuse_partial_surveys(seen, times, values["population"], problems)
            if "id" in cells:
                animals.refuse_repeated_ids(values, cells["id"], problems)
            if "freq" in cells:
                copies = histories.read_frequencies(cells["freq"], problems)
        counted = (copies > 0) & ~problems.bad
        animals.settle_lives(values, times, seen, cells, counted, problems)

        spoilt = np.bincount(animal, problems.bad)[animal] > 0
        if skip_bad_rows:
            problems.refuse(spoilt & ~problems.bad, "Another row of the animal is bad", "Mend it.")
        problems.settle(table.source, skip_bad_rows, table.notes)
        check_size(table.source, rows=copies.sum(), cells=int(copies.sum()) * len(times))
        chosen = np.repeat(np.arange(len(copies)), copies * ~spoilt)
        if not (seen[chosen] == 1).any():
            raise RecordsError(f"No animal in {table.source} is ever seen. Mark a sighting by 1.")
        self._account(times, extras)
        return _frame(values, times, seen, extras, chosen), chosen

    def _needed(self, by: str) -> Surveys:
        if self.listed is None:
            raise RecordsError(f"The times of the surveys are needed for {by}. Give them: {ASK}.")
        return self.listed

    def _histories(self) -> tuple[Surveys, np.ndarray]:
        surveys, problems = self.listed, self.problems
        if self.layout.name == STRINGS:
            size = None if surveys is None else len(surveys.opens)
            seen = histories.marks_from_strings(self.cells["ch"], size, problems)
            if timed := [name for name in [*TIMES, "first_age"] if name in self.cells]:
                surveys = self._needed(f"histories with a {timed[0]}")
            elif surveys is None:
                surveys = read_surveys(range(1, seen.shape[1] + 1), None)
                self.notes.append(
                    f"The {seen.shape[1]} surveys are taken to be one unit of time apart. If they "
                    f"were not, give their times, as in {ASK}."
                )
        else:
            places, headers = self.layout.surveys, self.table.headers
            columns = [(headers[place], Cells(self.table.columns[place])) for place in places]
            seen = histories.marks_from_columns(columns, self.layout.name == OURS, problems)
            if surveys is None:
                found = read_surveys(places.values(), self.date_order, "the headers")
                order = np.argsort(found.opens, kind="stable")
                if (
                    self.layout.name == BASTA
                    and found.opens.max() < 100
                    and (np.diff(order) < 0).any()
                ):
                    self._needed("headers whose numbers do not rise, such as 99 and 00")
                surveys = Surveys(found.opens[order], found.closes[order], found.dated)
                check_order(surveys, "surveys in the headers")
                seen = seen[:, order]
        if len(surveys.opens) != seen.shape[1]:
            raise RecordsError(
                f"{len(surveys.opens)} surveys are listed, but the histories have {seen.shape[1]}. "
                "Give the time of each survey, and not the intervals between them."
            )
        return surveys, seen

    def _read_times(self, values: Values, surveys: Surveys) -> Surveys:
        """Add the columns that hold times to `values`. Return the surveys on their scale."""
        cells = {n: self.cells[n] for n in ["date", *TIMES, "first_age"] if n in self.cells}
        windows = np.full((len(self.table.rows), 2), np.nan)
        if "birth" in cells and (surveys.dated or ("date" in cells and holds_dates(cells["date"]))):
            cells["birth"], windows = partial_dates(cells["birth"])
        times, dated = read_times(
            cells,
            self.date_order,
            self.decimal,
            self.table.separator,
            self.problems,
            self.table.how,
        )
        if "date" in cells and dated["date"].any() and not surveys.dated:
            surveys = calendar_years(surveys)
        for name, column in times.items():
            zero_is_unknown = self.layout.name == BASTA or surveys.opens[0] > YEARS[0]
            if name in TIMES and zero_is_unknown and (column == 0).any():
                self.table.how.append(f"0 in {name} means not known")
                column[column == 0] = np.nan
            by_date = surveys.dated and name != "first_age"
            refuse_other_scale(name, column, dated[name], by_date, cells[name], self.problems)
        values |= {name: np.full(len(self.table.rows), np.nan) for name in ["birth", *ENDINGS]}
        values |= times
        if (partial := ~np.isnan(windows[:, 0])).any():
            self.problems.note(partial, "A partial birth date may be any day of its year or month")
            for name, bound, tighter in zip(BOUNDS, windows.T, (np.fmax, np.fmin), strict=True):
                values[name] = tighter(values.get(name, np.nan), bound)
        return surveys

    def _extras(self) -> dict[Any, pd.Series]:
        """The unused columns, under names that a second reading will not take for ours."""
        ours = {header_key(name) for name in ROLES[OURS]}
        extras = extra_columns(self.table, Layout(self.layout.name, {}, self.layout.extras))
        return {
            f"{name}_original" if header_key(name) in ours else name: column
            for name, column in extras.items()
        }

    def _account(self, times: np.ndarray, extras: dict[Any, pd.Series]) -> None:
        how, headers = self.table.how, self.table.headers
        how.append(f"the layout is {self.layout.name}")
        how.append(f"{len(times)} surveys, at {series(map(time_text, times), limit=30)}")
        if used := [f"{n} from {quote(headers[p])}" for n, p in self.layout.places.items()]:
            how.append(", ".join(used))
        if extras:
            how.append(f"carried along: {series(map(quote, extras), limit=30)}")


def _frame(
    values: Values,
    times: np.ndarray,
    seen: np.ndarray,
    extras: dict[Any, pd.Series],
    chosen: np.ndarray,
) -> pd.DataFrame:
    data: dict[Any, Any] = {n: values[n][chosen] for n in LEADING + TIMES if n in values}
    if "id" not in data:
        data = {"id": np.arange(1, len(chosen) + 1).astype(str).astype(object)} | data
    elif (shared := np.bincount(chosen)[chosen] > 1).any():
        copy = np.arange(len(chosen)) - np.searchsorted(chosen, chosen) + 1
        data["id"][shared] += [f" ({number})" for number in copy[shared]]
    data["immigrant"] = data["immigrant"] == "true"
    for time, marks in zip(times, seen[chosen].T, strict=True):
        data[survey_header(time)] = marks if np.isnan(marks).any() else marks.astype(np.int64)
    data |= {name: column.take(chosen).reset_index(drop=True) for name, column in extras.items()}
    return pd.DataFrame(data)
