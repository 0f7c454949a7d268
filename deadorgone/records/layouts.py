"""Which of a table's columns holds what."""

from deadorgone.errors import RecordsError
from deadorgone.records.cells import header_key
from deadorgone.records.headers import (
    BIRTH_BOUNDS,
    DATED,
    DOUBTS,
    STANDARD,
    column_option,
)
from deadorgone.records.hints import absent_columns, note_unread
from deadorgone.records.options import Options
from deadorgone.records.phrases import option, quote, series
from deadorgone.records.recognition import BY_SIGHTING, DRYAD, Layout, recognise
from deadorgone.records.table import Table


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
    faults += absent_columns(layout, table, options.pool_sexes)
    if faults:
        found = series(map(quote, table.headers), limit=30)
        raise RecordsError(
            f"{table.source} lacks a header that is needed, or has one in doubt:\n- "
            + "\n- ".join(faults)
            + f"\nIts headers are {found or 'absent'}."
        )
    if not is_standard:
        note_unread(layout, table)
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
