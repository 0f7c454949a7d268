"""The reader's steps, in their order."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records import frames, spells, windows
from deadorgone.records.births import read_age_errors
from deadorgone.records.dated import ages_from_dates
from deadorgone.records.events import gather_events
from deadorgone.records.extras import extra_columns
from deadorgone.records.fields import Fields, Values
from deadorgone.records.headers import known_headers
from deadorgone.records.histories import apply_dryad_rules, refuse_impossible
from deadorgone.records.layouts import find_layout
from deadorgone.records.options import Options
from deadorgone.records.phrases import count, named, quote, series
from deadorgone.records.problems import Problems
from deadorgone.records.recognition import DRYAD
from deadorgone.records.skipping import weigh_skipping
from deadorgone.records.sources import Source, open_table


@dataclass
class Reading:
    """The records, the source's row for each, and an account of how they were read."""

    records: pd.DataFrame
    rows: np.ndarray
    how: list[str]
    new_notes: list[str]

    @property
    def size(self) -> str:
        """'12 animals', or '12 animals in 30 spells'."""
        if "spell" not in self.records:
            return count(len(self.records), "animal")
        animals = count((self.records["spell"] == 1).sum(), "animal")
        return f"{animals} in {count(len(self.records), 'spell')}"


def read_with(source: Source, options: Options) -> Reading:
    """Read a table of animals, spells, events or sightings."""
    fields = _open(source, options)
    table, layout, problems = fields.table, fields.layout, fields.problems
    values = _with_defaults(fields.read(), len(table.rows))
    extras = extra_columns(table, layout)
    if "age_error" in values:
        read_age_errors(values, fields)
    animal = chosen = np.arange(len(table.rows))  # each row's animal, and each record's row
    if layout.name == DRYAD:
        apply_dryad_rules(values, fields)
    elif layout.is_long:
        animal, chosen = gather_events(values, extras, fields)
    elif layout.spells:
        animal = spells.animals_of(values)
    counted = np.zeros(len(animal), bool)
    counted[chosen] = True
    outside = _find_ages(values, fields, animal, counted)

    spoilt = np.bincount(animal, problems.bad)[animal] > 0
    lost = spoilt | values.get("undated_alive", False)  # cutting the living short biases as much
    weigh_skipping(values, fields, animal, counted & ~outside, lost)
    if options.skip_bad_rows:
        problems.follow(spoilt, "Another row of the animal is bad")
    index = source.index if isinstance(source, pd.DataFrame) and not layout.is_long else None
    doubts = []
    if index is not None and index.nlevels > 1 and (values["population"] == "all").all():
        doubts.append(frames.pooled_level(index, 0))
    problems.settle(table.source, options.skip_bad_rows, table.notes + doubts)
    chosen = chosen[~(spoilt | outside)[chosen]]
    if not len(chosen):
        raise RecordsError(_nobody(options))
    if layout.spells:
        spells.number_spells(values, animal, chosen)

    records = frames.build_frame(values, extras, fields, chosen)
    notes = table.notes + layout.notes + problems.notes + frames.shared_ids(records)
    if index is not None:
        notes += frames.keep_index(records, index[chosen])
    used = [f"{name} from {quote(table.headers[place])}" for name, place in layout.places.items()]
    how = [*table.how, f"the layout is {layout.name}", ", ".join(used)]
    how += ["ages come from dates, in years"] if "birth_date" in values else []
    how += [f"carried along: {series(map(quote, extras), limit=30)}"] if extras else []
    return Reading(records, table.rows[chosen], how, frames.add_notes(records, source, notes))


def _open(source: Source, options: Options) -> Fields:
    table = open_table(source, known_headers(options.headers), options.sheet, options.encoding)
    layout = find_layout(table, options)
    if not len(table.rows):
        raise RecordsError(f"{table.source} has headers but no records. Add a row for each animal.")
    if unused := [name for name in layout.codes if name not in layout.places]:
        raise RecordsError(
            f"Codes are given for {series(unused)}, but no such column is read. Name yours in "
            "columns (--column)."
        )
    if options.spells and layout.is_long:
        raise RecordsError(
            f"{table.source} has {layout.name}, not a row per spell with its first and last age. "
            f"Leave {named('spells')} out."
        )
    return Fields(table, layout, options, Problems(table.rows))


def _with_defaults(values: Values, size: int) -> Values:
    if "id" not in values:
        values["id"] = np.array([str(number + 1) for number in range(size)], dtype=object)
    defaults = {"population": "all", "sex": "unknown", "immigrant": "false", "expert": "unknown"}
    for name, default in defaults.items():
        values.setdefault(name, np.array([default], dtype=object).repeat(size))
    return values


def _find_ages(
    values: Values, fields: Fields, animal: np.ndarray, counted: np.ndarray
) -> np.ndarray:
    """Work out the ages and refuse what cannot be. Returns the rows outside the study."""
    outside = ages_from_dates(values, fields, counted)
    values.setdefault("first_age", np.zeros(len(animal)))
    refuse_impossible(values, fields, counted)
    with np.errstate(invalid="ignore"):  # what is still in question is infinite
        if "age_error" in values:
            windows.apply_age_errors(values, fields)
        firsts = counted
        if fields.layout.spells:
            earlier = spells.earlier_spells(values, animal)
            spells.check_spells(values, fields, animal, earlier)
            firsts = earlier < 0
        windows.settle_first_ages(values, fields, firsts)
        windows.settle_exits(values, fields, counted & ~outside)
    return outside


def _nobody(options: Options) -> str:
    if options.start is not None:
        return f"No animal is seen within the study. Correct {named('study_start')} or its end."
    if options.end is not None:
        return f"No animal is first seen by {named('study_end')}. Give a later one."
    return "No animal is left once the bad rows, and any animal never seen, are left out."
