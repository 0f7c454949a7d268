"""From a row per event or sighting to a row per animal."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from deadorgone.records.cells import Cells
from deadorgone.records.codes import FATES
from deadorgone.records.fields import Fields, Values
from deadorgone.records.headers import BIRTH_BOUNDS
from deadorgone.records.phrases import quote
from deadorgone.records.recognition import BY_SIGHTING
from deadorgone.records.sightings import ENDINGS, end_by_visits, events_of_sightings

RANK = {"estimated_birth": 0, "birth": 0, "immigration": 1, "seen": 2, "alive": 3}
CONSTANTS = [name + end for name in BIRTH_BOUNDS for end in ("", "_to")]
CONSTANTS += ["age_error", "min_first_age", "max_first_age"]


def gather_events(
    values: Values, extras: dict[Any, pd.Series], fields: Fields
) -> tuple[np.ndarray, np.ndarray]:
    """Put each animal's history into ``values`` and ``extras``, on every one of its rows.

    Returns each row's animal, numbered as they first appear, and the position of each animal's
    last event, which stands for it from here on.
    """
    animal = pd.factorize(values["id"])[0]
    if fields.layout.name == BY_SIGHTING:
        events_of_sightings(values, fields, animal)
    with np.errstate(invalid="ignore"):  # dates in an open order are infinite
        diary = _Diary(values, fields, animal)
        diary.share_constants()
        diary.find_births()
        diary.find_ends()
    diary.share_extras(extras)
    return animal, diary.last[~diary.absent[diary.last]]


@dataclass
class _Diary:
    values: Values
    fields: Fields
    animal: np.ndarray

    def __post_init__(self) -> None:
        values, problems = self.values, self.fields.problems
        self.unit = "date" if "date" in values else "age"
        self.event, self.since = values["event"], values.pop(self.unit)
        self.until = values.pop("date_to", self.since)
        self.absent = self.event == "absent"  # a visit at which the animal was not seen
        if self.unit == "date":  # an undated "alive" sorts last, and stands for the study end
            undated = self.fields.blank("date") & (self.event != "alive")
            problems.refuse(undated, "date is absent", "Give the day, or the month or year.")
        # Fates follow from the visits only where the table gives none for vanishing or surviving.
        self.by_visits = self.fields.layout.name == BY_SIGHTING or (
            self.unit == "date"
            and (self.event == "seen").any()
            and not np.isin(self.event, ["alive", "missing"]).any()
        )
        self.skipped = self._excuse_rows()
        self.born = np.isin(self.event, ["birth", "estimated_birth"])
        self.ends = np.isin(self.event, list(FATES))
        middle = np.where(self.since < self.until, (self.since + self.until) // 2, self.since)
        self.when = np.select([self.born, self.ends], [self.since, self.until], middle)
        passed_over = self.absent | (self.skipped & ~(self.ends & np.isnan(self.when)))
        rank = pd.Series(self.event).map(RANK).fillna(4).to_numpy()  # orders the events of one day
        self.order = np.lexsort((rank, self.when, ~passed_over, self.animal))
        self.last = self.order[np.append(np.diff(self.animal[self.order]) > 0, True)]
        self.is_last = np.zeros(len(self.animal), bool)
        self.is_last[self.last] = True
        self.counts = ~self.absent & ~self.skipped
        # With a cell unread, complaints about the animal's history would only be noise.
        self.sound = ~self.each(problems.bad | np.isinf(self.when), "any") & (values["id"] != "")
        self.sound &= self.each(self.counts, "any")

    def _excuse_rows(self) -> np.ndarray:
        """Where bad rows are skipped, let an animal do without those that it can spare."""
        problems, options = self.fields.problems, self.fields.options
        spare = np.isin(self.event, ["seen", "absent"] if self.by_visits else ["seen", ""])
        undated = np.isnan(self.since) & ~np.isin(self.event, ["birth", "estimated_birth", ""])
        if self.unit == "date":
            if options.end is None and options.skip_bad_rows:
                what = "A living animal has no date"
                problems.refuse(undated & (self.event == "alive") & ~problems.bad, what, "Date it.")
            spare |= undated
        watched = ~problems.bad & ~self.absent & (self.event != "estimated_birth")
        skipped = problems.bad & spare & self.each(watched, "any") & options.skip_bad_rows
        problems.excuse(skipped)
        return skipped

    def each(
        self, column: np.ndarray, how: Literal["any", "first", "min", "max", "nunique"]
    ) -> np.ndarray:
        return pd.Series(column).groupby(self.animal).transform(how).to_numpy(copy=True)

    def refuse(self, where: np.ndarray, what: str, remedy: str) -> None:
        self.fields.problems.refuse(where & self.sound, what, remedy, self.fields.cells["id"])

    def share_constants(self) -> None:
        blanks = {"sex": "unknown", "population": "", "expert": "unknown"}
        for name, nothing in (blanks | dict.fromkeys(CONSTANTS, np.nan)).items():
            if (column := self.values.get(name)) is None:
                continue
            known = pd.Series(column).mask((column == nothing) | (column == "")).to_numpy()
            if not name.endswith("_to"):
                remedy = "Make its rows agree, or correct the id."
                self.refuse(
                    self.each(known, "nunique") > 1, f"An animal has more than one {name}", remedy
                )
            self.values[name] = self.each(known, "first")
            self.values[name][pd.isna(self.values[name])] = nothing

    def find_births(self) -> None:
        values, born, each = self.values, self.born, self.each
        if self.unit == "age":
            what, remedy = "A birth is not at age 0", "Correct the age or the event."
            self.refuse(born & (self.when != 0), what, remedy)
            return
        remedy = "Give one, as a birth or estimated_birth event or in a birth_date column."
        twice = np.zeros(len(born), bool)
        for name, days in [("birth_date", self.since), ("birth_date_to", self.until)]:
            dates = np.where(born, days, np.nan), values.get(name, np.full(len(born), np.nan))
            values[name] = each(np.fmin(*dates), "min")
            twice |= each(np.fmax(*dates), "max") > values[name]
        known = [
            ~np.isnan(values[name]) for name in ("birth_date", *BIRTH_BOUNDS) if name in values
        ]
        self.refuse(
            self.is_last & ~np.logical_or.reduce(known), "An animal has no birth date", remedy
        )
        self.refuse(twice, "An animal has two birth dates", remedy)
        values["from_birth"] = each(self.event == "birth", "any")

    def find_ends(self) -> None:
        values, event, each, unit = self.values, self.event, self.each, self.unit
        sighted = self.counts & (event != "estimated_birth")
        arrives = event == "immigration"
        after = self.when > each(np.where(sighted, self.when, np.nan), "min")
        self.refuse(
            arrives & (after | each(event == "birth", "any")),
            "An animal immigrates after it was born or seen in the area",
            "Code a birth that nobody saw as estimated_birth, and a move within the area as seen.",
        )
        self.refuse(
            np.isin(event, ENDINGS) & ~self.is_last,
            "An animal has further events after it died, went missing or dispersed",
            "Correct the date or the id. If it came back, delete the earlier ending.",
        )
        is_open = self.by_visits & np.isin(event, ["seen", "birth", "immigration", "absent"])
        self.refuse(
            self.is_last & ~self.ends & ~is_open,
            "An animal's last event is not a fate",
            "Add a row that says dead, alive, missing or dispersed.",
        )
        immigrant = each(arrives | (values.get("immigrant") == "true"), "any")
        values["immigrant"] = np.where(immigrant, "true", "false")
        final = self.last[self.animal]
        values["fate"] = event[final]
        undated = (self.skipped & self.ends)[final]
        for end, days in [("", self.since), ("_to", self.until)]:
            values[f"first_{unit}{end}"] = each(np.where(sighted, days, np.nan), "min")
            seen = each(np.where(sighted & ~np.isin(event, ENDINGS), days, np.nan), "max")
            last = np.maximum(days[final], np.fmin(seen, self.until[final]))
            values[f"last_{unit}{end}"] = np.where(undated, seen, last)
            values[f"last_seen{end}"] = seen
        if unit == "age":
            del values["last_age_to"]
            return
        if self.by_visits:
            visits = np.where((self.counts | self.absent) & ~self.born, self.when, np.nan)
            end_by_visits(
                values, self.fields, self.animal, event, visits, self.is_last & self.sound
            )
        self._end_undated(undated)

    def _end_undated(self, undated: np.ndarray) -> None:
        """An ending with no date fell between the animal's last sighting and the study's end."""
        values, problems = self.values, self.fields.problems
        ended = undated & (values["fate"] != "alive")
        if ended.any():
            end = self.fields.options.end or np.nanmax(self.until)
            for name in ("gone_by_date", "gone_by_date_to"):
                day = np.maximum(end, values["last_date_to"])
                values[name] = np.where(ended, day, values.get(name, np.nan))
        kept = "An undated fate is kept, as"
        for where, what in [
            (ended, f"{kept} falling between the animal's last sighting and the study's end"),
            (undated & ~ended, f"{kept} alive at the animal's last sighting"),
        ]:
            problems.note(where & self.is_last & self.sound, what, self.fields.cells["id"])
        self.values["undated_alive"] = undated & ~ended

    def share_extras(self, extras: dict[Any, pd.Series]) -> None:
        for name, column in extras.items():
            index = Cells(column).index  # -1 for a blank
            latest = self.each(np.where(index < 0, -1, np.argsort(self.order)), "max")
            final = self.last[self.animal]
            extras[name] = column.take(np.where(latest < 0, final, self.order[latest]))
            if (self.each(np.where(index < 0, np.nan, index), "nunique") > 1).any():
                self.fields.problems.notes.append(
                    f"{quote(name)} varies between the rows of an animal. Only its value at the "
                    "last event that has one is kept."
                )
