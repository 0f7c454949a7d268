"""Individual records as spans of observation, and the risk sets that the spans make."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from deadorgone.classical.checks import Floats, choice, column, first, number, warn
from deadorgone.errors import InputError, RecordsError

Missing = Literal["dead", "censored"]
FATES = ("dead", "alive", "missing", "dispersed")


@dataclass(frozen=True)
class FollowUp:
    """Animals at risk at ages in (entry, exit]. Those there from the start enter at −inf."""

    entry: Floats
    exit: Floats
    died: NDArray[np.bool_]
    start_age: float

    def counts(self, ages: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the numbers at risk, dying and censored at each of `ages`."""

        def before(events: Floats) -> Floats:
            return np.searchsorted(np.sort(events), ages, side="left").astype(float)

        def exactly_at(events: Floats) -> Floats:
            return np.searchsorted(np.sort(events), ages, side="right") - before(events)

        at_risk = before(self.entry) - before(self.exit)
        return at_risk, exactly_at(self.exit[self.died]), exactly_at(self.exit[~self.died])

    def first_gap(self) -> tuple[float, float] | None:
        """Return the first span of ages with nobody at risk and somebody still to enter."""
        order = np.argsort(self.entry)
        watched_until = np.maximum.accumulate(np.append(self.start_age, self.exit[order]))[:-1]
        i = first(self.entry[order] > watched_until)
        return None if i is None else (float(watched_until[i]), float(self.entry[order][i]))


def require_columns(records: pd.DataFrame, names: list[str]) -> None:
    if not isinstance(records, pd.DataFrame):
        raise RecordsError(
            f"records is a {type(records).__name__}; give the DataFrame from read_records."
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


def split(records: pd.DataFrame, by: list[str]) -> dict[tuple[object, ...], pd.DataFrame]:
    """Return the records of each group, in sorted order."""
    require_columns(records, by)
    for name in by:
        if (i := first(records[name].isna().to_numpy())) is not None:
            raise RecordsError(
                f"{name} is blank for {animal(records, i)}; fill it in or leave that record out."
            )
    return dict(iter(records.groupby(by, observed=True)))


def _ages_and_deaths(
    records: pd.DataFrame, missing: Missing | None
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    require_columns(records, ["first_age", "last_age", "fate"])
    try:
        entry, exit = (
            column(records[name], name, at=lambda i: animal(records, i))
            for name in ("first_age", "last_age")
        )
    except InputError as error:
        raise RecordsError(str(error)) from None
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
    if missing is not None:
        choice(missing, "missing", ("dead", "censored"))
    elif count := int((fate == "missing").sum()):
        raise InputError(
            f"The fate of {count} of these {len(records)} animals is 'missing', and this method "
            "cannot tell whether they died. Pass missing='dead' to count them as deaths, or "
            "missing='censored' to count them as alive when last seen. Try both: the gap shows "
            "what is at stake."
        )
    deaths = ["dead", "missing"] if missing == "dead" else ["dead"]
    return entry, exit, fate.isin(deaths).to_numpy()


def follow_up(
    records: pd.DataFrame, missing: Missing | None, start_age: float, deaths_at_start: bool = True
) -> FollowUp:
    """Check the records, and keep those that were at risk at some age from `start_age` on."""
    entry, exit, died = _ages_and_deaths(records, missing)
    start_age = number(start_age, "start_age")
    never_at_risk = (entry == exit) & (entry > start_age)
    if (i := first(never_at_risk & died)) is not None:
        warn(
            f"Left out {(never_at_risk & died).sum()} death(s) at the very age of entry (first: "
            f"{animal(records, i)}, age {exit[i]:g}), since the animal was never watched alive. "
            "If it was, give it an earlier first_age."
        )
    keep = ~never_at_risk & (exit >= start_age if deaths_at_start else exit > start_age)
    if not keep.any():
        raise InputError(
            f"No animal was watched alive from start_age {start_age:g} on; the greatest last_age "
            f"is {exit.max():g}. Check the ages, or lower start_age."
        )
    entry = np.where(entry <= start_age, -np.inf, entry)
    return FollowUp(entry[keep], exit[keep], died[keep], start_age)
