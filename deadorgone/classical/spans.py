"""Check individual records, and reduce each to an entry, an exit and whether it is a death."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from deadorgone.classical.checks import Floats, choice, column, first, number, warn
from deadorgone.errors import InputError, RecordsError

Missing = Literal["dead", "censored"]
Mask = NDArray[np.bool_]
FATES = ("dead", "alive", "missing", "dispersed")


class Spans(NamedTuple):
    """A span of observation for each row of `records`."""

    records: pd.DataFrame
    entry: Floats
    exit: Floats
    died: Mask
    start_age: float

    def take(self, rows: NDArray[np.intp]) -> Spans:
        own = self.entry[rows], self.exit[rows], self.died[rows]
        return Spans(self.records.iloc[rows], *own, self.start_age)


def require_columns(records: pd.DataFrame, names: list[str]) -> None:
    if not isinstance(records, pd.DataFrame):
        raise RecordsError(
            f"records is a {type(records).__name__}; give the DataFrame from read_records."
        )
    if "first_age" not in records and any(str(name).startswith("seen_") for name in records):
        raise RecordsError(
            "These are capture histories, in which a living animal can go unseen, and this method "
            "needs each animal's age at exit. deadorgone.fit takes capture histories."
        )
    if absent := [name for name in names if name not in records.columns]:
        raise RecordsError(
            f"The records have no column {absent[0]!r}; they have {list(records.columns)}. "
            "read_records gives a table the standard columns."
        )
    if records.empty:
        raise RecordsError("The records have no rows; check any filter that you applied.")


def animal(records: pd.DataFrame, i: int) -> str:
    return f"animal {records['id'].iloc[i]}" if "id" in records else f"row {records.index[i]}"


def spans_of(records: pd.DataFrame, missing: Missing | None, start_age: float) -> Spans:
    """Return the spans, with a warning of anything that had to be assumed."""
    start_age = number(start_age, "start_age")
    require_columns(records, ["first_age", "last_age", "fate"])
    try:
        entry, exit = (
            column(records[name], name, at=lambda i: animal(records, i))
            for name in ("first_age", "last_age")
        )
    except InputError as error:
        raise RecordsError(str(error)) from None
    entry, exit = _tied(records, [entry, exit], start_age)
    if (i := first(exit < entry)) is not None:
        raise RecordsError(
            f"For {animal(records, i)}, last_age {exit[i]:g} is before first_age {entry[i]:g}; "
            "correct one of them."
        )
    fate = records["fate"]
    if (i := first(~fate.isin(FATES).to_numpy())) is not None:
        raise RecordsError(
            f"For {animal(records, i)}, fate is {fate.iloc[i]!r}; use one of {', '.join(FATES)}."
        )
    lost = (fate == "missing").to_numpy(dtype=bool)
    died = (fate == "dead").to_numpy(dtype=bool)
    if "spell" in records and "id" in records:
        lost = lost & ~_seen_again(records, entry, exit, died)
    if missing is not None:
        choice(missing, "missing", ("dead", "censored"))
    elif lost.any():
        raise InputError(
            f"The fate of {lost.sum()} of these {len(records)} records is 'missing', and this "
            "method cannot tell whether they died. Pass missing='dead' to count them as deaths, or "
            "missing='censored' to count them as alive when last seen. Try both: the gap shows "
            "what is at stake."
        )
    if missing == "dead":
        died = died | lost
    if "gone_by_age" in records:
        entry, exit = _tied(records, [entry, _mid_window(records, exit, died)], start_age)
    _warn_of_uncertain_ages(records, entry)
    return Spans(records, entry, exit, died, start_age)


def _tied(records: pd.DataFrame, columns: list[Floats], start_age: float) -> list[Floats]:
    """Give one value to ages that differ only by rounding error, such as 0.1 + 0.2 and 0.3."""
    ages, places = np.unique(np.concatenate([*columns, [start_age]]), return_inverse=True)
    coarse = any(
        str(records[name].dtype).lower() == "float32" for name in ("first_age", "last_age")
    )
    rounding = (3e-7 if coarse else 1e-10) * ages + 1e-12 * min(ages[-1], 1)
    starts = np.flatnonzero(np.append(True, np.diff(ages) > rounding[1:]))
    for start, end in zip(starts, np.append(starts[1:], len(ages)), strict=True):
        if end - start > 1:
            tie = ages[start:end].tolist()
            ages[start:end] = (
                start_age if start_age in tie else min(tie, key=lambda x: len(repr(x)))
            )
    return np.split(ages[places[:-1]], len(columns))


def _seen_again(records: pd.DataFrame, entry: Floats, exit: Floats, died: Mask) -> Mask:
    """Mark the spells after which the animal was watched again, and so cannot have died."""
    names = [name for name in ("population", "id") if name in records]
    keys = [records[name].to_numpy() for name in names]
    who = pd.Series(entry).groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    order = np.lexsort((died, exit, entry, who))
    same = who[order[:-1]] == who[order[1:]]
    earlier, later = order[:-1][same], order[1:][same]
    if (i := first(died[earlier] | (entry[later] < exit[earlier]))) is not None:
        one, two = earlier[i], later[i]
        raise RecordsError(
            f"For {animal(records, one)}, a spell ends at age {exit[one]:g}, with the fate "
            f"{records['fate'].iloc[one]!r}, but another begins at {entry[two]:g}. Spells must not "
            "overlap, and only the last can end in death."
        )
    return np.isin(np.arange(len(records)), earlier)


def _optional_ages(records: pd.DataFrame, name: str, blank: Floats) -> Floats:
    if name not in records:
        return blank
    given = records[name].notna().to_numpy()
    cells = records[name][given]
    if cells.dtype.kind in "mM" or (numbers := pd.to_numeric(cells, errors="coerce")).isna().any():
        raise RecordsError(f"{name} must hold numbers or blanks; read_records names the bad rows.")
    ages = blank.copy()
    ages[given] = numbers
    return np.where(np.isclose(ages, blank, rtol=3e-7, atol=0), blank, ages)


def _mid_window(records: pd.DataFrame, exit: Floats, died: Mask) -> Floats:
    gone_by = _optional_ages(records, "gone_by_age", exit)
    if (i := first(gone_by < exit)) is not None:
        raise RecordsError(
            f"For {animal(records, i)}, gone_by_age {gone_by[i]:g} is before last_age {exit[i]:g}; "
            "correct one of them."
        )
    if not (vague := died & (gone_by > exit)).any():
        return exit
    warn(
        f"{vague.sum()} death(s) are known only to lie between last_age and gone_by_age. This "
        "method needs one age, so each is put half-way (at last_age if the window has no end), and "
        "its limits ignore that doubt. deadorgone.fit uses the whole window."
    )
    return np.where(vague & np.isfinite(gone_by), (exit + gone_by) / 2, exit)


def _warn_of_uncertain_ages(records: pd.DataFrame, entry: Floats) -> None:
    least, most = (_optional_ages(records, f"{end}_first_age", entry) for end in ("min", "max"))
    if (vague := least != most).any():
        warn(
            f"{vague.sum()} record(s) have an uncertain age, from min_first_age to max_first_age. "
            "This method takes their first_age and last_age as exact, and its limits ignore that "
            "doubt. deadorgone.fit allows for it."
        )
