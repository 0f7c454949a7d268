"""Each column's cells as values: labels, codes, ages and dates."""

import datetime
from collections import Counter
from dataclasses import dataclass

import numpy as np

from deadorgone.records.cells import NOT_KNOWN, Cells, as_text, code_key, folded
from deadorgone.records.codes import MEANINGS, code_option, read_codes, translate
from deadorgone.records.dates import read_date_windows
from deadorgone.records.decimals import read_numbers
from deadorgone.records.headers import BIRTH_BOUNDS, OPTIONAL
from deadorgone.records.options import Options
from deadorgone.records.phrases import quote, series
from deadorgone.records.problems import Problems
from deadorgone.records.recognition import BY_SIGHTING, Layout
from deadorgone.records.table import Table

# A date is a window of days: its first is under the field's name, and its last under name + "_to".
Values = dict[str, np.ndarray]
AGES = ["first_age", "last_age", "age"]
NUMBERS = [*AGES, *OPTIONAL, "age_error"]
DATES = ["birth_date", "first_date", "last_date", "date", "gone_by_date", "death_date"]
DATES += BIRTH_BOUNDS
DITTO_MARKS = {'"', "''", "”", "“", "〃", "ditto"}
NO_LIMIT = {"inf", "+inf", "infinity", "∞"}
EARLIEST_DAY = datetime.date(1000, 1, 1).toordinal()


@dataclass
class Fields:
    """A table's used columns, with the options that say how to read them."""

    table: Table
    layout: Layout
    options: Options
    problems: Problems

    def __post_init__(self) -> None:
        places = self.layout.places
        self.cells = {name: Cells(self.table.columns[place]) for name, place in places.items()}
        self.codes = self.layout.codes
        self.in_years = False  # whether every date is a bare year

    def blank(self, name: str) -> np.ndarray:
        """The rows that have nothing in a column, or a word such as NA."""
        nothing = NOT_KNOWN | {"alive", "living"} if name == "death_date" else NOT_KNOWN
        return self.cells[name].map(
            lambda v: isinstance(v, str) and len(v) < 9 and folded(v) in nothing, bool
        )

    def shown(self, *names: str) -> Cells | None:
        """The first of these columns that the table has, to quote in a message."""
        return next((self.cells[name] for name in names if name in self.cells), None)

    def read(self) -> Values:
        """The values of every used column. Cells that cannot be read make their rows bad."""
        self._refuse_non_records()
        values = {}
        for name, cells in self.cells.items():
            if name == "id":
                values[name] = cells.map(as_text)
            elif name == "population":
                values[name] = self._populations(cells)
            elif name not in NUMBERS + DATES:
                own = self.codes.get(name, {})
                given = {code_key(code) for code in own}
                usual = self.layout.usual_codes.get(name, {})
                usual = {code: word for code, word in usual.items() if code_key(code) not in given}
                values[name] = read_codes(name, cells, {**usual, **own}, self.problems)
        return values | self._numbers() | self._dates()

    def _refuse_non_records(self) -> None:
        for rows, what, remedy in self.table.broken:
            self.problems.refuse_whole(np.isin(self.table.rows, rows), what, remedy)
        names: list[str] = [name for name in ("sex", "fate", "event", "dead") if name in self.cells]
        if self.layout.name == BY_SIGHTING or "death_date" in self.cells:  # blanks are usual there
            names += [name for name in ("birth_date", "date") if name in self.cells]
        if len(names) > 1 and self.table.from_file and "" not in self.codes.get(names[-1], {}):
            hollow = np.logical_and.reduce([self.blank(name) for name in names])
            if hollow.any() and not hollow.all():
                verb = "are both" if len(names) == 2 else "are all"
                what = f"{series(names)} {verb} blank, as in a note, a total or a row of units"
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

    def _numbers(self) -> Values:
        columns = {name: self.cells[name] for name in NUMBERS if name in self.cells}
        if errors := columns.get("age_error"):
            errors.values = [v.removeprefix("+/-").lstrip("± ") if isinstance(v, str) else v
                             for v in errors.values]  # fmt: skip
        numbers = read_numbers(columns, self.options.decimal, self.table.separator, self.problems)
        for name, number in numbers.items():
            number[self._from_birth(name)] = 0
            if np.isnan(number).any():
                if name == "max_first_age":
                    number[columns[name].map(lambda v: folded(v) in NO_LIMIT, bool)] = np.inf
                unread, blank = np.isnan(number), self.blank(name)
                if name in AGES and self.layout.name != BY_SIGHTING:
                    self.problems.refuse(unread & blank, f"{name} is absent", _fill_in(name))
                what, remedy = f"{name} is not a number", "Write one number, with no unit or mark."
                self.problems.refuse(unread & ~blank, what, remedy, columns[name])
            remedy = "Give the age since birth, 0 or more."
            remedy = "Give it without a sign." if name == "age_error" else remedy
            self.problems.refuse(number < 0, f"{name} is negative", remedy, columns[name])
        return numbers

    def _dates(self) -> Values:
        columns = {name: self.cells[name] for name in DATES if name in self.cells}
        order, dates = self.options.date_order, {}
        for name, cells in columns.items():
            numbers = np.zeros(0) if cells.numbers is None else cells.numbers
            if not self.table.has_serial_days and ((numbers < 1000) | (numbers > 3000)).any():
                self.problems.questions.append(
                    f"{name} holds bare numbers, as when ifelse() has dropped a Date's class. In "
                    'R, restore it by as.Date(x, origin = "1970-01-01").'
                )
        windows, self.in_years = read_date_windows(columns, order, self.problems, self.table.how)
        for name, (days, until) in windows.items():
            from_birth, blank = self._from_birth(name), self.blank(name)
            wrong = (np.isnan(days) | (days < EARLIEST_DAY)) & ~from_birth
            what = f"{name} is not a full date" + (f" in {order} order" if order else "")
            remedy = "Write it as YYYY-MM-DD, or as YYYY-MM or YYYY if no more is known."
            self.problems.refuse(wrong & ~blank, what, remedy, columns[name])
            if name == "first_date":
                self.problems.refuse(wrong & blank, f"{name} is absent", _fill_in(name))
                dates["from_birth"] = from_birth
            days[wrong | from_birth] = until[wrong | from_birth] = np.nan
            dates[name], dates[f"{name}_to"] = days, until
        return dates


def _fill_in(name: str) -> str:
    if name.startswith("first"):
        return (
            f"Fill it in. If a blank means seen from birth, use {code_option(name, '', 'birth')}."
        )
    return "Fill it in, with your best estimate if need be."
