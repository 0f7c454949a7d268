"""The columns that the model does not use, carried along as their owner had them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.records.cells import Cells, as_text, header_key
from deadorgone.records.layouts import STANDARD, Layout
from deadorgone.records.table import Table

# No leading zeros, and few enough digits for a float: anything else is a label.
PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")


def extra_columns(table: Table, layout: Layout) -> dict[Any, pd.Series]:
    """The unused columns, each under a name that no other column has."""
    ours = {header_key(name) for name in STANDARD}
    taken = set(table.headers)
    extras: dict[Any, pd.Series] = {}
    for place in layout.extras:
        name = table.headers[place]
        if header_key(name) in ours or name in extras:
            stem = f"{name}_original" if header_key(name) in ours else name
            name, copy = stem, 1
            while name in taken:
                copy += 1
                name = f"{stem}_{copy}"
            taken.add(name)
        column = table.columns[place]
        extras[name] = _typed(column) if table.from_file else column
    return extras


def _typed(column: pd.Series) -> pd.Series:
    """A file's column as numbers if nothing is lost by that, and otherwise as text."""
    cells = Cells(column)
    texts = [as_text(value) for value in cells.values]
    given = {text: v for text, v in zip(texts, cells.values, strict=True) if text not in ("", "NA")}
    if given and all(isinstance(v, float) or PLAIN_NUMBER.fullmatch(t) for t, v in given.items()):
        numbers = {text: float(text) for text in given}
        if len(set(numbers.values())) == len(numbers):  # 1.1 and 1.10 are two labels
            floats = cells.spread([numbers.get(text, np.nan) for text in texts], float)
            whole = all(text.lstrip("-").isdigit() for text in given) and not np.isnan(floats).any()
            return pd.Series(floats.astype(np.int64) if whole else floats)
    return pd.Series(cells.spread([text or None for text in texts]))
