"""From a row per event to a row per animal."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from deadorgone.records.cells import Cells
from deadorgone.records.codes import FATES
from deadorgone.records.fields import Fields, Values
from deadorgone.records.phrases import quote

ENDINGS = ["dead", "missing", "dispersed"]
RANK = {"estimated_birth": 0, "birth": 0, "immigration": 1, "seen": 2, "alive": 3}


def gather_events(
    values: Values, extras: dict[Any, pd.Series], fields: Fields
) -> tuple[np.ndarray, np.ndarray]:
    """Put each animal's history into ``values`` and ``extras``, on every one of its rows.

    Returns each row's animal, numbered as they first appear, and the position of each animal's
    last event, which stands for it from here on.
    """
    unit = "date" if "date" in values else "age"
    when, event = values.pop(unit), values.pop("event")
    if unit == "date":  # an undated "alive" sorts last, and stands for the study end
        undated = fields.blank("date") & (event != "alive")
        fields.problems.refuse(undated, "date is absent", "Give your best estimate of the day.")
    animal = pd.factorize(values["id"])[0]
    rank = pd.Series(event).map(RANK).fillna(4).to_numpy()  # orders the events of one day
    order = np.lexsort((rank, when, animal))
    last = order[np.append(np.diff(animal[order]) > 0, True)]
    is_last = np.zeros(len(animal), bool)
    is_last[last] = True

    def each(
        column: np.ndarray, how: Literal["any", "first", "min", "max", "nunique"]
    ) -> np.ndarray:
        return pd.Series(column).groupby(animal).transform(how).to_numpy(copy=True)

    # With a cell unread, complaints about the animal's history would only be noise.
    sound = ~each(fields.problems.bad | np.isinf(when), "any") & (values["id"] != "")

    def refuse(where: np.ndarray, what: str, remedy: str) -> None:
        fields.problems.refuse(where & sound, what, remedy, fields.cells["id"])

    for name, nothing in [("sex", "unknown"), ("population", ""), ("expert", "unknown")]:
        if name in values:
            known = np.where(values[name] == nothing, None, values[name])  # type: ignore
            what = f"An animal has more than one {name}"
            refuse(each(known, "nunique") > 1, what, "Make its rows agree, or correct the id.")
            values[name] = each(known, "first")
            values[name][pd.isna(values[name])] = nothing

    born = (event == "birth") | (event == "estimated_birth")
    first = each(np.where(event == "estimated_birth", np.nan, when), "min")
    if unit == "date":
        births = np.where(born, when, np.nan), values.get("birth_date", np.full(len(when), np.nan))
        birth = values["birth_date"] = each(np.fmin(*births), "min")
        remedy = "Give one, as a birth or estimated_birth event or in a birth_date column."
        refuse(is_last & np.isnan(birth), "An animal has no birth date", remedy)
        refuse(each(np.fmax(*births), "max") > birth, "An animal has two birth dates", remedy)
    else:
        refuse(born & (when != 0), "A birth is not at age 0", "Correct the age or the event.")

    arrives = event == "immigration"
    refuse(
        arrives & ((when > first) | each(event == "birth", "any")),
        "An animal immigrates after it was born or seen in the area",
        "Code a birth that nobody saw as estimated_birth, and a move within the area as seen.",
    )
    refuse(
        np.isin(event, ENDINGS) & ~is_last,
        "An animal has further events after it died, went missing or dispersed",
        "Correct the date or the id. If it came back, delete the earlier ending.",
    )
    refuse(
        is_last & ~np.isin(event, list(FATES)),
        "An animal's last event is not a fate",
        "Add a row that says dead, alive, missing or dispersed.",
    )
    immigrant = each(arrives | (values.get("immigrant") == "true"), "any")
    values["immigrant"] = np.where(immigrant, "true", "false")
    values["fate"] = event[last][animal]
    values[f"first_{unit}"], values[f"last_{unit}"] = first, when[last][animal]
    for name, column in extras.items():
        index = Cells(column).index  # -1 for a blank
        latest = each(np.where(index < 0, -1, np.argsort(order)), "max")
        extras[name] = column.take(np.where(latest < 0, last[animal], order[latest]))
        if (each(np.where(index < 0, np.nan, index), "nunique") > 1).any():
            fields.problems.notes.append(
                f"{quote(name)} varies between the rows of an animal. Only its value at the last "
                "event that has one is kept."
            )
    return animal, last
