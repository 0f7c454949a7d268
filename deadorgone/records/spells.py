"""Several rows for one animal, each a stretch of its life with its own covariates."""

import numpy as np
import pandas as pd

from deadorgone.records.fields import Fields, Values
from deadorgone.records.windows import AGE_BOUNDS, ROUNDING


def animals_of(values: Values) -> np.ndarray:
    """Each row's animal, numbered from 0."""
    pairs = pd.DataFrame({name: values[name] for name in ("population", "id")})
    return pairs.groupby(["population", "id"], sort=False).ngroup().to_numpy()


def earlier_spells(values: Values, animal: np.ndarray) -> np.ndarray:
    """The position of the spell before each one, or -1 for an animal's first."""
    ended = values["fate"] != "alive"
    order = np.lexsort((ended, values["last_age"], values["first_age"], animal))
    earlier = np.full(len(animal), -1)
    earlier[order[1:]] = np.where(np.diff(animal[order]) == 0, order[:-1], -1)
    return earlier


def check_spells(values: Values, fields: Fields, animal: np.ndarray, earlier: np.ndarray) -> None:
    """Refuse spells that cannot be one life, and give all of them the animal's constants."""
    problems = fields.problems
    sound = (np.bincount(animal, problems.bad)[animal] == 0) & (not problems.questions)

    def refuse(where: np.ndarray, what: str, remedy: str) -> None:
        problems.refuse(where & sound, what, remedy, fields.cells["id"])

    first, last, later = values["first_age"], values["last_age"], earlier >= 0
    followed = np.isin(np.arange(len(animal)), earlier)
    overlaps = later & (first < last[earlier] - ROUNDING)
    refuse(
        overlaps | np.isin(np.arange(len(animal)), earlier[overlaps]),
        "An animal's spells overlap",
        "Start each where the one before it ends, or later.",
    )
    refuse(
        followed & (values["fate"] != "alive"),
        "A spell ends dead, missing or dispersed, but is not the animal's last",
        "End all but the last as alive, or give another animal its own id.",
    )
    touching = later & ~overlaps & (first < last[earlier])
    values["first_age"] = np.where(touching, last[earlier], first)
    values["last_age"] = np.where(touching, np.maximum(last, values["first_age"]), last)

    for name, nothing in [("sex", "unknown"), ("expert", "unknown"), ("immigrant", "false")]:
        known = pd.Series(values[name]).mask(values[name] == nothing).groupby(animal)
        what, remedy = f"An animal has more than one {name}", "Make its spells agree."
        refuse(known.transform("nunique").to_numpy() > 1, what, remedy)
        shared = known.transform("first").to_numpy(object, na_value=nothing)
        if name != "expert":
            what = f"{name} is taken from the animal's other spells"
            problems.note(sound & (shared != values[name]) & ~problems.bad, what)
        values[name] = shared
    refuse(
        _movers(values, animal),
        "An animal has more than one population",
        "Make the place a covariate under another header, or give another animal its own id.",
    )
    if set(AGE_BOUNDS) & set(values):
        bounded = np.logical_or.reduce([values[n] >= 0 for n in AGE_BOUNDS if n in values])
        refuse(
            bounded & (np.bincount(animal, bounded & ~later)[animal] == 0),
            "A later spell has bounds on its age, and the animal's first has none",
            "Give them on the first: the later ages move with it.",
        )


def _movers(values: Values, animal: np.ndarray) -> np.ndarray:
    """Rows whose id goes on in another population. Ids that merely recur there are left alone."""
    name = pd.factorize(values["id"])[0]
    shared = pd.Series(animal).groupby(name).transform("nunique").to_numpy() > 1
    if "spell" in values:
        return shared & (pd.Series(values["spell"]).groupby(animal).transform("min").to_numpy() > 1)
    earlier = earlier_spells(values, name)
    follows = values["first_age"] >= values["last_age"][earlier] - ROUNDING
    follows &= values["fate"][earlier] == "alive"
    return shared & follows[shared & (earlier >= 0)].all()


def number_spells(values: Values, animal: np.ndarray, chosen: np.ndarray) -> None:
    """Number the chosen spells by age, with the bounds on an animal's age on its first."""
    keys = [values["fate"] != "alive", values["last_age"], values["first_age"], animal]
    order = chosen[np.lexsort([key[chosen] for key in keys])]
    values["spell"] = np.zeros(len(animal), np.int64)
    values["spell"][order] = pd.Series(order).groupby(animal[order]).cumcount() + 1
    if "min_first_age" in values:
        source = np.arange(len(animal))  # the study's start may have removed the bounded spell
        bounded = np.flatnonzero(~np.isnan(values["min_first_age"]))
        holder = np.full(len(animal), -1)
        holder[animal[bounded]] = bounded
        source = np.where(holder[animal] >= 0, holder[animal], source)
        delay = values["first_age"] - values["first_age"][source]
        for name in AGE_BOUNDS:
            values[name] = np.where(values["spell"] == 1, values[name][source] + delay, np.nan)


def whole_lives(records: pd.DataFrame) -> pd.DataFrame:
    """A row per animal: its last spell, entered as its first was."""
    if "spell" not in records:
        return records
    lives = records.reset_index(drop=True).groupby(["population", "id"], observed=True)
    names = [name for name in ("first_age", *AGE_BOUNDS) if name in records]
    entry = {name: lives[name].transform("min").to_numpy() for name in names}
    is_last = records["spell"].to_numpy() == lives["spell"].transform("max").to_numpy()
    return records.assign(**entry)[is_last]
