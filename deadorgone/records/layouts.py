"""Which of a table's columns holds what."""

from deadorgone.errors import RecordsError
from deadorgone.records.cells import header_key
from deadorgone.records.date_forms import parse_date
from deadorgone.records.headers import (
    BIRTH_BOUNDS,
    DOUBTS,
    FIELDS,
    STANDARD,
    column_option,
    lookalike,
)
from deadorgone.records.options import Options
from deadorgone.records.phrases import named, option, quote, series
from deadorgone.records.recognition import BASTA, BY_SIGHTING, DRYAD, Layout, recognise
from deadorgone.records.table import Table

DATED = {"first_date", "last_date", "date", "gone_by_date", "death_date"}
ASSUMED = {
    "first_age": "There is no first_age or first_date: all animals count as seen from birth.",
    "immigrant": "There is no immigrant column: all animals count as born in the area.",
    "sex": "There is no sex column: every animal's sex counts as unknown.",
}
OTHER_WAYS = {
    "sex": f" To fit one curve to all, use {column_option('sex', None)} with "
    f"{named('pool_sexes')}.",
    "last_age": " A table of sightings needs id and date instead, and capture histories go to "
    "read_captures.",
}


def find_layout(table: Table, options: Options) -> Layout:
    """Match headers to fields, and refuse if one is absent, doubled or seemingly misspelt."""
    keys = [header_key(header) for header in table.headers]
    layout, faults = recognise(table, options), []
    for role, header in layout.wanted.items():
        if header is None:
            continue
        given = role in layout.columns
        places = [p for p, text in enumerate(table.headers) if given and text == header]
        places = places or [p for p, key in enumerate(keys) if key and key == header_key(header)]
        if places:
            layout.places[role] = places[0]
        if len(places) > 1:
            twins = series(quote(table.headers[place]) for place in places)
            faults.append(f"{len(places)} columns could be {role}: {twins}. Rename all but one.")
        elif not places and given:
            faults.append(f"No header is {quote(header)}, which was given for {role}.")

    is_standard = all(name in table.headers for name in STANDARD)
    _prefer_ages(layout, is_standard)
    _choose_doubts(layout, table, options.exact_births)
    spare = [place for place in range(len(keys)) if place not in layout.places.values()]
    derived = {"potem", "unsex"} if layout.name == DRYAD else ()
    layout.extras = [place for place in spare if keys[place] not in derived]
    faults += _absent(layout, table, options.pool_sexes)
    if faults:
        found = series(map(quote, table.headers), limit=30)
        raise RecordsError(
            f"{table.source} lacks a header that is needed, or has one in doubt:\n- "
            + "\n- ".join(faults)
            + f"\nIts headers are {found or 'absent'}."
        )
    if not is_standard:
        _note_unread(layout, table)
    return layout


def _prefer_ages(layout: Layout, is_standard: bool) -> None:
    """Where an age and its date are both present, use the one asked for, or else the age."""
    places, columns = layout.places, layout.columns
    pairs = [(f"{end}_age", f"{end}_date") for end in ("first", "last", "gone_by")]
    for age, date in pairs if layout.name == BY_SIGHTING else [*pairs, ("age", "date")]:
        if age in places and date in places:
            del places[age if date in columns and age not in columns else date]
            if not {age, date} & set(columns) and not is_standard:
                layout.notes.append(
                    f"The table has both {age} and {date}; {age} is used. For the date instead, "
                    f"use {column_option(age, None)}."
                )
    if not DATED & set(places):
        places.pop("birth_date", None)
    elif ages := [age for age in (*dict(pairs), "age") if age in places]:
        layout.notes.append(f"{ages[0]} is taken to be in years, like the ages from dates.")


def _choose_doubts(layout: Layout, table: Table, exact_births: bool) -> None:
    """Say which columns make ages uncertain, or why they do not."""
    places = layout.places

    def set_aside(roles: list[str], why: str) -> None:
        if headers := [quote(table.headers[places.pop(role)]) for role in roles if role in places]:
            layout.notes.append(
                f"The bounds on birth dates ({series(headers)}) are not used: {why}"
            )

    if exact_births:
        set_aside(DOUBTS, "each birth date or first age is taken as exact.")
    elif not DATED & set(places):
        set_aside(BIRTH_BOUNDS, "the table is read from its ages. Give min_ and max_first_age.")
    elif used := [quote(table.headers[places[role]]) for role in BIRTH_BOUNDS if role in places]:
        layout.notes.append(
            f"The bounds on birth dates ({series(used)}) are used: an animal may have been born at "
            "any time between its two. To take each birth date as exact, as the first release "
            f"did, use {option('exact_births', True)}."
        )


def _absent(layout: Layout, table: Table, pool_sexes: bool) -> list[str]:
    """Complain of needed columns and lookalikes, and note what is assumed for the others."""
    has = {*layout.places, *(role for role, header in layout.columns.items() if header)}
    births, entry = ["birth_date", *BIRTH_BOUNDS], ["first_age", "first_date"]
    optional = [["population"], ["expert"]]
    if layout.name == BY_SIGHTING:
        has |= {"fate"} if "event" in {*has, *layout.columns} else set()
        needed, optional = [[*births, "age", "first_age"]], [["fate"], ["immigrant"], *optional]
    elif layout.is_long:
        needed = [["id"], ["date", "age"]]
    else:
        has |= {"last_date"} if "death_date" in has else set()
        needed = [["last_age", "last_date"]] + ([births] if has & DATED else [])
        needed += [["id"]] if layout.spells else []
        (optional if "death_date" in has else needed).append(["fate", "dead"])
        optional.insert(0, ["immigrant"])
        is_ranged = has & {"min_first_age", "max_first_age"}
        (needed if layout.spells or is_ranged else optional).insert(0, entry)
    (optional if pool_sexes else needed).insert(0, ["sex"])

    faults = []
    for roles in needed + optional:
        may_waive = roles in optional or roles == ["sex"]
        if has & set(roles) or (may_waive and any(role in layout.columns for role in roles)):
            continue
        role, header = _likeliest(roles, layout, table)
        names = " or ".join(name for name in roles[:2] if name in FIELDS)
        if header is not None:
            fault = f"There is no {names}, but there is {quote(header)}. If that is it, rename it "
            fault += f"or use {column_option(role, header)}."
            fault += f" If not, use {column_option(role, None)}." if roles in optional else ""
            faults.append(fault)
        elif roles in needed:
            remedy = f"Add it, or name your column by {column_option(role, 'HEADER')}."
            faults.append(f"There is no {names}. {remedy}{OTHER_WAYS.get(role, '')}")
        elif role in ASSUMED and (layout.name != BASTA or role == "sex"):
            layout.notes.append(ASSUMED[role])
    return faults


def _likeliest(roles: list[str], layout: Layout, table: Table) -> tuple[str, object]:
    """The unused column that is most like one of the fields. 'start' may hold ages or dates."""
    role, header = lookalike(roles, [table.headers[place] for place in layout.extras])
    if header is not None and role.endswith("_age"):
        cells = table.columns[table.headers.index(header)].dropna()[:20]
        if any(parse_date(cell).form in ("cell", "fixed", "ordered") for cell in cells):
            role = role.replace("_age", "_date")
    return role, header


def _note_unread(layout: Layout, table: Table) -> None:
    """Point to columns that would change the reading, if they are what they seem."""
    for roles, effect in [
        (["id"], "There is no id, so the animals are numbered from 1, and one entered twice would "
         "go unnoticed. If {} names them"),
        (["gone_by_age", "gone_by_date"], "{} is not read. If it is when an animal was first known "
         "to be gone"),
        (["age_error", *DOUBTS], "{} is not read, so ages count as exact. If it says how uncertain "
         "they are"),
    ]:  # fmt: skip
        if not {*layout.places, *layout.columns} & set(roles) and roles[0] in layout.wanted:
            role, header = _likeliest(roles, layout, table)
            if header is not None:
                remedy = column_option(role, header)
                layout.notes.append(f"{effect.format(quote(header))}, use {remedy}.")
