"""From a row per sighting to a history for each animal."""

from typing import Any

import numpy as np
import pandas as pd

from deadorgone.records.captures.frame import ENDINGS, TIMES, first_and_last
from deadorgone.records.captures.times import DIGITS, Surveys
from deadorgone.records.cells import Cells
from deadorgone.records.phrases import quote
from deadorgone.records.problems import Problems

Values = dict[str, np.ndarray]
EVENT_TIMES = {
    "birth": ["birth", "estimated_birth"],
    "death": ["dead"],
    "departure": ["dispersed"],
}
SIGHTINGS = ["seen", "alive", "immigration"]


class LongTable:
    """A table with a row per sighting, and the rows that belong to each animal."""

    def __init__(self, values: Values, cells: dict[str, Cells], problems: Problems) -> None:
        self.values, self.cells, self.problems = values, cells, problems
        self.animal = pd.factorize(pd.MultiIndex.from_arrays([values["population"], values["id"]]))[
            0
        ]
        self.when = values.pop("date")
        self.event = values.pop("event", np.full(len(self.when), "seen", dtype=object))
        self.sighted = np.isin(self.event, SIGHTINGS) & (values.pop("seen", "true") == "true")
        order = np.lexsort((self.when, ~self.sighted, self.animal))
        self.rank = np.argsort(order)
        #: The row of each animal's first sighting, which stands for the animal.
        self.firsts = order[np.r_[True, np.diff(self.animal[order]) > 0]]

    def _each(self, column: np.ndarray, how: Any) -> np.ndarray:
        return pd.Series(column).groupby(self.animal).transform(how).to_numpy(copy=True)

    def _refuse(self, where: np.ndarray, what: str, remedy: str) -> None:
        self.problems.refuse(where, what, remedy, self.cells["id"])

    def gather(self, surveys: Surveys) -> tuple[np.ndarray, np.ndarray]:
        """Put each animal's facts on all its rows. Return the survey times and each row's marks."""
        undated = np.isnan(self.when) & ~self.problems.bad
        self.problems.refuse(undated, "date is absent", "Give the date of the survey.")
        self.problems.note(self.event == "missing", "A row that says missing is not a sighting")
        self._agree()
        survey = np.searchsorted(surveys.opens, self.when, side="right") - 1
        inside = (survey >= 0) & (self.when <= surveys.closes[survey])
        self.problems.refuse(
            self.sighted & ~inside & np.isfinite(self.when),
            "The sighting belongs to no survey",
            "Correct the date, add the survey, or give each survey's first and last day, as in "
            "2001-05-01/2001-06-15.",
            self.cells["date"],
        )
        used = self.sighted & inside
        seen = np.zeros((len(self.firsts), len(surveys.opens)))
        seen[self.animal[used], survey[used]] = 1
        times = surveys.times
        if (surveys.opens < surveys.closes).any():
            for number, median in pd.Series(self.when[used]).groupby(survey[used]).median().items():
                times[number] = round(median, DIGITS)  # type: ignore[call-overload]
            self.problems.notes.append(
                "A survey that lasts some time is taken to be held at the median date of its "
                "sightings, or at its middle if it has none."
            )
        self._fit_around(times, seen[self.animal], used)
        return times, seen[self.animal]

    def _agree(self) -> None:
        values, remedy = self.values, "Make its rows agree, or correct the id."
        for name in [name for name in [*TIMES, "first_age"] if name in values]:
            both = (
                values[name],
                np.where(np.isin(self.event, EVENT_TIMES.get(name, [])), self.when, np.nan),
            )
            values[name] = self._each(np.fmin(*both), "min")
            twice = self._each(np.fmax(*both), "max") > values[name]
            self._refuse(twice, f"An animal has more than one {name}", remedy)
        female, male = (self._each(values["sex"] == sex, "any") for sex in ("female", "male"))
        self._refuse(female & male, "An animal has more than one sex", remedy)
        values["sex"] = np.select([female, male], ["female", "male"], "unknown").astype(object)
        arrives = (values["immigrant"] == "true") | (self.event == "immigration")
        values["immigrant"] = np.where(self._each(arrives, "any"), "true", "false")

    def _fit_around(self, times: np.ndarray, seen: np.ndarray, used: np.ndarray) -> None:
        """A birth or a death during a survey goes on the right side of that survey's one time."""
        first, last = first_and_last(times, seen)
        dates = np.where(used, self.when, np.nan)
        moved = np.zeros(len(first), bool)
        for name in [name for name in TIMES if name in self.values]:
            given = self.values[name]
            if name in ENDINGS:
                wrong = self.when > given
                what = f"An animal is seen after its {name}"
                move = (given <= last) & (given >= self._each(dates, "max"))
                given[move] = last[move] + 10.0**-DIGITS
            else:
                wrong = (self.when < given) & (name != "latest_birth")
                what = f"An animal is seen before its {name}"
                move = (given > first) & (given <= self._each(dates, "min"))
                given[move] = first[move]
            self._refuse(wrong & used, what, "Correct the date or the id.")
            given[self._each(wrong & used, "any")] = np.nan  # said once is enough
            moved |= move
        self.problems.note(
            moved & (np.arange(len(moved)) == self.firsts[self.animal]),
            "A birth, death or departure during a survey that saw the animal is moved to that "
            "survey's time",
            self.cells["id"],
        )

    def first_values(self, name: Any, column: pd.Series) -> pd.Series:
        """A covariate as it was when the animal first had one, on each of the animal's rows."""
        index = Cells(column).index  # -1 for a blank
        if (self._each(np.where(index < 0, np.nan, index), "nunique") > 1).any():
            self.problems.notes.append(
                f"{quote(name)} varies between the rows of an animal. Only its value at the first "
                "sighting that has one is kept."
            )
        earliest = self._each(self.rank + len(index) * (index < 0), "min") % len(index)
        return column.take(np.argsort(self.rank)[earliest]).reset_index(drop=True)
