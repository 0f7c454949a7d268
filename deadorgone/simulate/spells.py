"""Add the covariates to the records, with a row for each spell if they change."""

from __future__ import annotations

import numpy as np
import pandas as pd

from deadorgone.simulate.covariates import as_columns
from deadorgone.simulate.design import Design


def with_covariates(design: Design, records: pd.DataFrame, seen: pd.DataFrame) -> pd.DataFrame:
    """Return the records with their covariates. The spells of an animal share its index."""
    if not design.covariates or records.empty:
        return records
    animal = np.repeat(np.arange(len(seen)), seen["path"].map(len))
    path = np.vstack([step for steps in seen["path"] for step in steps])
    if not design.changing:
        return records.assign(**as_columns(design.covariates, path[:, 1:]))

    # The path is in true ages, and the records may be in nominal ones.
    first, last = seen["first_age"].to_numpy(), records["last_age"].to_numpy()
    shift = records["first_age"].to_numpy() - first
    starts = path[:, 0] + shift[animal]
    ends = np.where(np.r_[np.diff(animal) == 0, False], np.roll(starts, -1), np.inf)
    rows = records.iloc[animal].assign(**as_columns(design.covariates, path[:, 1:]))
    # An exit window that opens just as the covariates change belongs to the new values.
    watched = (ends > rows["first_age"].to_numpy()) & (starts <= last[animal] + 1e-9)
    rows = rows.assign(
        first_age=np.clip(starts, rows["first_age"], rows["last_age"]),
        last_age=np.minimum(ends, rows["last_age"]),
    )[watched]
    goes_on = rows.index.duplicated(keep="last")
    rows["fate"] = rows["fate"].mask(goes_on, "alive")
    if "gone_by_age" in rows:
        rows["gone_by_age"] = rows["gone_by_age"].mask(goes_on)
    for name in rows.columns.intersection(["min_first_age", "max_first_age"]):
        rows[name] = rows[name].mask(rows.index.duplicated())
    rows.insert(len(records.columns), "spell", rows.groupby(level=0).cumcount() + 1)
    return rows
