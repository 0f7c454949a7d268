"""Capture histories as a model reads them: who is fitted, and between which surveys."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.model.fates import Mask, ages_of, snapped
from deadorgone.model.options import Model
from deadorgone.model.selection import (
    Selection,
    Stretches,
    recoding_notes,
    refuse_early_leavers,
    split_by,
)
from deadorgone.records.captures import sightings, survey_times


class Histories(NamedTuple):
    """Surveys count from 1. Survey 0 was never held: it stands for any time before the study."""

    times: Floats
    held: Mask
    seen: Mask  # a row for each animal
    found: Ints  # the survey of its first sighting
    entry: Ints  # of the sighting that its likelihood is conditioned on
    last: Ints  # the last at which it was surely alive and in the area
    earliest: Floats  # its birth lies between these two times
    latest: Floats

    def take(self, animals: Ints) -> Histories:
        """Return these animals' histories."""
        return Histories(self.times, self.held, *(column[animals] for column in self[2:]))  # type: ignore[arg-type]


def select_histories(captures: pd.DataFrame, model: Model) -> tuple[Selection, Histories]:
    """Split histories into the fitted and the left out, and give them the standard columns."""
    marks, times = sightings(captures), survey_times(captures)
    birth = captures["birth"].to_numpy(dtype=float)
    times = np.r_[np.fmin.reduce(birth, initial=times[0]) - 1, times]
    held = np.r_[False, ~np.isnan(marks).all(axis=0)]
    seen = np.column_stack([np.zeros(len(marks), dtype=bool), marks == 1])
    immigrant = captures["immigrant"].to_numpy(dtype=bool)

    sighted = seen.copy()
    marked = np.flatnonzero(model.marked_at_birth & ~immigrant & (birth < times[-1]))
    sighted[marked, np.searchsorted(times, birth[marked], side="right") - 1] = True
    found, last = sighted.argmax(axis=1), len(times) - 1 - sighted[:, ::-1].argmax(axis=1)
    earliest, latest = _birth_range(captures, times[found])
    youngest = snapped(np.maximum(times - latest[:, None], 0.0), model)
    old_enough = sighted & (youngest >= model.start_age)
    waited = np.round(times - times[found, None] - model.settling_time * immigrant[:, None], 9)
    counted = old_enough & (waited >= 0)
    entry = counted.argmax(axis=1)

    # An end that was recorded lies in the interval that closes at or after it.
    death, departure = (captures[end].to_numpy(dtype=float) for end in ("death", "departure"))
    final = np.flatnonzero(held).max(initial=0)
    ends = {"dead": death <= times[final], "dispersed": departure <= times[final]}
    ended = ends["dead"] | ends["dispersed"]
    last = np.where(
        ended, np.maximum(np.searchsorted(times, np.fmin(death, departure)) - 1, last), last
    )
    fate = np.select([*ends.values(), last >= final], [*ends, "alive"], "missing")

    def ages_at(surveys: Ints, born: Floats) -> Floats:
        return np.maximum(times[np.minimum(surveys, len(times) - 1)] - born, 0.0)

    nominal = np.where(np.isinf(earliest), latest, (earliest + latest) / 2)
    records = captures.assign(
        first_age=ages_at(entry, nominal),
        last_age=ages_at(last, nominal),
        gone_by_age=np.where(fate == "alive", np.nan, ages_at(last + 1, nominal)),
        min_first_age=np.where(earliest < latest, ages_at(entry, latest), np.nan),
        max_first_age=np.where(earliest < latest, ages_at(entry, earliest), np.nan),
        fate=fate,
        expert=pd.array([None] * len(captures), dtype="boolean"),
    )
    reasons = {
        "never seen": (~sighted.any(axis=1), "of animals that were never seen."),
        "not seen past the start age": (
            ~old_enough.any(axis=1),
            f"of animals not seen once they were surely past the start age, {model.start_age:g}.",
        ),
        "ends within the settling time": (
            ~counted.any(axis=1),
            f"of immigrants last seen within the settling time, {model.settling_time:g}.",
        ),
    }
    fitted, left_out, notes = split_by(records, reasons)
    kept = counted.any(axis=1)
    if late := int((kept & (np.fmin(death, departure) > times[final])).sum()):
        notes.append(
            f"The study ends at its last survey, {times[final]:g}, so {late:,} later "
            f"death{'s' * (late > 1)} or departure{'s' * (late > 1)} went unused."
        )
    refuse_early_leavers(fitted[fitted["fate"] == "dispersed"], model)
    rows = np.arange(len(fitted))
    stretches = Stretches(
        rows, rows, *(ages_of(fitted, a, model) for a in ("first_age", "last_age"))
    )
    own = (column[kept] for column in (seen[:, : final + 1], found, entry, last, earliest, latest))
    return (
        Selection(fitted, left_out, fitted, stretches, notes + recoding_notes(fitted, model), []),
        Histories(times[: final + 1], held[: final + 1], *own),
    )


def _birth_range(captures: pd.DataFrame, first_seen: Floats) -> tuple[Floats, Floats]:
    birth = captures["birth"].to_numpy(dtype=float)
    earliest, latest = (
        captures[bound].to_numpy(dtype=float) if bound in captures else birth
        for bound in ("earliest_birth", "latest_birth")
    )
    latest = np.where(np.isnan(birth), np.fmin(latest, first_seen), birth)
    earliest = np.where(np.isnan(birth), np.fmin(np.fmax(earliest, -np.inf), latest), birth)
    return earliest, latest
