"""From values to life histories: ages from dates, the study end, and what cannot be true."""

import datetime

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.dates import DAYS_PER_YEAR
from deadorgone.records.fields import Fields, Values
from deadorgone.records.layouts import column_option
from deadorgone.records.phrases import count, option

DRYAD_SLIP = 0.05  # years by which a last sighting in the lion file may precede the first


def apply_dryad_rules(values: Values, fields: Fields) -> None:
    """Make a fate of the lion file's two flags, and mend its one slip."""
    dead, alive = values.pop("dead") == "true", values.pop("cens") == "true"
    if "fate" not in values:
        fields.problems.refuse(dead & alive, "dead and cens are both 1", "Set one of them to 0.")
        values["fate"] = np.select([dead, alive], ["dead", "alive"], "missing").astype(object)
    if "expert" in fields.cells and "population" in fields.cells:  # nobody gave opinions in Hwange
        hwange = fields.cells["population"].map(lambda name: name in ("h", "H"), bool)
        values["expert"][hwange & (values["expert"] == "false")] = "unknown"
    if "first_age" in values and "last_age" in values:
        first, last = values["first_age"], values["last_age"]
        slips = (last < first) & (first <= last + DRYAD_SLIP)
        for row in np.flatnonzero(slips)[:20]:
            who = f"Animal {fields.cells['id'].text(row)}" if "id" in fields.cells else "An animal"
            fields.problems.notes.append(
                f"{who} (row {fields.table.rows[row]}) is last seen at {last[row]:g}, before it "
                f"is first seen at {first[row]:g}. Its first age is taken as its last."
            )
            last[row] = first[row]


def ages_from_dates(
    values: Values, fields: Fields, study_end: float | None, counted: np.ndarray
) -> np.ndarray:
    """Add the ages in years. Returns the rows of animals first seen after the study end.

    Only the ``counted`` rows, one for each animal, are named in messages.
    """
    problems, late = fields.problems, np.zeros(len(counted), bool)
    if study_end is not None and "last_date" not in values:
        raise RecordsError(
            "A study end needs dates, but the records are read from last_age. Leave it out or, if "
            f"there is a last_date too, use {column_option('last_age', None)}."
        )
    if "birth_date" not in values:
        return late
    birth = values["birth_date"]
    for name in {"last_date", "date"} & set(fields.cells):
        blank, alive = fields.blank(name) & counted, values["fate"] == "alive"
        if name == "last_date":
            ended = ~alive & (values["fate"] != "")  # an unknown code may yet mean alive
            problems.refuse(blank & ended, "last_date is absent", "Give the last day it was seen.")
        if study_end is None:
            remedy = f"Fill it in, or give a study end, as in {option('study_end', '2013-07-31')}."
            problems.refuse(blank & alive, f"A living animal has no {name}", remedy)
    if study_end is not None:
        late = _cut(values, fields, study_end, counted)

    _refuse_impossible_dates(values, fields, counted)
    for end in ("first", "last"):
        if f"{end}_date" in values:
            with np.errstate(invalid="ignore"):
                values[f"{end}_age"] = (values[f"{end}_date"] - birth) / DAYS_PER_YEAR
    return late


def _refuse_impossible_dates(values: Values, fields: Fields, counted: np.ndarray) -> None:
    """One mistyped date can break several rules, so each animal is named for the first alone."""
    birth, tomorrow = values["birth_date"], datetime.date.today().toordinal() + 1
    sound = counted & np.isfinite(birth)
    for name in ("birth_date", "first_date", "last_date"):
        if (days := values.get(name)) is None:
            continue
        cells = fields.cells.get(name, fields.cells.get("id"))
        for wrong, what, remedy in [
            (days > tomorrow, "is in the future", "Correct it."),
            (days < birth, "is before birth", "Correct it or the birth date."),
        ]:
            wrong = wrong & sound & np.isfinite(days)
            fields.problems.refuse(wrong, f"{name} {what}", remedy, cells)
            sound = sound & ~wrong


def _cut(values: Values, fields: Fields, end: float, counted: np.ndarray) -> np.ndarray:
    problems, last = fields.problems, values["last_date"]
    entry = values["birth_date"] + DAYS_PER_YEAR * values.get("first_age", 0)
    entry = values.get("first_date", entry)
    # An animal that leaves before it enters is a mistake to report, wherever the study ends.
    late = np.isfinite(entry) & (entry > end) & ~(last < entry)
    named = counted & ~late & ~problems.bad
    ongoing = np.isnan(last) & (values["fate"] == "alive")
    beyond = np.isfinite(last) & (last > end)
    last[(ongoing | beyond) & ~late] = end
    values["fate"][beyond] = "alive"
    if "expert" in values:
        values["expert"][beyond] = "unknown"
    day = f"the study end, {datetime.date.fromordinal(int(end))}"
    for where, what in [
        (ongoing & named, f"Followed to {day}, being alive with no last date"),
        (beyond & named, f"Cut at {day}, and counted as alive then"),
        (late & counted, f"Left out, being first seen after {day}"),
    ]:
        problems.note(where, f"{what} ({count(where.sum(), 'animal')})")
    return late


def refuse_impossible(values: Values, fields: Fields, counted: np.ndarray) -> None:
    """Mark the animals that lack a name, share one, or leave before they enter."""
    problems, cells = fields.problems, fields.cells
    first, last = values["first_age"], values["last_age"]
    problems.refuse(
        counted & np.isfinite(first) & (last >= 0) & (last < first),
        "An animal is last seen before it is first seen",
        "Correct the first or the last " + ("date." if "last_date" in values else "age."),
        cells.get("last_age", cells.get("last_date", cells.get("id"))),
    )
    for name in ("id", "population"):
        remedy = f"Fill it in on every row, or do without it by {column_option(name, None)}."
        remedy = "Fill it in." if "event" in cells else remedy
        problems.refuse(values[name] == "", f"{name} is blank", remedy)
    named = counted & (values["id"] != "")
    if "id" in cells and not pd.Index(values["id"][named]).is_unique:
        twice = np.zeros(len(named), bool)
        pairs = pd.DataFrame({name: values[name][named] for name in ("population", "id")})
        twice[named] = pairs.duplicated(keep=False)
        remedy = "Keep one row for each animal, and give each animal its own id."
        problems.refuse(twice, "An id is used more than once", remedy, cells["id"])
