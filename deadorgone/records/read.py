"""Read a table of animals into the standard columns."""

import datetime
import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd

from deadorgone.errors import DataWarning
from deadorgone.records.codes import Codes
from deadorgone.records.options import Options
from deadorgone.records.sources import Source
from deadorgone.records.steps import Reading, read_with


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
    spells: bool = False,
    visit_interval: float | None = None,
    study_start: str | datetime.date | None = None,
    exact_births: bool = False,
) -> pd.DataFrame:
    """Read field records into the standard columns, one row per animal or spell.

    Parameters
    ----------
    source
        A DataFrame, or the path of a CSV, text, xlsx, xls, ods, rds or RData file. The Dryad
        lion file, BaSTA census files and tables with a row per event or per sighting are
        recognised by their headers.
    sheet
        The name of a workbook's sheet or of an R data frame, needed if several hold records.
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
        Leave out and list the rows that cannot be used, instead of refusing the table. It
        is still refused if they hold nearly all of one fate or sex.
    spells
        An animal may have several rows, each a stretch of its life with its own covariates.
        All but its last end ``alive``.
    visit_interval
        The time between visits, in the unit of the ages. A record that ended, and has no
        ``gone_by_age``, did so within this time of its last age. Use 1 for ages in whole years.
    study_start
        The first day of observation. An animal first seen earlier enters on that day.
    exact_births
        Take each birth date or first age as exact, whatever bounds or errors the table gives.

    Returns
    -------
    DataFrame
        ``id``, ``population``, ``sex``, ``first_age``, ``last_age``, ``fate``, ``immigrant``
        and ``expert``; where they apply, ``gone_by_age``, ``min_first_age``, ``max_first_age``,
        ``spell`` and ``birth_date``; then your other columns. A DataFrame keeps its index. Ages
        from dates are in years. Whatever was assumed, changed or left out is in
        ``attrs["notes"]``, and is said in a `DataWarning`.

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
        spells=spells,
        visit_interval=visit_interval,
        study_start=study_start,
        exact_births=exact_births,
    )
    for note in reading.new_notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    return reading.records


def read_table(source: Source, **options: Any) -> Reading:
    """`read_records`, with an account in place of its warnings."""
    return read_with(source, Options(**options))
