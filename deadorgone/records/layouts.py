"""Which of a table's columns holds what."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from deadorgone.errors import RecordsError
from deadorgone.records.cells import header_key
from deadorgone.records.phrases import quote, series
from deadorgone.records.table import Table

STANDARD = ["id", "population", "sex", "first_age", "last_age", "fate", "immigrant", "expert"]
DATES = ["birth_date", "first_date", "last_date"]
EVENTS = ["event", "date", "age"]
FIELDS = STANDARD + DATES + EVENTS

OURS, BY_EVENT = "a row per animal", "a row per event"
DRYAD, BASTA = "the Dryad lion file", "a BaSTA census file"
DRYAD_HEADERS = {"first_age": "xti", "last_age": "xli", "dead": "dead", "cens": "cens"}
DRYAD_OPTIONAL = {"population": "loc", "immigrant": "im", "expert": "outmigr"}
BASTA_HEADERS = {"first_date": "entrydate", "last_date": "departdate", "fate": "departtype"}
UNUSED = {DRYAD: {"potem", "unsex"}, BASTA: {"minbirthdate", "maxbirthdate"}}

# Headers that probably mean a column which we would otherwise take to be absent.
FIRST, LAST = "first|1st|entry|enter|start|initial|arriv", "last|exit|end|final|depart|death"
LOOKALIKES = {
    "id": "(animal|anim|individual|ind).*id|name|animal|individual",
    "population": "pop|popn|population.+",
    "sex": "gender|sex.+",
    "first_age": f"({FIRST}).*age.*|age.*({FIRST}).*|agein|first(seen|sight.*|obs.*)?|entry",
    "last_age": f"({LAST}).*age.*|age.*({LAST}).*|ageout|age|last|exit",
    "fate": "status|outcome|fate.+|(depart|exit)type",
    "immigrant": "imm?|imm?[ie]g.*|.*immigr.*|migrant|entry(type|code)|origin|native|resident",
    "expert": "expert.+",
    "birth_date": "dob|born|birth.*|dateofbirth",
    "first_date": f"({FIRST}).*(date|year).*|(date|year).*({FIRST}).*|datein",
    "last_date": f"({LAST}).*(date|year|seen).*|(date|year).*({LAST}).*|dateout",
}


@dataclass
class Layout:
    """The position of each field's column, and of the columns that are only carried along."""

    name: str
    places: dict[str, int]
    extras: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def known_headers(columns: Mapping[str, str | None]) -> set[str]:
    """The keys by which a header row is recognised."""
    if unknown := [name for name in columns if name not in FIELDS]:
        raise RecordsError(
            f"columns has no use for {series(map(quote, unknown))}. Our name comes first and your "
            f"header second, as in {column_option('sex', 'Gender')}. Ours are {', '.join(FIELDS)}."
        )
    others = (DRYAD_HEADERS | DRYAD_OPTIONAL | BASTA_HEADERS).values()
    return {header_key(name) for name in [*FIELDS, *others, *columns.values()] if name} - {""}


def column_option(name: str, header: object) -> str:
    if header is None:
        return f'columns={{"{name}": None}} (--column {name}=)'
    flag = f"{name}={header}"
    flag = flag if re.fullmatch(r"[\w=.-]+", flag) else repr(flag)
    return f'columns={{"{name}": "{repr(str(header))[1:-1]}"}} (--column {flag})'


def find_layout(table: Table, columns: Mapping[str, str | None]) -> Layout:
    """Match headers to fields, and refuse if one is absent, doubled or seemingly misspelt."""
    keys = [header_key(header) for header in table.headers]
    name, wanted = _recognise(set(keys), columns)
    layout, faults = Layout(name, {}), []
    for role, header in wanted.items():
        if header is None:
            continue
        places = [p for p, text in enumerate(table.headers) if role in columns and text == header]
        places = places or [p for p, key in enumerate(keys) if key and key == header_key(header)]
        if places:
            layout.places[role] = places[0]
        if len(places) > 1:
            twins = series(quote(table.headers[place]) for place in places)
            faults.append(f"{len(places)} columns could be {role}: {twins}. Rename all but one.")
        elif not places and role in columns:
            faults.append(f"No header is {quote(header)}, which was given for {role}.")

    _prefer_ages(layout, table, columns)
    spare = [place for place in range(len(keys)) if place not in layout.places.values()]
    layout.extras = [place for place in spare if keys[place] not in UNUSED.get(name, ())]
    if name == BASTA and len(spare) > len(layout.extras):
        layout.notes.append(
            "The bounds on birth dates (Min.Birth.Date, Max.Birth.Date) are not used: each "
            "Birth.Date is taken as exact."
        )
    faults += _absent(layout, table, columns)
    if faults:
        found = series(map(quote, table.headers), limit=30)
        raise RecordsError(
            f"{table.source} lacks a header that is needed, or has one in doubt:\n- "
            + "\n- ".join(faults)
            + f"\nIts headers are {found or 'absent'}."
        )
    return layout


def _recognise(keys: set[str], columns: Mapping[str, str | None]) -> tuple[str, dict]:
    """The layout's name, and the header to look for under each field."""
    if columns.get("event") or ("event" in keys and "fate" not in {*keys, *columns}):
        roles = ["id", "population", "sex", "immigrant", "expert", "birth_date", *EVENTS]
        name, headers = BY_EVENT, {role: role for role in roles}
    else:
        name, headers = OURS, {role: role for role in STANDARD + DATES}
        if "lastage" not in keys and keys >= set(DRYAD_HEADERS.values()):
            optional = {role: key for role, key in DRYAD_OPTIONAL.items() if key in keys}
            name, headers = DRYAD, headers | DRYAD_HEADERS | optional
        elif "fate" not in keys and keys >= {"birthdate", *BASTA_HEADERS.values()}:
            name, headers = BASTA, headers | BASTA_HEADERS
    if stray := [role for role, header in columns.items() if header and role not in headers]:
        raise RecordsError(
            f"This layout ({name}) has no use for {series(stray)} in columns. A table with a row "
            "per event takes event, and date or age; any other takes fate, and last_age or "
            "last_date."
        )
    return name, {**headers, **columns}


def _prefer_ages(layout: Layout, table: Table, columns: Mapping[str, str | None]) -> None:
    """Where an age and its date are both present, use the one asked for, or else the age."""
    places = layout.places
    is_standard = all(name in table.headers for name in STANDARD)
    for age, date in [("first_age", "first_date"), ("last_age", "last_date"), ("age", "date")]:
        if age in places and date in places:
            del places[age if date in columns and age not in columns else date]
            if not {age, date} & set(columns) and not is_standard:
                layout.notes.append(
                    f"The table has both {age} and {date}; {age} is used. For the date instead, "
                    f"use {column_option(age, None)}."
                )
    if not {"first_date", "last_date", "date"} & set(places):
        places.pop("birth_date", None)
    elif ages := [age for age in ("first_age", "last_age") if age in places]:
        layout.notes.append(f"{ages[0]} is taken to be in years, like the ages from dates.")


def _absent(layout: Layout, table: Table, columns: Mapping[str, str | None]) -> list[str]:
    """Complain of needed columns and lookalikes, and note what is assumed for the others."""
    has = {*layout.places, *(role for role, header in columns.items() if header)}
    if layout.name == BY_EVENT:
        needed, optional = [["id"], ["sex"], ["date", "age"]], [["population"], ["expert"]]
    else:
        needed = [["sex"], ["last_age", "last_date"], ["fate", "dead"]]
        needed += [["birth_date"]] if has & {"first_date", "last_date"} else []
        optional = [["first_age", "first_date"], ["immigrant"], ["population"], ["expert"]]
    assumed = {
        "first_age": "There is no first_age or first_date: all animals count as seen from birth.",
        "immigrant": "There is no immigrant column: all animals count as born in the area.",
    }
    faults = []
    for roles in needed + optional:
        waived = any(role in columns for role in roles) and (roles in optional or roles == ["sex"])
        if waived or has & set(roles):
            continue
        role, header = _lookalike(roles, [table.headers[place] for place in layout.extras])
        names = " or ".join(name for name in roles if name in FIELDS)
        if header is not None:
            fault = f"There is no {names}, but there is {quote(header)}. If that is it, rename it "
            fault += f"or use {column_option(role, header)}."
            fault += f" If not, use {column_option(role, None)}." if roles in optional else ""
            faults.append(fault)
        elif roles in needed:
            remedy = column_option(role, "HEADER")
            faults.append(f"There is no {names}. Add it, or name your column by {remedy}.")
        elif role in assumed and layout.name != BASTA:
            layout.notes.append(assumed[role])
    if "id" not in {*has, *columns}:
        header = _lookalike(["id"], [table.headers[place] for place in layout.extras])[1]
        if header is not None:
            layout.notes.append(
                "There is no id, so the animals are numbered from 1, and one entered twice would "
                f"go unnoticed. If {quote(header)} names them, use {column_option('id', header)}."
            )
    return faults


def _lookalike(roles: list[str], headers: list) -> tuple[str, object]:
    """The field and header that are most alike, or no header if none comes close."""
    best: tuple[float, str, object] = (0.8, roles[0], None)
    for role in set(roles) & set(LOOKALIKES):
        for header in headers:
            key = header_key(header)[:60]
            score = SequenceMatcher(None, key, header_key(role)).ratio()
            score = 0 if key.startswith("emigra") else score  # one letter off, and the opposite
            score += bool(re.fullmatch(LOOKALIKES[role], key))
            if score > best[0]:
                best = (score, role, header)
    return best[1:]
