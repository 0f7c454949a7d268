"""What kind of table this is, going by its headers and by whether its ids repeat."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.cells import NOT_KNOWN, Cells, code_key, header_key
from deadorgone.records.codes import MEANINGS, translate
from deadorgone.records.headers import (
    BASTA_HEADERS,
    BIRTH_BOUNDS,
    DATES,
    DOUBTS,
    DRYAD_HEADERS,
    DRYAD_OPTIONAL,
    EVENTS,
    OPTIONAL,
    STANDARD,
    key_for,
    lookalike,
)
from deadorgone.records.options import Options
from deadorgone.records.phrases import series
from deadorgone.records.table import Table

OURS, SPELLS = "a row per animal", "a row per spell"
BY_EVENT, BY_SIGHTING = "a row per event", "a row per sighting"
DRYAD, BASTA = "the Dryad lion file", "a BaSTA census file"

DIARY_WORDS = {"birth", "estimated_birth", "immigration", "seen"}
FLAGS = {"1": "dead", "true": "dead", "0": "alive", "false": "alive"}
AS_ONE_ROW = {"event": "fate", "age": "last_age", "date": "last_date"}


@dataclass
class Layout:
    """The position of each field's column, and of the columns that are only carried along."""

    name: str
    places: dict[str, int]
    extras: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    wanted: dict[str, str | None] = field(default_factory=dict)  # the header for each field
    columns: dict[str, str | None] = field(default_factory=dict)  # those that the user named
    codes: dict[str, dict[str, str]] = field(default_factory=dict)  # the user's
    usual_codes: dict[str, dict[str, str]] = field(default_factory=dict)  # the layout's
    spells: bool = False

    @property
    def is_long(self) -> bool:
        """Whether many rows make one record."""
        return self.name in (BY_EVENT, BY_SIGHTING)


def recognise(table: Table, options: Options) -> Layout:
    """The layout's name, with the header to look for under each field."""
    seen = _Glance(table, options)
    layout = Layout(OURS, {}, columns=dict(options.headers), codes=dict(options.meanings))
    shared = ["id", "population", "sex", "immigrant", "expert", "birth_date", "age_error"]
    has_events = bool(layout.columns.get("event")) or (seen.has("event") and not seen.has("fate"))
    if has_events and seen.is_diary():
        layout.name, roles = BY_EVENT, [*shared, *BIRTH_BOUNDS, *EVENTS]
    elif not has_events and seen.is_sightings():
        layout.name, roles = BY_SIGHTING, [*shared, *DOUBTS, *EVENTS, "first_age", "seen"]
        _rename(layout, {"fate": "event"})
        layout.wanted["event"] = "fate"
        layout.usual_codes["event"] = dict.fromkeys(["", "NA", "present"], "seen")
    else:
        roles = [*STANDARD, *OPTIONAL, *DATES, *DOUBTS]
        _one_row_each(layout, seen, has_events)
    layout.wanted = {role: key_for(role, seen.keys) for role in roles} | layout.wanted
    if stray := [role for role, own in layout.columns.items() if own and role not in layout.wanted]:
        raise RecordsError(
            f"This layout ({layout.name}) has no use for {series(stray)} in columns (--column). "
            "A table with a row per event or sighting repeats its ids, and takes event, and date "
            "or age; any other takes fate, and last_age or last_date."
        )
    layout.wanted |= layout.columns
    return layout


def _one_row_each(layout: Layout, seen: "_Glance", has_events: bool) -> None:
    keys, wanted = set(seen.keys), layout.wanted
    if "lastage" not in keys and keys >= set(DRYAD_HEADERS.values()):
        layout.name, layout.usual_codes = DRYAD, {"sex": {"x": "unknown"}}
        wanted |= DRYAD_HEADERS | {role: key for role, key in DRYAD_OPTIONAL.items() if key in keys}
    elif "fate" not in keys and keys >= {"birthdate", *BASTA_HEADERS.values()}:
        layout.name, layout.usual_codes = BASTA, {"fate": {"D": "dead", "C": "alive"}}
        wanted |= BASTA_HEADERS
    elif has_events:
        taken = {header_key(header) for header in layout.columns.values()}
        wanted |= {ours: key for key, ours in AS_ONE_ROW.items() if seen.cells(ours) is None}
        layout.wanted = wanted = {role: key for role, key in wanted.items() if key not in taken}
        _rename(layout, AS_ONE_ROW)
    is_event = header_key(layout.columns.get("fate", wanted.get("fate"))) == "event"
    if (has_events or is_event) and seen.are_flags() and "fate" not in layout.codes:
        layout.usual_codes["fate"] = FLAGS
        layout.notes.append(
            "The event column is the fate: 1 or true is dead, and 0 or false is alive. If not, say "
            'what they mean, as in codes={"fate": {1: "missing", 0: "alive"}} (--code '
            "fate:1=missing,0=alive)."
        )
    is_fateless = not seen.has("fate") and "fate" not in wanted
    is_endless = not (seen.has("last_date") or seen.has("last_age") or "last_date" in wanted)
    if not seen.has("last_age") and (is_fateless or is_endless):
        death = layout.columns.get("last_date") or ""
        if is_fateless and any(word in header_key(death) for word in ("death", "died", "dod")):
            _rename(layout, {"last_date": "death_date"})
        wanted["death_date"] = key_for("death_date", seen.keys)

    numbers = seen.cells("spell")
    numbered = numbers is not None and numbers.map(lambda v: code_key(v).isdigit(), bool).all()
    layout.spells = bool(seen.options.spells or numbered)
    if not numbered:
        wanted["spell"] = None
    if layout.spells:
        layout.name = SPELLS if layout.name == OURS else layout.name
        ends = ["first_age", "first_date", "last_age", "last_date"]
        if keys >= {"enter", "exit"} and not any(map(seen.has, ends)):
            wanted |= {"first_age": "enter", "last_age": "exit"}
            layout.notes.append("enter and exit are taken as ages since birth.")


def _rename(layout: Layout, names: dict[str, str]) -> None:
    """Let the user's columns and codes go by the name that either layout has for a field."""
    layout.columns = {names.get(role, role): own for role, own in layout.columns.items()}
    layout.codes = {names.get(role, role): own for role, own in layout.codes.items()}


@dataclass
class _Glance:
    """A look at the table before its layout is known."""

    table: Table
    options: Options

    def __post_init__(self) -> None:
        self.keys = [header_key(header) for header in self.table.headers]

    def has(self, role: str) -> bool:
        given = self.options.headers
        return bool(given[role]) if role in given else key_for(role, self.keys) in self.keys

    def cells(self, role: str) -> Cells | None:
        key = header_key(self.options.headers.get(role, role) or "")
        return Cells(self.table.columns[self.keys.index(key)]) if key and key in self.keys else None

    def ids_repeat(self, share: float) -> bool:
        """Whether more than this share of the rows have an id that another row has too."""
        ids, places = self.cells("id"), self.cells("population")
        if ids is None or not len(ids.index):
            return False
        pairs = pd.DataFrame({"id": ids.index, "place": 0 if places is None else places.index})
        return bool(np.mean(pairs.duplicated(keep=False)) > share)

    def are_flags(self) -> bool:
        events = self.cells("event")
        keys = set() if events is None else set(map(code_key, events.values)) - NOT_KNOWN
        return bool(keys) and keys <= set(FLAGS)

    def is_diary(self) -> bool:
        """In a survival table, as R's Surv takes it, the event column is only the fate."""
        if (events := self.cells("event")) is None:
            return True
        own = self.options.meanings.get("event", {})
        if DIARY_WORDS & set(translate(events, own, MEANINGS["event"])):
            return True
        enters = self.has("first_age") or lookalike(["first_age"], self.table.headers)[1]
        if self.options.spells or self.has("last_age") or (enters and self.are_flags()):
            return False
        return (self.has("date") or self.has("age")) and self.ids_repeat(0.5)

    def is_sightings(self) -> bool:
        ends = ["last_age", "last_date", "death_date"]
        return self.has("date") and not any(map(self.has, ends)) and self.ids_repeat(0)
