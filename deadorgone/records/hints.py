"""Columns that a table lacks, and the headers that may be meant for them."""

from deadorgone.records.cells import Cells, header_key
from deadorgone.records.date_forms import parse_date
from deadorgone.records.headers import (
    BIRTH_BOUNDS,
    DATED,
    DOUBTS,
    FIELDS,
    column_option,
    lookalike,
)
from deadorgone.records.phrases import named, quote
from deadorgone.records.recognition import BASTA, BY_SIGHTING, Layout
from deadorgone.records.table import Table

ASSUMED = {
    "first_age": "There is no first_age or first_date: all animals count as seen from birth.",
    "immigrant": "There is no immigrant column: all animals count as born in the area.",
    "sex": "There is no sex column: every animal's sex counts as unknown.",
}
OTHER_WAYS = {
    "sex": f" To fit one curve to all, use {column_option('sex', None)} with "
    f"{named('pool_sexes')}.",
    "last_age": " A row per sighting needs id and date instead, as in "
    f"{column_option('date', 'Year')}, and capture histories go to read_captures.",
}


def absent_columns(layout: Layout, table: Table, pool_sexes: bool) -> list[str]:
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
        is_open = "death_date" in has or _has_death_dates(layout, table, has)
        needed = [
            ["death_date"] if is_open and "last_date" not in has else ["last_age", "last_date"]
        ]
        needed += [births] if is_open or has & DATED else []
        needed += [["id"]] if layout.spells else []
        if "death_date" in has or not is_open:
            (optional if is_open else needed).append(["fate", "dead"])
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
            if role == "first_age" and has & {"min_first_age", "max_first_age"}:
                remedy += " It is your best estimate within the bounds, from which last_age counts."
            faults.append(f"There is no {names}. {remedy}{OTHER_WAYS.get(role, '')}")
        elif role in ASSUMED and (layout.name != BASTA or role == "sex"):
            layout.notes.append(ASSUMED[role])
    return faults


def _has_death_dates(layout: Layout, table: Table, has: set[str]) -> bool:
    """Whether a table with no fate or end seems to date its deaths under another header."""
    header = lookalike(["death_date"], [table.headers[place] for place in layout.extras])[1]
    if header is None or has & {"fate", "last_age", "last_date"}:
        return False
    return any(form != "none" for form in _date_forms(table, header))


def _date_forms(table: Table, header: object) -> set[str]:
    values = Cells(table.columns[table.headers.index(header)]).values
    return {parse_date(value).form for value in values[:20]}


def _likeliest(roles: list[str], layout: Layout, table: Table) -> tuple[str, object]:
    """The unused column that is most like one of the fields. 'start' may hold ages or dates."""
    role, header = lookalike(roles, [table.headers[place] for place in layout.extras])
    is_age = header is not None and role.endswith("_age")
    if is_age and _date_forms(table, header) & {"cell", "fixed", "ordered", "partial"}:
        role = role.replace("_age", "_date") if role != "min_first_age" else "latest_birth_date"
    return role, header


def note_unread(layout: Layout, table: Table) -> None:
    """Point to columns that would change the reading, if they are what they seem."""
    spare = {header_key(table.headers[place]) for place in layout.extras}
    if "last_date" in layout.places and "deathdate" in spare:
        layout.notes.append("death_date is not read: every record ends at its last_date.")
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
