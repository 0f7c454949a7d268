"""The recoding behind Figure 6 of Barthold et al. (2016)."""

from __future__ import annotations

import warnings

import pandas as pd

from deadorgone.errors import DataWarning
from deadorgone.model.fates import opinions_of
from deadorgone.records import read_records


def censor_flagged_immigrants(records: pd.DataFrame) -> pd.DataFrame:
    """Take the expert's word that the missing immigrants which they flagged left again.

    Those records become `dispersed`. Unless a model has ``secondary="all"``, it then counts
    them as alive when last seen, as Figure 6 of Barthold et al. (2016) does. A confirmed death
    stays a death, whatever its flag.

    Parameters
    ----------
    records
        Anything that `read_records` takes. It is not changed.

    Returns
    -------
    DataFrame
        The standard records, recoded. A `DataWarning` says so if there was nothing to recode.
    """
    records = read_records(records)
    moved_on = records["immigrant"] & (records["fate"] == "missing") & opinions_of(records)[0]
    if not moved_on.any():
        warnings.warn(
            "No missing immigrant is flagged in the expert column, so no record was recoded.",
            DataWarning,
            stacklevel=2,
        )
    return records.assign(fate=records["fate"].mask(moved_on, "dispersed"))
