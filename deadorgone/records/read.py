"""Read a table of animals into the standard columns."""

import copy
import datetime
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records.codes import Codes, check_codes
from deadorgone.records.date_forms import ORDERS
from deadorgone.records.dates import read_study_end
from deadorgone.records.events import gather_events
from deadorgone.records.extras import extra_columns
from deadorgone.records.fields import Fields, Values
from deadorgone.records.histories import ages_from_dates, apply_dryad_rules, refuse_impossible
from deadorgone.records.layouts import BY_EVENT, DRYAD, STANDARD, find_layout, known_headers
from deadorgone.records.phrases import quote, series
from deadorgone.records.problems import Problems
from deadorgone.records.sources import Source, open_table


def read_records(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    codes: Codes | None = None,
    date_order: str | None = None,
    study_end: str | datetime.date | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> pd.DataFrame:
    """Read field records into the standard columns, one row per animal.

    Parameters
    ----------
    source
        A DataFrame, or the path of a CSV, text, xlsx, xls or ods file. The Dryad lion file,
        BaSTA census files and tables with a row per event are recognised by their headers.
    sheet
        The name of a workbook's sheet, needed if several hold records.
    columns
        Your header for each of our columns, as in ``{"fate": "Status"}``. ``None`` in place of
        a header says that the table has no such column.
    codes
        The meaning of your codes, as in ``{"fate": {"D": "dead"}}``. ``""`` is a blank cell.
    date_order
        ``"day-first"``, ``"month-first"`` or ``"year-first"``, needed if the dates fit several.
    study_end
        The last day of observation, as ``"2013-07-31"``. Living animals with no last date are
        followed to it, and later dates are cut there.
    decimal
        ``"."`` or ``","``, needed if the ages leave it open whether 1,234 is over a thousand.
    encoding
        A text file's encoding, if it is not UTF-8, UTF-16 or Windows-1252.
    skip_bad_rows
        Leave out and list the rows that cannot be used, instead of refusing the table.

    Returns
    -------
    DataFrame
        ``id``, ``population``, ``sex``, ``first_age``, ``last_age``, ``fate``, ``immigrant``
        and ``expert``, then your other columns. Ages from dates are in years. Whatever was
        assumed, changed or left out is in ``attrs["notes"]``, and is said in a `DataWarning`.

    Raises
    ------
    RecordsError
        Listing every problem, with its rows and its remedy.
    """
    reading = read_table(
        source,
        sheet=sheet,
        columns=columns,
        codes=codes,
        date_order=date_order,
        study_end=study_end,
        decimal=decimal,
        encoding=encoding,
        skip_bad_rows=skip_bad_rows,
    )
    for note in reading.new_notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    return reading.records


@dataclass
class Reading:
    """The records, the source's row for each, and an account of how they were read."""

    records: pd.DataFrame
    rows: np.ndarray
    how: list[str]
    new_notes: list[str]


def read_table(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    codes: Codes | None = None,
    date_order: str | None = None,
    study_end: str | datetime.date | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> Reading:
    """`read_records`, with an account in place of its warnings."""
    columns, codes = {} if columns is None else columns, {} if codes is None else codes
    _check_options(columns, codes, date_order, decimal)
    end = None if study_end is None else read_study_end(study_end)
    table = open_table(source, known_headers(columns), sheet, encoding)
    layout = find_layout(table, columns)
    if not len(table.rows):
        raise RecordsError(f"{table.source} has headers but no records. Add a row for each animal.")
    if unused := [name for name in check_codes(codes) if name not in layout.places]:
        raise RecordsError(
            f"Codes are given for {series(unused)}, but no such column is read. Name yours in "
            "columns (--column)."
        )

    problems = Problems(table.rows)
    fields = Fields(table, layout, check_codes(codes), problems)
    values = _with_defaults(fields.read(date_order, decimal), len(table.rows))
    extras = extra_columns(table, layout)
    animal = chosen = np.arange(len(table.rows))  # each row's animal, and each animal's row
    if layout.name == DRYAD:
        apply_dryad_rules(values, fields)
    elif layout.name == BY_EVENT:
        animal, chosen = gather_events(values, extras, fields)
    counted = np.zeros(len(animal), bool)
    counted[chosen] = True
    late = ages_from_dates(values, fields, end, counted)
    values.setdefault("first_age", np.zeros(len(animal)))
    refuse_impossible(values, fields, counted)

    spoilt = np.bincount(animal, problems.bad)[animal] > 0
    if skip_bad_rows:
        problems.refuse(spoilt & ~problems.bad, "Another row of the animal is bad", "Correct that.")
    problems.settle(table.source, skip_bad_rows, table.notes)
    chosen = chosen[~(spoilt | late)[chosen]]
    if not len(chosen):
        raise RecordsError("No animal is first seen by the study end. Give a later one.")

    records = _frame(values, extras, chosen)
    attrs = copy.deepcopy(source.attrs) if isinstance(source, pd.DataFrame) else {}
    old = attrs.get("notes", [])
    old = [str(note) for note in old] if isinstance(old, list | tuple) else [str(old)]
    notes = table.notes + layout.notes + problems.notes + _shared_ids(records)
    new = [note for note in dict.fromkeys(notes) if note not in old]
    records.attrs = {**attrs, "notes": old + new}

    how = [*table.how, f"the layout is {layout.name}"]
    used = [f"{name} from {quote(table.headers[place])}" for name, place in layout.places.items()]
    how.append(", ".join(used))
    how += ["ages come from dates, in years"] if "birth_date" in values else []
    how += [f"carried along: {series(map(quote, extras), limit=30)}"] if extras else []
    return Reading(records, table.rows[chosen], how, new)


def _check_options(columns: object, codes: object, order: object, decimal: object) -> None:
    for name, mapping in [("columns", columns), ("codes", codes)]:
        if not isinstance(mapping, Mapping):
            raise RecordsError(f"{name} is {quote(mapping)}. Give a dict, keyed by our columns.")
    if order not in (None, *ORDERS):
        raise RecordsError(f"The date order is {quote(order)}. Use one of {', '.join(ORDERS)}.")
    if decimal not in (None, ".", ","):
        raise RecordsError(f"The decimal mark is {quote(decimal)}. Use '.' or ','.")


def _with_defaults(values: Values, size: int) -> Values:
    if "id" not in values:
        values["id"] = np.array([str(number + 1) for number in range(size)], dtype=object)
    defaults = {"population": "all", "sex": "unknown", "immigrant": "false", "expert": "unknown"}
    for name, default in defaults.items():
        values.setdefault(name, np.array([default], dtype=object).repeat(size))
    return values


def _frame(values: Values, extras: dict[Any, pd.Series], chosen: np.ndarray) -> pd.DataFrame:
    data: dict[Any, Any] = {name: values[name][chosen] for name in STANDARD}
    data["immigrant"] = data["immigrant"] == "true"
    data["expert"] = pd.arrays.BooleanArray(data["expert"] == "true", data["expert"] == "unknown")
    data |= {name: cells.take(chosen).reset_index(drop=True) for name, cells in extras.items()}
    return pd.DataFrame(data)


def _shared_ids(records: pd.DataFrame) -> list[str]:
    if records["id"].is_unique:
        return []
    shared = records["id"][records["id"].duplicated()].unique()
    return [
        "Ids that occur in more than one population are taken as different animals: "
        f"{series(map(quote, shared), len(shared))}."
    ]
