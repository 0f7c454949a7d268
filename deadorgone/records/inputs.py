"""Records or capture histories, whichever the user gave."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import pandas as pd

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records.captures import holds_captures, read_capture_table
from deadorgone.records.phrases import named, series
from deadorgone.records.read import read_table
from deadorgone.records.sources import Source
from deadorgone.records.steps import Reading

FOR_CAPTURES = ["surveys", "groups", "covariates"]
FOR_RECORDS = ["study_start", "study_end", "spells", "visit_interval", "exact_births"]
_BASTA_BOUNDS_USED = re.compile(r"The bounds on birth dates \(.*(?i:m(in|ax).?birth).*\) are used")


def read_for_fit(
    source: Source, *, pool_sexes: bool = False, needing_exact_ages: Sequence[str] = ()
) -> pd.DataFrame:
    """`read_records` or `read_captures`. A model that pools the sexes needs no sex column.

    The options `needing_exact_ages` could always be used on a BaSTA census, so its birth bounds
    are set aside for them, with a warning.
    """
    reading = read_either(source, pool_sexes=pool_sexes)
    records, new_notes = reading.records, list(reading.new_notes)
    notes = records.attrs.get("notes", [])
    if needing_exact_ages and (used := list(filter(_BASTA_BOUNDS_USED.match, notes))):
        unused = (
            "The bounds on birth dates are not used, since only exact ages can go with "
            f"{series(needing_exact_ages)}. The default model and sampler use the bounds."
        )
        records = records.drop(columns=["min_first_age", "max_first_age"], errors="ignore")
        records.attrs["notes"] = [*(note for note in notes if note not in used), unused]
        new_notes = [*(note for note in new_notes if note not in used), unused]
    for note in new_notes:
        warnings.warn(note, DataWarning, stacklevel=3)
    return records


def read_either(source: Source, *, pool_sexes: bool = False, **options: Any) -> Reading:
    """Read by the options of either reader, refusing those that this kind of table cannot use."""
    for_captures = {name: options.pop(name, None) for name in FOR_CAPTURES}
    place = {name: options.get(name) for name in ("sheet", "encoding", "columns")}
    if not any(for_captures.values()) and not holds_captures(source, **place):
        return read_table(source, pool_sexes=pool_sexes, **options)
    if stray := [
        named(name) for name in FOR_RECORDS if options.pop(name, None) not in (None, False)
    ]:
        raise RecordsError(
            f"These are capture histories, whose surveys say when animals were watched. Leave out "
            f"{series(stray)}."
        )
    return read_capture_table(source, **for_captures, **options)
