"""From dates to ages, within the study's start and end."""

import datetime

import numpy as np

from deadorgone.errors import RecordsError
from deadorgone.records.births import settle_births
from deadorgone.records.dates import DAYS_PER_YEAR
from deadorgone.records.fields import DATES, Fields, Values
from deadorgone.records.headers import column_option
from deadorgone.records.phrases import count, named, option
from deadorgone.records.windows import enter_later

_NEAR_A_VISIT = 0.1  # of the time between visits, which are seldom quite regular


def ages_from_dates(values: Values, fields: Fields, counted: np.ndarray) -> np.ndarray:
    """Add the ages in years. Returns the rows that lie outside the study.

    Only the ``counted`` rows, one for each record, are named in messages.
    """
    options, outside = fields.options, np.zeros(len(counted), bool)
    if "death_date" in values:
        _end_at_death(values, fields)
    for name, day in [("study_end", options.end), ("study_start", options.start)]:
        if day is not None and "last_date" not in values:
            raise RecordsError(
                f"A {name.replace('_', ' ')} needs dates, but the records are read from last_age. "
                f"Leave {named(name)} out or, if there is a last_date too, use "
                f"{column_option('last_age', None)}."
            )
    if not set(DATES) & set(values):
        return outside
    with np.errstate(invalid="ignore"):  # dates in an open order are infinite
        _refuse_blank_ends(values, fields, counted)
        settle_births(values, fields, counted)
        if options.end is not None:
            outside |= _cut(values, fields, options.end, counted)
        _refuse_impossible_dates(values, fields, counted)
        _first_ages(values)
        if options.start is not None:
            outside |= _delay(values, fields, options.start, counted & ~outside)
        _last_ages(values, fields, counted & ~outside)
    return outside


def _end_at_death(values: Values, fields: Fields) -> None:
    """A death date is the last date, and with no fate column a blank one means alive."""
    living = fields.blank("death_date")
    if "last_date" in values:
        what, remedy = "An animal is seen after its death_date", "Correct one of the two dates."
        haunts = values["last_date"] > values["death_date_to"]
        fields.problems.refuse(haunts, what, remedy, fields.cells["last_date"])
    for end in ("", "_to"):
        seen = values.get(f"last_date{end}", np.nan)
        values[f"last_date{end}"] = np.where(living, seen, values[f"death_date{end}"])
    if "fate" in values:
        what, remedy = "A living animal has a death_date", "Correct the fate, or delete the date."
        fields.problems.refuse(~living & (values["fate"] == "alive"), what, remedy)
        return
    values["fate"] = np.where(living, "alive", "dead").astype(object)
    if living.any():
        fields.problems.notes.append(
            f"A blank death_date is taken as alive ({count(living.sum(), 'animal')}). If some of "
            "them vanished, add a fate column that says missing, and their last_date."
        )


def _refuse_blank_ends(values: Values, fields: Fields, counted: np.ndarray) -> None:
    if not (
        names := [name for name in ("last_date", "death_date", "date") if name in fields.cells]
    ):
        return
    blank = np.logical_and.reduce([counted, *map(fields.blank, names)])
    blank &= np.isnan(values["last_date"])
    name, alive = names[0], values["fate"] == "alive"
    if name != "date":
        ended = blank & ~alive & (values["fate"] != "")  # an unknown code may yet mean alive
        fields.problems.refuse(ended, f"{name} is absent", "Give the last day it was seen.")
    if fields.options.end is None:
        remedy = "Give" if name == "death_date" else "Fill it in, or give"
        remedy += f" a study end, as in {option('study_end', '2013-07-31')}."
        fields.problems.refuse(blank & alive, f"A living animal has no {name}", remedy)


def _refuse_impossible_dates(values: Values, fields: Fields, counted: np.ndarray) -> None:
    """One mistyped date can break several rules, so each animal is named for the first alone."""
    birth, tomorrow = values["birth_date"], datetime.date.today().toordinal() + 1
    sound = counted & np.isfinite(birth)
    for name in ("birth_date", "first_date", "last_date", "gone_by_date"):
        if (days := values.get(name)) is None:
            continue
        cells = fields.shown(name, "death_date" if name == "last_date" else "id", "id")
        until = values[f"{name}_to"] if name in ("last_date", "gone_by_date") else days
        since = np.fmin(days, values["earliest_birth_date"]) if name == "birth_date" else days
        for wrong, what, remedy in [
            (since > tomorrow, "is in the future", "Correct it."),
            (until < birth, "is before birth", "Correct it or the birth date."),
        ]:
            wrong = wrong & sound & np.isfinite(days)
            fields.problems.refuse(wrong, f"{name} {what}", remedy, cells)
            sound = sound & ~wrong


def _entry(values: Values) -> np.ndarray:
    by_age = values["birth_date"] + DAYS_PER_YEAR * values.get("first_age", 0)
    return np.where(np.isnan(values["first_date"]), by_age, values["first_date"])


def _gone_by(values: Values) -> np.ndarray:
    by_age = values["birth_date"] + values.get("gone_by_age", np.nan) * DAYS_PER_YEAR
    return values.get("gone_by_date", by_age)


def _note_cut_windows(where: np.ndarray, name: str, fields: Fields) -> None:
    """Between two visits only the survivors would count, if the study began or ended there."""
    fields.problems.note(
        where,
        f"The {name.replace('_', ' ')} falls within an exit window, whose loss is not counted, "
        f"though the survivors' time is. That understates mortality: set {named(name)} to the day "
        f"of a visit ({_count(where, fields)})",
    )


def _cut(values: Values, fields: Fields, end: float, counted: np.ndarray) -> np.ndarray:
    problems, entry = fields.problems, _entry(values)
    last, last_to = values["last_date"], values["last_date_to"]
    # An animal that leaves before it enters is a mistake to report, wherever the study ends.
    late = np.isfinite(entry) & (entry > end) & ~(last_to < entry)
    sound = counted & ~late & ~problems.bad
    ongoing = np.isnan(last) & (values["fate"] == "alive")
    beyond = np.isfinite(last) & (last > end)
    undecided = (last <= end) & (_gone_by(values) > end) & (values["fate"] != "alive")
    narrowed = (last <= end) & (last_to > end) & (values["fate"] != "alive") & ~undecided
    last[(ongoing | beyond) & ~late] = end
    last_to[(ongoing | (np.isfinite(last_to) & (last_to > end))) & ~late] = end
    for name, nothing in [("fate", "alive"), ("expert", "unknown"), ("gone_by_age", np.nan),
                          ("gone_by_date", np.nan), ("gone_by_date_to", np.nan)]:  # fmt: skip
        if name in values:
            values[name][beyond | undecided] = nothing
    day = f"the study end, {datetime.date.fromordinal(int(end))}"
    for where, what in [
        (ongoing & sound, f"Followed to {day}, being alive with no last date"),
        (beyond & sound, f"Cut at {day}, and counted as alive then"),
        (undecided & sound, f"Counted as alive when last seen, not being known gone by {day}"),
        (narrowed & sound, f"Taken to have ended by {day}, which lies within a partial date"),
        (late & counted, f"Left out, being first seen after {day}"),
    ]:
        problems.note(where, f"{what} ({_count(where, fields)})")
    _note_cut_windows(undecided & sound & (last < end), "study_end", fields)
    return late


def _first_ages(values: Values) -> None:
    first, birth = values["first_date"], values["birth_date"]
    by_age = values.get("first_age", 0.0)
    values["first_age"] = np.where(np.isnan(first), by_age, (first - birth) / DAYS_PER_YEAR)
    _bound_first_ages(values, np.isfinite(first))


def _bound_first_ages(values: Values, where: np.ndarray) -> None:
    """Turn bounds on the birth into bounds on the age at a dated entry."""
    earliest, latest = values["earliest_birth_date"], values["latest_birth_date"]
    where = where & (earliest < latest)
    for name, born in [("min_first_age", latest), ("max_first_age", earliest)]:
        if where.any():
            age = np.maximum(values["first_date"] - born, 0) / DAYS_PER_YEAR
            values[name] = np.where(where, age, values.get(name, np.nan))


def _delay(values: Values, fields: Fields, start: float, counted: np.ndarray) -> np.ndarray:
    early = _entry(values) < start
    gone = early & (values["last_date"] < start) & ~(values["last_date_to"] < _entry(values))
    early &= values["last_date"] >= start
    enter_later(values, early, (start - values["birth_date"]) / DAYS_PER_YEAR)
    values["first_date"] = np.where(early, start, values["first_date"])
    _bound_first_ages(values, early)
    day = f"the study start, {datetime.date.fromordinal(int(start))}"
    for where, what in [
        (early & counted, f"Entered at {day}, being first seen before it"),
        (gone & counted, f"Left out, being last seen before {day}"),
    ]:
        fields.problems.note(where, f"{what} ({_count(where, fields)})")
    last, gone_by = values["last_date"], _gone_by(values)
    by_visit = values["last_date_to"] + (fields.options.visit_interval or 0) * DAYS_PER_YEAR
    gone_by = np.where(np.isnan(gone_by), by_visit, gone_by)
    cut = gone_by - start > _NEAR_A_VISIT * (gone_by - last)
    _note_cut_windows(cut & gone & counted & (values["fate"] != "alive"), "study_start", fields)
    return gone


def _last_ages(values: Values, fields: Fields, counted: np.ndarray) -> None:
    birth, ended = values["birth_date"], values["fate"] != "alive"
    # With no dated entry the first age is exact, so a vague birth blurs only the age at the end.
    blurred = np.isnan(values["first_date"]) & ended & ("last_date" in values)
    earliest = np.where(blurred, values["earliest_birth_date"], birth)
    latest = np.where(blurred, values["latest_birth_date"], birth)
    if "gone_by_date" in values:
        values["gone_by_age"] = (values["gone_by_date_to"] - earliest) / DAYS_PER_YEAR
    if "last_date" not in values:
        return
    youngest = (values["last_date"] - latest) / DAYS_PER_YEAR
    oldest = (values["last_date_to"] - earliest) / DAYS_PER_YEAR
    values["last_age"] = np.where(
        youngest < oldest, np.minimum(np.fmax(youngest, values["first_age"]), oldest), youngest
    )
    if (vague := ended & (youngest < oldest)).any():
        values["last_age_to"] = np.where(vague, oldest, np.nan)
    partial = counted & (values["last_date"] < values["last_date_to"])
    unsure = counted & np.isnan(values["first_date"])
    unsure &= values["earliest_birth_date"] < values["latest_birth_date"]
    for where, what in [
        (partial & ended, "A partial last date is a window in which the record ended"),
        (partial & ~ended, "A living animal counts as watched until its partial last date begins"),
        (unsure & ended, "Seen from an uncertain birth, so the age at the end is a window"),
        (unsure & ~ended, "Seen from an uncertain birth and alive, so aged by its best estimate"),
    ]:
        fields.problems.note(where, f"{what} ({_count(where, fields)})")


def _count(where: np.ndarray, fields: Fields) -> str:
    return count(where.sum(), "spell" if fields.layout.spells else "animal")
