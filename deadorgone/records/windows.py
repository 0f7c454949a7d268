"""Ages that are known only to lie in a range: the first, and the one at which a record ended."""

import numpy as np

from deadorgone.records.dates import YEARS_AS_WINDOWS
from deadorgone.records.fields import Fields, Values
from deadorgone.records.phrases import count

AGE_BOUNDS = ["min_first_age", "max_first_age"]
ROUNDING = 1e-9  # ages that differ by less are the same


def enter_later(values: Values, where: np.ndarray, age: np.ndarray) -> None:
    """Move the entry of some rows to a later age, and its bounds with it."""
    delay = np.where(where, age - values["first_age"], 0)
    values["first_age"] = np.where(where, age, values["first_age"])
    for name in set(AGE_BOUNDS) & set(values):
        values[name] = values[name] + delay


def apply_age_errors(values: Values, fields: Fields) -> None:
    """Turn an estimate and its error into a range."""
    error, first = values.pop("age_error"), values["first_age"]
    vague = error > 0
    if not fields.shown("first_age", "first_date", "date", "age"):
        # All are seen from birth, so the doubt is about the last age.
        vague &= values["fate"] != "alive"
        last = values["last_age"]
        values["last_age_to"] = np.where(vague, last + error, np.nan)
        values["last_age"] = np.where(vague, np.maximum(last - error, 0), last)
        return
    low, high = (values.get(name, np.full(len(first), np.nan)) for name in AGE_BOUNDS)
    what, remedy = "A first age has both an error and bounds", "Keep one of the two."
    fields.problems.refuse(vague & ~(np.isnan(low) & np.isnan(high)), what, remedy)
    values["min_first_age"] = np.where(vague, np.maximum(first - error, 0), low)
    values["max_first_age"] = np.where(vague, first + error, high)


def settle_first_ages(values: Values, fields: Fields, counted: np.ndarray) -> None:
    """Leave two bounds around each uncertain first age, and NaN for an exact one."""
    if not set(AGE_BOUNDS) & set(values):
        return
    problems, first = fields.problems, values["first_age"]
    low, high = (values.get(name, np.full(len(first), np.nan)) for name in AGE_BOUNDS)
    sound = counted & ~problems.bad & (not problems.questions)
    no_low, no_high = np.isnan(low) & ~np.isnan(high), np.isnan(high) & ~np.isnan(low)
    problems.note(sound & no_low, "A blank min_first_age beside a max_first_age is taken as 0")
    problems.note(sound & no_high, "A blank max_first_age beside a min_first_age sets no limit")
    low, high = np.where(no_low, 0, low), np.where(no_high, np.inf, high)

    crossed = sound & (low > high + ROUNDING)
    what, remedy = "min_first_age is above max_first_age", "Swap or correct them."
    problems.refuse(crossed, what, remedy, fields.shown(*AGE_BOUNDS))
    problems.refuse(
        sound & ~crossed & ((first < low - ROUNDING) | (first > high + ROUNDING)),
        "first_age is outside min_first_age to max_first_age",
        "Give your best estimate within the bounds, and count last_age from that estimate.",
        fields.shown("first_age", "first_date"),
    )
    ranged = counted & (high > low)
    values["min_first_age"] = np.where(ranged, np.minimum(low, first), np.nan)
    values["max_first_age"] = np.where(ranged, np.maximum(high, first), np.nan)


def settle_exits(values: Values, fields: Fields, counted: np.ndarray) -> None:
    """Leave a `gone_by_age` past the last age of each record that ended in a window."""
    problems, interval = fields.problems, fields.options.visit_interval
    if not {"gone_by_age", "last_age_to"} & set(values) and interval is None:
        return
    last, nothing = values["last_age"], np.full(len(counted), np.nan)
    gone, last_to = values.get("gone_by_age", nothing), values.get("last_age_to", nothing)
    cells = fields.shown("gone_by_age", "gone_by_date")
    name = "gone_by_date" if "gone_by_date" in fields.cells else "gone_by_age"
    sound = counted & ~problems.bad & (not problems.questions)
    problems.refuse(
        sound & (gone < last - ROUNDING),
        f"{name} is before the animal was last seen",
        "Give the first visit at which it was known to be gone, or leave it blank.",
        cells,
    )
    ended = values["fate"] != "alive"
    problems.note(sound & ~ended & (gone > last), f"{name} is not used for an animal that is alive")
    if interval is not None:
        filled = ended & np.isnan(gone)
        gone = np.where(filled, np.fmax(last, last_to) + interval, gone)
        if number := (filled & sound).sum():
            problems.notes.append(
                f"With visits {interval:g} apart, a record ends at some time between its last age "
                f"and {interval:g} later ({count(number, 'record')})."
            )
        if number and fields.in_years:
            problems.notes.append(
                "A difference between calendar years is not rounded down, so the visit interval "
                "makes lives too long unless each last year is that of a visit that saw the animal "
                f"alive. {YEARS_AS_WINDOWS} Then leave the interval out."
            )
    gone = np.where(np.isnan(gone), last_to, gone)
    values["gone_by_age"] = np.where(ended & (gone > last + ROUNDING), gone, np.nan)
