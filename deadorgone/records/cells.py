"""A column as its distinct values, so that each is interpreted once however often it occurs."""

import datetime
import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
NOT_KNOWN = {"", "na", "n/a", "#n/a", "nan", "<na>", "null"}


class Cells:
    """The cells of a column: ``values[index[row]]`` is a row's, and "" stands for a blank."""

    def __init__(self, column: pd.Series) -> None:
        if column.dtype == np.float16:  # which an Index cannot hold
            column = pd.Series(column.to_numpy().astype(str).astype(float))
        try:
            self.index, distinct = pd.factorize(column)
        except (TypeError, OverflowError):  # cells such as lists, or huge integers
            self.index, distinct = pd.factorize(column.astype(str))
        distinct = _shortest_decimals(distinct)
        self.numbers = distinct.to_numpy(float) if distinct.dtype.kind in "iuf" else None
        self.values: list[Any] = [*distinct.tolist(), ""]  # a null has index -1

    def map(self, function: Callable[[Any], Any], dtype: type = object) -> np.ndarray:
        """The function's result for each row."""
        return self.spread([function(value) for value in self.values], dtype)

    def spread(self, results: list[Any], dtype: type = object) -> np.ndarray:
        """One result per row, from one per distinct value."""
        return np.array(results, dtype=dtype)[self.index]

    def text(self, row: int) -> str:
        return as_text(self.values[self.index[row]])


def _shortest_decimals(distinct: pd.Index) -> pd.Index:
    """A float32 0.1 as 0.1, and not as the 0.10000000149 that widening it gives."""
    if isinstance(distinct, pd.CategoricalIndex):
        distinct = distinct.astype(distinct.categories.dtype)
    dtype = getattr(distinct.dtype, "numpy_dtype", distinct.dtype)
    if dtype == np.float32:
        return pd.Index(distinct.to_numpy(np.float32).astype(str).astype(float))
    narrow = (np.float32, np.float16)
    if dtype.kind == "O" and set(narrow) & set(map(type, distinct.to_numpy())):
        wide = [float(str(value)) if isinstance(value, narrow) else value for value in distinct]
        return pd.Index(pd.Series(wide, dtype=object))
    return distinct


def as_text(cell: object) -> str:
    """A cell as its owner sees it: 7 rather than 7.0, and no space around it."""
    if isinstance(cell, str):
        text = cell.strip()
        if text.isascii():
            return text
        return unicodedata.normalize("NFC", text).strip(INVISIBLE + " \t\xa0").strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)


def folded(cell: object) -> str:
    """A cell's text in lower case, with full-width letters and odd spaces made plain."""
    text = as_text(cell)
    return (text if text.isascii() else unicodedata.normalize("NFKC", text)).casefold()


def header_key(cell: object) -> str:
    """What is left of a header without letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", folded(cell))


def code_key(cell: object) -> str:
    """What is left of a code without letter case, spacing and dots. 'F?' keeps its doubt."""
    text = folded(cell)
    if re.fullmatch(r"[-+]?[0-9]*[.,]?[0-9]+", text):
        return as_text(float(text.replace(",", ".")))
    return re.sub(r"[\s._]+|(?<=[a-z])-(?=[a-z])", "", text) or text
