"""The textbook's example data."""

from __future__ import annotations

import json
from importlib import resources

import pandas as pd

from deadorgone.classical.checks import choice


def load_example(name: str) -> pd.DataFrame:
    """Return a data set from chapter 15 of Krebs (2014), *Ecological Methodology*.

    Parameters
    ----------
    name : str
        For life tables, "buffalo_females" and "buffalo_skulls" (Sinclair 1977), "thar" (Caughley
        1970) and "hares". For age composition, "fin_whales" (Ricker 1975). For daily survival,
        "cottontails" (Trent and Rongstad 1974), "doves" (Bart and Robson 1982) and "squirrels".
        For Kaplan-Meier and two-group tests, "quail" (Pollock et al. 1989) and "quail_autumns".

    Returns
    -------
    DataFrame
        Its `attrs` hold a `description` and the `source` to credit.
    """
    file = resources.files("deadorgone.classical") / "examples.json"
    examples = json.loads(file.read_text(encoding="utf-8"))
    choice(name, "name", list(examples))
    example = examples[name]
    table = pd.DataFrame(example["columns"])
    table.attrs = {"description": example["description"], "source": example["source"]}
    return table
