"""Which of a table's columns hold the sightings, and which describe the animal."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from deadorgone.errors import RecordsError
from deadorgone.records.captures.frame import LEADING, SURVEY, TIMES
from deadorgone.records.captures.mark import is_mark_file
from deadorgone.records.cells import NOT_KNOWN, Cells, as_text, folded, header_key
from deadorgone.records.headers import column_option
from deadorgone.records.phrases import quote, series
from deadorgone.records.sources import Source, open_table
from deadorgone.records.table import Table

Columns = Mapping[str, str | None]
OURS, BASTA = "our capture histories", "a column per survey, as in BaSTA"
STRINGS, LONG = "a capture history per row, as in MARK", "a row per sighting"
ANIMAL = [*LEADING, *TIMES]
ROLES = {
    OURS: [*ANIMAL, "freq"],
    BASTA: [*ANIMAL, "freq", "first_age"],
    STRINGS: [*ANIMAL, "freq", "first_age", "ch"],
    LONG: [*ANIMAL, "first_age", "date", "event", "seen"],
}
FIELDS = list(dict.fromkeys(role for roles in ROLES.values() for role in roles))
# Other headers that can mean nothing else, tried in this order after our own.
SYNONYMS = {
    "birth": "birthyear yearofbirth birthdate",
    "death": "deathyear yearofdeath deathdate",
    "earliest_birth": "earliestbirthdate minbirth minbirthdate",
    "latest_birth": "latestbirthdate maxbirth maxbirthdate",
    "ch": "capturehistory encounterhistory history",
    "date": "year survey occasion",
    "seen": "detected captured",
}
# Headers that probably mean a column which we would otherwise take to be absent.
LOOKALIKES = {
    "sex": "gender|sex.+",
    "population": "pop|popn",
    "immigrant": ".*immigr.*",
    "birth": "dob|yob|born|cohort|hatch(year|date)?|dateofbirth",
    "death": "dead|died|recovered|recovery(year|date)|dateofdeath",
    "departure": "emigrated|dispersed|departure(year|date)",
    "freq": "frequency|count|counts|n|number",
    "event": "fate|status|outcome",
    "seen": "observed|present|sighted|resighted|caught|detection",
}
# Headers that may as well be covariates, with what is lost if they are not.
UNREAD = {
    "first_age": (
        "age|(initial|first|marking|ringing|entry)age|ageat(first|mark|ring|band|tag|capt).*",
        "{} is not read as an age. If it is the age at the first sighting, as a number, use {}.",
    ),
    "death": (
        "fate|status|outcome",
        "{} is not read, so no death counts as confirmed. If it records deaths, give their times "
        "in a column of their own, and use {}.",
    ),
}
TIMED_HEADER = re.compile(
    r"([^\W\d]*[ ._]?)([0-9]+(?:\.[0-9]+)?|[0-9]{1,4}[-/.][0-9]{1,4}(?:[-/.][0-9]{1,4})?)"
)
MARKS = {"1": 1.0, "0": 0.0, "1.0": 1.0, "0.0": 0.0, "true": 1.0, "false": 0.0}


@dataclass
class CaptureLayout:
    """The position of each field's column, of each survey's, and of those carried along."""

    name: str
    places: dict[str, int] = field(default_factory=dict)
    surveys: dict[int, str] = field(default_factory=dict)  # each with the time in its header
    extras: list[int] = field(default_factory=list)


def known_headers(columns: Columns) -> set[str]:
    """The keys by which a header row is recognised."""
    names = [*FIELDS, *" ".join(SYNONYMS.values()).split(), *columns.values()]
    return {header_key(name) for name in names if name} - {""}


def holds_captures(
    source: Source,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Columns | None = None,
) -> bool:
    """Whether a file or table holds capture histories, and not a fate for each animal.

    A table with a row per sighting can be read either way, so it does not count.
    """
    columns = columns or {}
    if is_mark_file(source) or columns.get("ch"):
        return True
    try:
        table = open_table(source, known_headers(columns), sheet, encoding)
    except RecordsError:
        return False
    keys = {header_key(name) for name in [*table.headers, *columns]}
    if keys & {"lastage", "lastdate", "event", "departdate"}:
        return False
    return bool(_matches(table, "ch", {}) or _survey_families(table))


def find_layout(table: Table, columns: Columns) -> CaptureLayout:
    """Match headers to fields, and refuse if one is absent, doubled or seemingly misspelt."""
    layout, faults = _recognise(table, columns), []
    roles = ROLES[layout.name]
    if stray := [role for role, header in columns.items() if header and role not in roles]:
        raise RecordsError(
            f"This layout ({layout.name}) has no use for {series(map(quote, stray))} in columns. "
            f"Our name comes first and your header second. Ours are {', '.join(roles)}."
        )
    for role in roles:
        places = _matches(table, role, columns, synonyms=layout.name != OURS)
        if places:
            layout.places[role] = places[0]
        if len(places) > 1:
            twins = series(quote(table.headers[place]) for place in places)
            faults.append(f"{len(places)} columns could be {role}: {twins}. Rename all but one.")
        elif not places and columns.get(role):
            faults.append(f"No header is {quote(columns[role])}, which was given for {role}.")
    used = {*layout.places.values(), *layout.surveys}
    layout.extras = [place for place in range(len(table.headers)) if place not in used]
    if layout.name == LONG and not {"id", "date"} <= {*layout.places, *columns}:
        faults.append(
            "No sightings were found. Give a column of 0s and 1s for each survey, headed by its "
            "time; or a column ch of histories such as 0110; or a row per sighting, with id and "
            f"date. Name a column of your own as in {column_option('ch', 'HEADER')}."
        )
    spare = [table.headers[place] for place in layout.extras]
    for role in roles if layout.name != OURS or "birth" not in layout.places else ():
        alike = [
            name for name in spare if re.fullmatch(LOOKALIKES.get(role, "-"), header_key(name))
        ]
        if alike and role not in layout.places and role not in columns:
            faults.append(
                f"There is no {role}, but there is {quote(alike[0])}. If that is it, rename it or "
                f"use {column_option(role, alike[0])}. If not, use {column_option(role, None)}."
            )
    if faults:
        raise RecordsError(
            f"{table.source} lacks a header that is needed, or has one in doubt:\n- "
            + "\n- ".join(faults)
            + f"\nIts headers are {series(map(quote, table.headers), limit=30) or 'absent'}."
        )
    return layout


def note_unread(table: Table, layout: CaptureLayout, columns: Columns) -> list[str]:
    """Point to columns that would change the fit, if they are what they seem."""
    notes = []
    has = {*layout.places, *columns}
    has |= {"first_age"} if "birth" in has else set()
    has |= {"death"} if "event" in has else set()
    for role, (pattern, note) in UNREAD.items():
        spare = (table.headers[place] for place in layout.extras if role not in has)
        if header := next((h for h in spare if re.fullmatch(pattern, header_key(h))), None):
            own = header if role == "first_age" else "HEADER"
            notes.append(note.format(quote(header), column_option(role, own)))
    return notes


def _recognise(table: Table, columns: Columns) -> CaptureLayout:
    ours = [SURVEY.fullmatch(str(header)) for header in table.headers]
    if sum(map(bool, ours)) > 1:
        return CaptureLayout(OURS, surveys={p: m[1] for p, m in enumerate(ours) if m})
    if columns.get("ch") or _matches(table, "ch", columns):
        return CaptureLayout(STRINGS)
    families = {} if columns.get("date") else _survey_families(table)
    if len(families) > 1:
        firsts = series(quote(table.headers[min(family)]) for family in families.values())
        raise RecordsError(
            f"{table.source} has several runs of columns that could be the surveys, starting at "
            f"{firsts}. Head each survey's column with seen_ and its time, as in seen_2001."
        )
    return CaptureLayout(BASTA, surveys=families.popitem()[1]) if families else CaptureLayout(LONG)


def _matches(table: Table, role: str, columns: Columns, synonyms: bool = True) -> list[int]:
    if role in columns and (
        exact := [p for p, h in enumerate(table.headers) if h == columns[role]]
    ):
        return exact
    others = SYNONYMS.get(role, "").split() if synonyms else []
    keys = [header_key(header) for header in table.headers]
    for name in [columns[role]] if role in columns else [role, *others]:
        if name and (places := [p for p, key in enumerate(keys) if key == header_key(name)]):
            return places
    return []


def _survey_families(table: Table) -> dict[str, dict[int, str]]:
    """Runs of headers such as Y.51, Y.52, ... under which most cells are 0 or 1."""
    families: dict[str, dict[int, str]] = {}
    for place, header in enumerate(table.headers):
        if match := TIMED_HEADER.fullmatch(as_text(header)):
            families.setdefault(header_key(match[1]), {})[place] = match[2]
    return {
        prefix: family
        for prefix, family in families.items()
        if len(family) > 1 and _mostly_marks([table.columns[place] for place in family])
    }


def _mostly_marks(columns: list[Any]) -> bool:
    words = [word for column in columns for word in Cells(column.iloc[:1000]).map(folded)]
    filled = [word for word in words if word not in NOT_KNOWN]
    return 2 * sum(word in MARKS for word in filled) > len(filled)
