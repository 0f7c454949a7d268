"""The columns that the model does not use, carried along as their owner had them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from deadorgone.records.cells import Cells, as_text, header_key
from deadorgone.records.headers import DOUBTS, OPTIONAL, STANDARD, SYNONYMS
from deadorgone.records.recognition import Layout
from deadorgone.records.table import Table

# No leading zeros, and few enough digits for a float: anything else is a label.
PLAIN_NUMBER = re.compile(r"[-+]?((0|[1-9][0-9]{0,14})(\.[0-9]+)?|\.[0-9]+)([eE][-+][0-9]{1,3})?")
BLANKS = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL"}
DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]+")
THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
# A second reading would take a column under one of these names for ours.
RESERVED = re.compile(
    "|".join(
        [header_key(name) for name in [*STANDARD, *OPTIONAL, *DOUBTS, "gone_by_date"]]
        + [SYNONYMS[name] for name in DOUBTS if name in SYNONYMS]
    )
)


def extra_columns(table: Table, layout: Layout) -> dict[Any, pd.Series]:
    """The unused columns, each under a name that no other column has."""
    taken = set(table.headers)
    extras: dict[Any, pd.Series] = {}
    for place in layout.extras:
        name = table.headers[place]
        is_ours = RESERVED.fullmatch(header_key(name))
        if is_ours or name in extras:
            stem = f"{name}_original" if is_ours else name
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
    given = {text: v for text, v in zip(texts, cells.values, strict=True) if text not in BLANKS}
    plain = {text: text for text in given}
    commas = [text for text in given if DECIMAL_COMMA.fullmatch(text)]
    if not all(map(THOUSANDS.fullmatch, commas)) and not any("." in text for text in given):
        plain |= {text: text.replace(",", ".") for text in commas}
    if given and all(
        isinstance(v, float) or PLAIN_NUMBER.fullmatch(plain[t]) for t, v in given.items()
    ):
        numbers = {text: float(plain[text]) for text in given}
        spellings = {re.sub(r"\.0+$", "", text) for text in plain.values()}
        if len(set(numbers.values())) == len(spellings):  # 1.1 and 1.10 are two labels
            floats = cells.spread([numbers.get(text, np.nan) for text in texts], float)
            whole = all(text.lstrip("-").isdigit() for text in given) and not np.isnan(floats).any()
            return pd.Series(floats.astype(np.int64) if whole else floats)
    truths = cells.spread([text.lower() for text in texts])
    if given and np.isin(truths, ["true", "false"]).all():
        return pd.Series(truths == "true")
    return pd.Series(cells.spread([text or None for text in texts]))
