"""The standard table, and the notes that go with it."""

import copy
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.records.cells import Cells, as_text
from deadorgone.records.dates import day_as_text, day_as_year
from deadorgone.records.fields import Fields, Values
from deadorgone.records.headers import OPTIONAL, STANDARD
from deadorgone.records.phrases import quote, series


def build_frame(
    values: Values, extras: dict[Any, pd.Series], fields: Fields, chosen: np.ndarray
) -> pd.DataFrame:
    """The chosen rows under our columns, then the birth date if it was read, then the user's."""
    data: dict[Any, Any] = {name: values[name][chosen] for name in STANDARD}
    data["immigrant"] = data["immigrant"] == "true"
    data["expert"] = pd.arrays.BooleanArray(data["expert"] == "true", data["expert"] == "unknown")
    for name in OPTIONAL:
        if name in values and (name in fields.cells or not np.isnan(values[name][chosen]).all()):
            data[name] = values[name][chosen]
    if "min_first_age" in data or "max_first_age" in data:
        data |= {name: values[name][chosen] for name in OPTIONAL[1:3]}
    data = {name: data[name] for name in STANDARD + OPTIONAL if name in data}
    if "birth_date" in values and "birth_date" not in extras:
        days = values["birth_date"][chosen]
        data["birth_date"] = day_as_year(days) if fields.in_years else day_as_text(days)
    data |= {name: cells.take(chosen).reset_index(drop=True) for name, cells in extras.items()}
    return pd.DataFrame(data)


def keep_index(records: pd.DataFrame, index: pd.Index) -> list[str]:
    """Give the records the user's index. Returns a note if it has groups that are pooled."""
    # pandas cannot group or merge by a name that is both a level and a column.
    records.index = index.set_names([None if n in records.columns else n for n in index.names])
    for level in range(index.nlevels - 1):
        cells = Cells(pd.Series(index.get_level_values(level)))
        groups = pd.Series(cells.index).groupby(records["population"].to_numpy()).nunique()
        if groups.max() > 1 and (cells.map(as_text) != records["id"].to_numpy()).any():
            return [pooled_level(index, level)]
    return []


def pooled_level(index: pd.Index, level: int) -> str:
    names = index.get_level_values(level).unique()
    return (
        f"The index has a level with {series(map(quote, names), len(names), limit=4)}, which is "
        "not read as the population, so its groups are pooled. To fit them apart, use "
        f"frame.assign(population=frame.index.get_level_values({level}))."
    )


def add_notes(records: pd.DataFrame, source: object, notes: list[str]) -> list[str]:
    """Keep the source's attrs and notes, add ours, and return those that are new."""
    attrs = copy.deepcopy(source.attrs) if isinstance(source, pd.DataFrame) else {}
    old = attrs.get("notes", [])
    old = [str(note) for note in old] if isinstance(old, list | tuple) else [str(old)]
    new = [note for note in dict.fromkeys(notes) if note not in old]
    records.attrs = {**attrs, "notes": old + new}
    return new


def shared_ids(records: pd.DataFrame) -> list[str]:
    ids = records["id"][records["spell"].to_numpy() == 1] if "spell" in records else records["id"]
    if ids.is_unique:
        return []
    shared = ids[ids.duplicated().to_numpy()].unique()
    return [
        "Ids that occur in more than one population are taken as different animals: "
        f"{series(map(quote, shared), len(shared))}."
    ]
