"""Read capture histories into the standard columns."""

import warnings
from typing import Any

import pandas as pd

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records.captures.layouts import Columns, find_layout, known_headers, note_unread
from deadorgone.records.captures.mark import Groups, Names, is_mark_file, table_from_mark
from deadorgone.records.captures.sheet import Sheet
from deadorgone.records.captures.times import SurveyList, check_order, read_surveys
from deadorgone.records.codes import Codes
from deadorgone.records.frames import add_notes, keep_index
from deadorgone.records.options import Options
from deadorgone.records.phrases import series
from deadorgone.records.sources import Source, open_table
from deadorgone.records.steps import Reading


def read_captures(
    source: Source,
    *,
    surveys: SurveyList | None = None,
    groups: Groups | None = None,
    covariates: Names | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    codes: Codes | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> pd.DataFrame:
    """Read capture histories, which say at which surveys each marked animal was seen.

    Parameters
    ----------
    source
        A DataFrame, or the path of a CSV, text, workbook or MARK .inp file. It has a column of
        0s and 1s for each survey (as in BaSTA), a column ``ch`` of histories such as ``0110``
        with an optional ``freq`` (as in RMark), or a row per sighting with ``id`` and ``date``.
    surveys
        The time of each survey: numbers in the unit of the ages, or dates. By default, the
        times in the headers, or 1, 2, 3, ... for ``ch``. A table of sightings needs them, and
        there a survey may be a calendar year, or a pair of its first and last day.
    groups
        For an .inp file, what each column of counts stands for: ``["male", "female"]``, or
        ``{"sex": ["male", "male"], "colony": ["good", "poor"]}``.
    covariates
        For an .inp file, the names of the numbers that follow the counts.
    sheet, columns, codes, date_order, decimal, encoding, skip_bad_rows
        As in `read_records`.

    Returns
    -------
    DataFrame
        A row per animal: ``id``, ``population``, ``sex``, ``immigrant``, the times of its
        ``birth``, ``death`` and ``departure`` (NaN if not known), a column ``seen_<time>`` for
        each survey (NaN if it was not held), and your other columns. Dates become years. A death
        at the time of a survey came before that survey. Whatever was assumed, changed or left
        out is in ``attrs["notes"]``, and is said in a `DataWarning`.

    Raises
    ------
    RecordsError
        Listing every problem, with its rows and its remedy.
    """
    reading = read_capture_table(
        source,
        surveys=surveys,
        groups=groups,
        covariates=covariates,
        sheet=sheet,
        columns=columns,
        codes=codes,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        skip_bad_rows=skip_bad_rows,
    )
    for note in reading.new_notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    return reading.records


def read_capture_table(
    source: Any,
    *,
    surveys: SurveyList | None = None,
    groups: Groups | None = None,
    covariates: Names | None = None,
    **shared: Any,
) -> Reading:
    """`read_captures`, with an account in place of its warnings."""
    options = Options(**shared)
    columns, encoding = options.headers, options.encoding
    listed = None if surveys is None else read_surveys(surveys, options.date_order)
    if listed is not None:
        check_order(listed)
    if is_mark_file(source):
        table = table_from_mark(source, groups, covariates, encoding)
    elif groups is not None or covariates is not None:
        raise RecordsError(
            "groups and covariates name the numbers in a MARK .inp file. Leave them out: any "
            "other table keeps its columns under their own headers."
        )
    else:
        table = open_table(source, known_headers(columns), options.sheet, encoding)
    layout = find_layout(table, columns)
    if not len(table.rows):
        raise RecordsError(f"{table.source} has no animals. Add a row for each.")
    if unused := [name for name in options.meanings if name not in layout.places]:
        raise RecordsError(
            f"Codes are given for {series(unused)}, but no such column is read. Name yours in "
            "columns (--column)."
        )

    reader = Sheet(table, layout, listed, options.date_order, options.decimal)
    records, chosen = reader.read(options.meanings, options.skip_bad_rows)
    notes = table.notes + note_unread(table, layout, columns) + reader.notes
    if isinstance(source, pd.DataFrame) and not {"date", "freq"} & set(layout.places):
        notes += keep_index(records, source.index[chosen])
    return Reading(records, table.rows[chosen], table.how, add_notes(records, source, notes))
