"""What cannot be true of a life history, and the Dryad file's own rules."""

import numpy as np
import pandas as pd

from deadorgone.records.fields import Fields, Values
from deadorgone.records.headers import column_option
from deadorgone.records.phrases import option

DRYAD_SLIP = 0.05  # years by which a last sighting in the lion file may precede the first


def apply_dryad_rules(values: Values, fields: Fields) -> None:
    """Make a fate of the lion file's two flags, and mend its one slip."""
    dead, alive = values.pop("dead") == "true", values.pop("cens") == "true"
    if "fate" not in values:
        fields.problems.refuse(dead & alive, "dead and cens are both 1", "Set one of them to 0.")
        values["fate"] = np.select([dead, alive], ["dead", "alive"], "missing").astype(object)
    if "expert" in fields.cells and "population" in fields.cells:  # nobody gave opinions in Hwange
        hwange = fields.cells["population"].map(lambda name: name in ("h", "H"), bool)
        values["expert"][hwange & (values["expert"] == "false")] = "unknown"
    if "first_age" in values and "last_age" in values:
        first, last = values["first_age"], values["last_age"]
        slips = (last < first) & (first <= last + DRYAD_SLIP)
        for row in np.flatnonzero(slips)[:20]:
            who = f"Animal {fields.cells['id'].text(row)}" if "id" in fields.cells else "An animal"
            fields.problems.notes.append(
                f"{who} (row {fields.table.rows[row]}) is last seen at {last[row]:g}, before it "
                f"is first seen at {first[row]:g}. Its first age is taken as its last."
            )
            last[row] = first[row]


def refuse_impossible(values: Values, fields: Fields, counted: np.ndarray) -> None:
    """Mark the animals that lack a name, share one, or leave before they enter."""
    problems, cells = fields.problems, fields.cells
    first, last = values["first_age"], values["last_age"]
    problems.refuse(
        counted & np.isfinite(first) & (last >= 0) & (last < first),
        "An animal is last seen before it is first seen",
        "Correct the first or the last " + ("date." if "last_date" in values else "age."),
        fields.shown("last_age", "last_date", "death_date", "id"),
    )
    for name in ("id", "population"):
        remedy = f"Fill it in on every row, or do without it by {column_option(name, None)}."
        remedy = "Fill it in." if fields.layout.is_long or fields.layout.spells else remedy
        problems.refuse(values[name] == "", f"{name} is blank", remedy)
    named = counted & (values["id"] != "")
    if "id" in cells and not fields.layout.spells and not pd.Index(values["id"][named]).is_unique:
        twice = np.zeros(len(named), bool)
        pairs = pd.DataFrame({name: values[name][named] for name in ("population", "id")})
        twice[named] = pairs.duplicated(keep=False)
        remedy = "Keep one row for each animal, and give each animal its own id. If the rows are "
        remedy += f"stretches of one life, use {option('spells', True)}."
        problems.refuse(twice, "An id is used more than once", remedy, cells["id"])
