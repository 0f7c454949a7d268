"""When each animal was born and first seen, from dates that may be partial or have bounds."""

import re

import numpy as np

from deadorgone.records.cells import header_key
from deadorgone.records.dates import DAYS_PER_YEAR
from deadorgone.records.fields import Fields, Values
from deadorgone.records.headers import BIRTH_BOUNDS
from deadorgone.records.phrases import count, option, quote

YEARS_IN = {"days": 1 / DAYS_PER_YEAR, "weeks": 7 / DAYS_PER_YEAR, "months": 1 / 12, "years": 1.0}
LARGEST_ERROR = 25  # years: more than this is likely to be in days


def read_age_errors(values: Values, fields: Fields) -> None:
    """Put the errors in years if their header names a unit, and say how they are read."""
    header = fields.table.headers[fields.layout.places["age_error"]]
    dated = any(name.endswith("date") for name in fields.cells)
    unit = re.search("|".join(YEARS_IN), header_key(header))
    words = unit[0] if unit else "years" if dated else "the unit of the ages"
    if unit:
        values["age_error"] = values["age_error"] * YEARS_IN[unit[0]]
        words += "" if dated else ", with the ages in years"
    elif dated and (large := values["age_error"] > LARGEST_ERROR).any():
        fields.problems.questions.append(
            f"{quote(header)} seems too large to be in years: "
            f"{fields.problems.name(large, fields.cells['age_error'], limit=3)}. End its header "
            "with its unit, as in birth_error_days, _weeks, _months or _years."
        )
    fields.problems.notes.append(
        f"{quote(header)} is read as plus or minus, in {words}: the true age lies anywhere in that "
        f"range. To take the estimates as exact, use {option('exact_births', True)}."
    )


def settle_births(values: Values, fields: Fields, counted: np.ndarray) -> None:
    """Leave one `birth_date` with its two bounds, and one `first_date`, NaN if not dated.

    Only the ``counted`` rows, one for each record, are named in messages.
    """
    problems, nothing = fields.problems, np.full(len(counted), np.nan)
    birth, birth_to = values.get("birth_date", nothing), values.get("birth_date_to", nothing)
    earliest, latest = _bounds(values, fields, counted)
    bounded = ~np.isnan(earliest)
    if not fields.layout.is_long and "birth_date" in fields.cells:
        remedy = "Fill it in: a year or a month will do, or earliest_ and latest_birth_date."
        problems.refuse(fields.blank("birth_date") & ~bounded, "birth_date is absent", remedy)
    elif not fields.layout.is_long:
        problems.refuse(~bounded & ~problems.bad, "The birth has no bounds", "Fill them in.")
    earliest, latest = np.where(bounded, earliest, birth), np.where(bounded, latest, birth_to)
    is_typed = birth == birth_to

    first, last_to = values.get("first_date", nothing), values.get("last_date_to", nothing)
    first_to = values.get("first_date_to", nothing)
    # Born in 2009 and first seen in 2009 is how a birth in the study is written.
    from_birth = values.get("from_birth", False) | (
        (first < first_to) & (first == birth) & (first_to == birth_to)
    )
    rough = (first < first_to) & ~from_birth
    soonest = np.fmax(first, np.where(is_typed, birth, earliest))
    middle = np.clip((soonest + np.fmin(first_to, last_to)) // 2, first, first_to)
    first = np.where(from_birth, np.nan, np.where(rough, middle, first))
    problems.note(rough & counted, "A partial first date is taken as the middle of its window")

    seen_by = np.where(np.isnan(first), last_to, first)
    too_late = (latest > seen_by) & (earliest <= seen_by)
    if "latest_birth_date" in values:
        what = "A latest birth date after the animal was seen is moved back to that day"
        problems.note(too_late & counted & ~np.isnan(values["latest_birth_date"]), what)
    latest = np.where(too_late, seen_by, latest)
    if "last_date" in values:
        problems.refuse(
            counted & bounded & np.isnan(first) & np.isinf(latest - earliest) & ~problems.bad,
            "An animal seen from birth has only one bound on its birth",
            "Give the other, or the first_date on which it was seen.",
        )
    guess = np.where(np.isinf(earliest), latest, (earliest + latest) // 2)
    guess = np.where(earliest == latest, earliest, guess)
    vague = counted & (birth < birth_to) & ~bounded
    if fields.options.exact_births:
        earliest = latest = np.where(is_typed, birth, guess)
        problems.note(vague, "A partial birth date is taken as the middle of its year or month")
    else:
        what = "A partial birth date may be any day of its year or month"
        problems.note(vague, f"{what} ({count(vague.sum(), 'record')})")
    values["birth_date"], values["first_date"] = np.where(is_typed, birth, guess), first
    values["earliest_birth_date"], values["latest_birth_date"] = earliest, latest


def _bounds(values: Values, fields: Fields, counted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bounds that the table gives: NaN for none, and infinite for one that is open."""
    problems, nothing = fields.problems, np.full(len(counted), np.nan)
    earliest = values.get("earliest_birth_date", nothing)
    latest = values.get("latest_birth_date_to", nothing)
    birth, birth_to = values.get("birth_date", nothing), values.get("birth_date_to", nothing)
    given = ~(np.isnan(earliest) & np.isnan(latest))
    problems.note(
        counted & (np.isnan(earliest) != np.isnan(latest)) & ~problems.bad,
        "Where a birth has only one bound, the other is left open",
    )
    earliest = np.where(given & np.isnan(earliest), -np.inf, earliest)
    latest = np.where(given & np.isnan(latest), np.inf, latest)

    sound = counted & (not problems.questions)  # dates in an open order cannot be compared
    crossed = sound & (earliest > latest)
    what, remedy = "earliest_birth_date is after latest_birth_date", "Swap or correct them."
    problems.refuse(crossed, what, remedy, fields.shown(*BIRTH_BOUNDS))
    outside = sound & ~crossed & ((birth_to < earliest) | (birth > latest))
    what, remedy = "birth_date is outside its bounds", "Correct it or them."
    problems.refuse(outside, what, remedy, fields.shown("birth_date", "id"))

    if "age_error" in values and "first_age" not in values:
        error = values.pop("age_error") * DAYS_PER_YEAR
        what, remedy = "A birth has both an error and bounds", "Keep one of the two."
        problems.refuse(counted & given & (error > 0), what, remedy)
        earliest = np.where(error > 0, birth - error, earliest)
        latest = np.where(error > 0, birth_to + error, latest)
    return earliest, latest
