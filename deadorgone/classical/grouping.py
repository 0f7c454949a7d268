"""The groups that `by=` names."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from deadorgone.classical.checks import first
from deadorgone.classical.spans import animal, require_columns
from deadorgone.errors import InputError, RecordsError

By = str | Sequence[Any] | pd.Series | NDArray[Any]


def split(records: pd.DataFrame, by: By) -> tuple[list[Any], dict[tuple, NDArray[np.intp]]]:
    """Return the names of the groupings, and the rows of each group, in sorted order."""
    keys = _keys(records, by)
    for name, labels in keys.items():
        if (i := first(labels.isna().to_numpy())) is not None:
            raise RecordsError(
                f"{name} is blank for {animal(records, i)}; fill it in or leave that record out."
            )
    rows = pd.Series(np.arange(len(records)))
    groups = rows.groupby(
        [labels.reset_index(drop=True) for labels in keys.values()], observed=True
    )
    return list(keys), {
        key if isinstance(key, tuple) else (key,): members.to_numpy() for key, members in groups
    }


def _keys(records: pd.DataFrame, by: By) -> dict[Any, pd.Series]:
    if isinstance(by, pd.Series):
        return {"group" if by.name is None else by.name: _aligned(records, by)}
    parts: list[Any] = list(by) if pd.api.types.is_list_like(by) else [by]
    if parts and all(isinstance(part, Hashable) for part in parts) and not callable(by):
        one_each = isinstance(by, list | tuple | np.ndarray | pd.Index | pd.Categorical)
        if one_each and len(parts) == len(records) and not set(parts) & set(records.columns):
            return {"group": pd.Series(by)}
        if all(isinstance(part, str) or part in records.columns for part in parts):
            names = list(dict.fromkeys(parts))
            require_columns(records, names)
            return {name: records[name] for name in names}
    raise InputError(
        f"by must be a column's name, a list of names, or a label for each of the {len(records)} "
        f"records, but it is {by!r:.60}. Put the groups in a column, and give its name."
    )


def _aligned(records: pd.DataFrame, labels: pd.Series) -> pd.Series:
    if labels.index.equals(records.index):
        return labels
    if labels.index.is_unique and records.index.isin(labels.index).all():
        return labels.reindex(records.index)
    raise InputError(
        "by is a Series whose index does not match that of the records, so animals could get each "
        "other's groups. Put the groups in a column, and give its name."
    )
