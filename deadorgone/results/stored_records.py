"""Records as NetCDF variables, with nothing pickled and the user's own columns kept."""

from __future__ import annotations

import datetime
import json
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from deadorgone.records.captures import is_captures
from deadorgone.records.layouts import STANDARD

# JSON has no dates, so a cell that holds one is stored as {tag: text}. Order matters: a
# datetime is also a date.
_TAGGED: dict[str, tuple[Any, Any]] = {
    "datetime": (datetime.datetime, pd.Timestamp),
    "date": (datetime.date, datetime.date.fromisoformat),
    "time": (datetime.time, datetime.time.fromisoformat),
    "duration": (datetime.timedelta, pd.Timedelta),
}


def to_dataset(records: pd.DataFrame) -> xr.Dataset:
    """Store numbers as numbers, text as text, and any other column as JSON, a cell at a time."""
    variables = {}
    for place, (header, column) in enumerate(records.items()):
        attrs = {"header": _to_json(header), "pandas_type": str(column.dtype)}
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
            cells = column.to_numpy(dtype=float if column.dtype.kind == "f" else None)
            attrs["stored_as"] = "number"
        elif all(isinstance(cell, str) and cell.isprintable() for cell in column):
            cells, attrs["stored_as"] = column.to_numpy(dtype=object), "text"
        else:
            cells, attrs["stored_as"] = np.array(list(map(_to_json, column)), dtype=object), "json"
        if isinstance(column.dtype, pd.CategoricalDtype):
            attrs["categories"] = _to_json([list(column.cat.categories), column.cat.ordered])
        # A user's header may hold characters that a variable's name cannot.
        variables[header if header in STANDARD else f"extra_{place}"] = ("record", cells, attrs)
    notes = records.attrs.get("notes", [])
    return xr.Dataset(
        variables, attrs={"columns": json.dumps(list(variables)), "notes": json.dumps(notes)}
    )


def from_dataset(dataset: xr.Dataset) -> pd.DataFrame:
    """Return the records that `to_dataset` stored."""
    columns = {}
    for name in json.loads(dataset.attrs["columns"]):
        attrs, cells = dataset[name].attrs, dataset[name].to_numpy().tolist()
        if attrs["stored_as"] == "json":
            cells = list(map(_from_json, cells))
        dtype = attrs["pandas_type"]
        if "categories" in attrs:
            dtype = pd.CategoricalDtype(*_from_json(attrs["categories"]))
        header = _from_json(attrs["header"])
        columns[tuple(header) if isinstance(header, list) else header] = _typed(cells, dtype)
    records = pd.DataFrame(columns)
    records.attrs["notes"] = json.loads(dataset.attrs["notes"])
    return records


def index_dataset(index: pd.Index) -> xr.Dataset:
    """Store an index as a table, with a column for each level."""
    numbers: Any = list(range(index.nlevels)) if index.nlevels > 1 else 0
    dataset = to_dataset(index.to_frame(index=False, name=numbers))
    return dataset.assign_attrs(names=_to_json(list(index.names)))


def index_from(dataset: xr.Dataset) -> pd.Index:
    """Return the index that `index_dataset` stored."""
    levels, names = from_dataset(dataset), _from_json(dataset.attrs["names"])
    if len(names) > 1:
        return pd.MultiIndex.from_frame(levels, names=names)
    index = pd.Index(levels[0].array, name=names[0])
    plain = pd.RangeIndex(len(index), name=names[0])
    return plain if index.dtype == plain.dtype and index.equals(plain) else index


def from_format_1(records: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Rename a user's own columns whose names mean something that format 1 did not use."""
    taken = ("gone_by_age", "min_first_age", "max_first_age", "spell")
    clashes = [
        c for c in records if c in taken or (is_captures(records) and str(c).startswith("seen_"))
    ]
    notes = [
        f"The column {c!r}, which this fit did not use, is called 'given_{c}'." for c in clashes
    ]
    return records.rename(columns={c: f"given_{c}" for c in clashes}), notes


def _typed(cells: list[Any], dtype: Any) -> pd.Series:
    column = pd.Series(cells, dtype=object)
    if isinstance(dtype, str) and dtype == "str":  # the text of pandas 3, which 2 would misread
        return column.infer_objects()
    try:
        return column.astype(dtype)
    except (TypeError, ValueError, ImportError):  # a type from a library that is not installed
        return column


def _to_json(cell: object) -> str:
    return json.dumps(cell, default=_plain)


def _plain(cell: Any) -> Any:
    if cell is pd.NA or cell is pd.NaT:
        return None
    if isinstance(cell, np.number | np.bool_):
        return cell.item()
    for tag, (kind, _) in _TAGGED.items():
        if isinstance(cell, kind):
            return {f"${tag}": (pd.Timedelta(cell) if tag == "duration" else cell).isoformat()}
    return str(cell)


def _from_json(text: str) -> Any:
    def untagged(entry: dict[str, Any]) -> Any:
        for tag, (_, parse) in _TAGGED.items():
            if list(entry) == [f"${tag}"]:
                return parse(entry[f"${tag}"])
        return entry

    return json.loads(text, object_hook=untagged)
