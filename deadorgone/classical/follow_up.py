"""The risk sets that spans of observation make."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from deadorgone.classical.checks import Floats, first, warn
from deadorgone.classical.spans import Spans, animal
from deadorgone.errors import InputError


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


def follow_up(spans: Spans, deaths_at_start: bool = True) -> FollowUp:
    """Keep the spans in which an animal was at risk at some age from the start age on."""
    records, entry, exit, died, start_age = spans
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
