"""Each column's cells as values: labels, codes, ages and dates."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from deadorgone.records.cells import NOT_KNOWN, Cells, as_text, code_key, folded
from deadorgone.records.codes import MEANINGS, code_option, read_codes, translate
from deadorgone.records.dates import read_dates
from deadorgone.records.decimals import read_numbers
from deadorgone.records.layouts import BASTA, DRYAD, Layout
from deadorgone.records.phrases import quote, series
from deadorgone.records.problems import Problems
from deadorgone.records.table import Table

Values = dict[str, np.ndarray]
AGES = ["first_age", "last_age", "age"]
DATES = ["birth_date", "first_date", "last_date", "date"]
LAYOUT_CODES = {BASTA: {"fate": {"D": "dead", "C": "alive"}}, DRYAD: {"sex": {"x": "unknown"}}}
DITTO_MARKS = {'"', "''", "”", "“", "〃", "ditto"}
EARLIEST_DAY = datetime.date(1000, 1, 1).toordinal()


@dataclass
class Fields:
    """A table's used columns, with the options that say how to read them."""

    table: Table
    layout: Layout
    codes: Mapping[str, Mapping[str, str]]
    problems: Problems

    def __post_init__(self) -> None:
        places = self.layout.places
        self.cells = {name: Cells(self.table.columns[place]) for name, place in places.items()}

    def blank(self, name: str) -> np.ndarray:
        """The rows that have nothing in a column, or a word such as NA."""
        cells = self.cells[name]
        return cells.map(
            lambda v: isinstance(v, str) and len(v) < 9 and folded(v) in NOT_KNOWN, bool
        )

    def read(self, date_order: str | None, decimal: str | None) -> Values:
        """The values of every used column. Cells that cannot be read make their rows bad."""
        self._refuse_non_records()
        values = {}
        for name, cells in self.cells.items():
            if name == "id":
                values[name] = cells.map(as_text)
            elif name == "population":
                values[name] = self._populations(cells)
            elif name not in AGES + DATES:
                own = self.codes.get(name, {})
                given = {code_key(code) for code in own}
                usual = LAYOUT_CODES.get(self.layout.name, {}).get(name, {})
                usual = {code: word for code, word in usual.items() if code_key(code) not in given}
                values[name] = read_codes(name, cells, {**usual, **own}, self.problems)
        return values | self._ages(decimal) | self._dates(date_order)

    def _refuse_non_records(self) -> None:
        for rows, what, remedy in self.table.broken:
            self.problems.refuse_whole(np.isin(self.table.rows, rows), what, remedy)
        names = [name for name in ("sex", "fate", "event", "dead") if name in self.cells]
        if self.table.from_file and not any("" in self.codes.get(name, {}) for name in names[-1:]):
            hollow = np.logical_and.reduce([self.blank(name) for name in names])
            if hollow.any() and not hollow.all():
                what = f"{series(names)} {'are both' if len(names) > 1 else 'is'} blank"
                what += ", as in a note, a total or a row of units"
                remedy = "Delete the row or complete it."
                self.problems.refuse_whole(hollow, what, remedy, Cells(self.table.columns[0]))

    def _populations(self, cells: Cells) -> np.ndarray:
        """Names as typed, except that spellings which differ in case or spacing are one."""
        own = translate(cells, self.codes.get("population", {}), {})
        names = [name or as_text(value) for name, value in zip(own, cells.values, strict=True)]
        sizes = np.bincount(cells.index % len(names), minlength=len(names))
        spellings: dict[str, Counter[str]] = {}
        for name, size in zip(names, sizes, strict=True):
            spellings.setdefault(" ".join(folded(name).split()), Counter())[name] += size
        commonest: dict[str, str] = {}
        for group in spellings.values():
            commonest |= dict.fromkeys(group, name := group.most_common(1)[0][0])
            if len(group) > 1:
                self.problems.notes.append(
                    f"{series(map(quote, group))} are taken as one population, {quote(name)}."
                )
        ditto = cells.spread([folded(name) in DITTO_MARKS for name in names], bool)
        self.problems.refuse(ditto, "population is a ditto mark", "Write the name out.")
        return cells.spread([commonest[name] for name in names])

    def _from_birth(self, name: str) -> np.ndarray:
        """The rows whose code says that the animal was seen from birth."""
        cells, own = self.cells[name], self.codes.get(name)
        if not own or name not in MEANINGS:
            return np.zeros(len(cells.index), bool)
        return cells.spread(translate(cells, own, {})) == "birth"

    def _ages(self, decimal: str | None) -> Values:
        columns = {name: self.cells[name] for name in AGES if name in self.cells}
        ages = read_numbers(columns, decimal, self.table.separator, self.problems)
        for name, age in ages.items():
            age[self._from_birth(name)] = 0
            if np.isnan(age).any():
                blank = self.blank(name)
                self.problems.refuse(np.isnan(age) & blank, f"{name} is absent", _fill_in(name))
                what, remedy = f"{name} is not a number", "Write one number, with no unit or mark."
                self.problems.refuse(np.isnan(age) & ~blank, what, remedy, columns[name])
            remedy = "Give the age since birth, 0 or more."
            self.problems.refuse(age < 0, f"{name} is negative", remedy, columns[name])
        return ages

    def _dates(self, order: str | None) -> Values:
        columns = {name: self.cells[name] for name in DATES if name in self.cells}
        dates = read_dates(columns, order, self.problems, self.table.how)
        for name, days in dates.items():
            from_birth, blank = self._from_birth(name), self.blank(name)
            wrong = (np.isnan(days) | (days < EARLIEST_DAY)) & ~from_birth
            what = f"{name} is not a full date" + (f" in {order} order" if order else "")
            remedy = "Write it as YYYY-MM-DD, with your best estimate for a part that is not known."
            self.problems.refuse(wrong & ~blank, what, remedy, columns[name])
            # A blank last date may stand for the study end; one row of events may date a birth.
            if name != "last_date" and "event" not in self.cells:
                self.problems.refuse(wrong & blank, f"{name} is absent", _fill_in(name))
            if from_birth.any():
                days[from_birth] = dates["birth_date"][from_birth]
        return dates


def _fill_in(name: str) -> str:
    if name.startswith("first"):
        return (
            f"Fill it in. If a blank means seen from birth, use {code_option(name, '', 'birth')}."
        )
    return "Fill it in, with your best estimate if need be."
