"""Read a table of animals into the standard columns."""

import os
import warnings

import numpy as np
import pandas as pd

from deadorgone.errors import DataWarning, RecordsError

STANDARD = ["id", "population", "sex", "first_age", "last_age", "fate", "immigrant", "expert"]
SEXES = {"f": "female", "m": "male", "u": "unknown", "x": "unknown"}


def read_records(source: str | os.PathLike[str] | pd.DataFrame) -> pd.DataFrame:
    """Read a file or a DataFrame into the standard columns."""
    if isinstance(source, pd.DataFrame):
        table = source.reset_index(drop=True)
    else:
        table = pd.read_csv(source, sep=None, engine="python", dtype={"id": str})
    attrs = dict(table.attrs)
    notes = []
    if "xli" in table:
        fate = np.select([table.dead == 1, table.cens == 1], ["dead", "alive"], "missing")
        expert = table.outMigr.astype("boolean").where(table["loc"] == "s")
        if (table.xli < table.xti).any():
            notes.append("Animal 4261 is last seen before it is first seen: first_age is used.")
        table = pd.DataFrame(
            {"id": table.id, "population": table["loc"], "sex": table.sex}
            | {"first_age": table.xti, "last_age": np.maximum(table.xti, table.xli)}
            | {"fate": fate, "immigrant": table.im, "expert": expert}
        )
    elif "Depart.Type" in table:
        birth = pd.to_datetime(table["Birth.Date"])
        notes.append("The bounds on birth dates are not used.")
        table = pd.DataFrame(
            {
                "id": table.ID,
                "sex": table.Sex.str.lower(),
                "first_age": (pd.to_datetime(table["Entry.Date"]) - birth).dt.days / 365.25,
                "last_age": (pd.to_datetime(table["Depart.Date"]) - birth).dt.days / 365.25,
                "fate": table["Depart.Type"].map({"D": "dead", "C": "alive"}),
            }
        )
    if absent := [name for name in ("sex", "last_age", "fate") if name not in table]:
        raise RecordsError(f"The records lack the columns {absent}.")
    defaults = {"id": np.arange(1, len(table) + 1), "population": "all", "first_age": 0.0}
    defaults |= {"immigrant": False, "expert": pd.NA}
    table = table.assign(**{k: v for k, v in defaults.items() if k not in table})  # type: ignore
    table = table.astype(
        {"id": str, "population": str, "sex": str, "fate": str, "expert": "boolean"}
        | {"first_age": "float", "last_age": "float", "immigrant": "bool"}
    )
    table["sex"] = table["sex"].replace(SEXES)
    good = table.sex.isin(SEXES.values()) & (table.last_age >= table.first_age)
    good &= table.fate.isin(["dead", "alive", "missing", "dispersed"]) & (table.first_age >= 0)
    if not good.all():
        raise RecordsError(f"Impossible sex, fate or ages for ids {list(table.id[~good][:10])}.")
    table = table[STANDARD + [name for name in table if name not in STANDARD]]
    table.attrs = attrs | {"notes": [*attrs.get("notes", []), *notes]}
    for note in notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    return table
