"""Which records a model fits, from what age it watches each, and what to tell the user."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.errors import ModelError
from deadorgone.model.fates import (
    Mask,
    age_errors,
    ages_of,
    gone_by,
    modelled_fates,
    past_alpha,
    snapped,
)
from deadorgone.model.options import Model


class Stretches(NamedTuple):
    """The times for which the animals were watched, in order of animal and then of age."""

    row: Ints  # in the fitted records
    animal: Ints
    entry: Floats
    last: Floats


class Selection(NamedTuple):
    """The rows that are fitted and those left out, with the reason in `left_out_because`."""

    fitted: pd.DataFrame
    left_out: pd.DataFrame
    animals: pd.DataFrame  # a row for each: its last spell, with the first age of its first
    stretches: Stretches
    notes: list[str]
    cautions: list[str]


def select_records(
    records: pd.DataFrame, model: Model, *, instant_deaths: bool = False
) -> Selection:
    """Split standard records into those that the model fits and those that it cannot.

    `instant_deaths` keeps the deaths at an animal's own first age, as fits in format 1 did.
    """
    first, last = ages_of(records, "first_age", model), ages_of(records, "last_age", model)
    animal = pd.factorize(records["id"])[0] if "spell" in records else np.arange(len(records))
    order = np.lexsort((last, first, animal))
    head = order[np.searchsorted(animal[order], animal)]  # the row of its animal's first spell
    least, most = (error[head] for error in age_errors(records))
    settled = first[head] + model.settling_time * records["immigrant"].to_numpy(dtype=bool)
    surely_past_start = snapped(model.start_age - least, model)
    entry = np.maximum.reduce([first, settled, surely_past_start])
    entry = np.where(np.isclose(entry, last, rtol=1e-9, atol=0), last, entry)

    gone, exact = gone_by(records, model), least == most
    instant = (last == entry) & (gone == last) & (not model.deaths_at_start)
    follows_on = np.zeros(len(records), dtype=bool)
    follows_on[order[1:]] = (np.diff(animal[order]) == 0) & (first[order[1:]] <= last[order[:-1]])
    unwatched = (records["fate"] == "dead").to_numpy() & ~follows_on & (not instant_deaths)
    early, start = last < np.minimum(entry, surely_past_start), f"{model.start_age:g}"
    keep_them = "To keep the losses, say by when each was gone: visit_interval (--visit-interval)."
    reasons = {
        "ends before the start age": (early & exact, f"ending before the start age, {start}."),
        "may end before the start age": (
            early,
            f"last seen before they were surely past the start age, {start}.",
        ),
        "ends within the settling time": (
            last < entry,
            f"of immigrants last seen within the settling time, {model.settling_time:g}.",
        ),
        "ends at the start age": (
            instant & exact & (last == surely_past_start),
            f"ending exactly at the start age, {start}: a death there makes the likelihood "
            f"unbounded. {keep_them}",
        ),
        "dead at its first age": (
            instant & unwatched,
            f"of animals dead at their own first age, which were never watched alive. {keep_them}",
        ),
    }
    fitted, left_out, notes = split_by(records, reasons)
    kept = ~np.any([mask for mask, _ in reasons.values()], axis=0)
    order = order[kept[order]]
    stretches = Stretches(
        (np.cumsum(kept) - 1)[order], pd.factorize(animal[order])[0], entry[order], last[order]
    )
    animals = _animals(fitted, stretches, least[order], most[order])
    refuse_early_leavers(animals, model)
    notes += recoding_notes(animals, model)
    straddling = early & exact & (gone > surely_past_start)
    return Selection(fitted, left_out, animals, stretches, notes, _cautions(straddling, model))


def split_by(
    records: pd.DataFrame, reasons: dict[str, tuple[Mask, str]]
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """Leave out each marked row for the first reason that marks it, and count each reason."""
    why = np.select([mask for mask, _ in reasons.values()], list(reasons), "")
    notes = [
        f"Left out {_records(why == reason)} {note}"
        for reason, (_, note) in reasons.items()
        if reason in why
    ]
    return records[why == ""], records[why != ""].assign(left_out_because=why[why != ""]), notes


def recoding_notes(animals: pd.DataFrame, model: Model) -> list[str]:
    """Say which fates and ages the model does not take as they are written."""
    given, modelled = animals["fate"].to_numpy(), modelled_fates(animals, model)
    notes = []
    if (censored := (given == "dispersed") & (modelled == "alive")).any():
        notes.append(
            f"Counted {_records(censored)} marked dispersed as alive when last seen, because the "
            "model has no way for them to leave (see dispersing_sex and secondary)."
        )
    for fate in ("dispersed", "dead"):
        if (recoded := (given == "missing") & (modelled == fate)).any():
            which = "flagged" if fate == "dispersed" else "not flagged"
            notes.append(
                f"Counted {_records(recoded)} of missing natives {which} by the expert as {fate} "
                f"(expert={model.expert!r})."
            )
    unbounded = np.isinf(age_errors(animals)[1]) & animals["immigrant"].to_numpy(dtype=bool)
    if unbounded.any():
        notes.append(
            f"Took the young to be commoner than the old, as among natives, in "
            f"{_records(unbounded)} of immigrants with no highest age."
        )
    return notes


def _animals(
    fitted: pd.DataFrame, stretches: Stretches, least: Floats, most: Floats
) -> pd.DataFrame:
    if "spell" not in fitted:
        return fitted
    begins = np.diff(stretches.animal, prepend=-1) > 0
    first = fitted["first_age"].to_numpy()[stretches.row[begins]]
    ages = {"first_age": first}
    for bound, error in (("min_first_age", least), ("max_first_age", most)):
        if bound in fitted:
            ages[bound] = np.where((least < most)[begins], first + error[begins], np.nan)
    return fitted.iloc[stretches.row[np.roll(begins, -1)]].assign(**ages)


def _cautions(straddling: Mask, model: Model) -> list[str]:
    if not straddling.any():
        return []
    return [
        f"The exit windows of {_records(straddling)} hold the start age, {model.start_age:g}. They "
        "are left out, so the survivors are credited with time in which no loss was counted, and "
        "early mortality comes out too low. Set start_age to 0, or to an age at which all were "
        "checked."
    ]


def refuse_early_leavers(animals: pd.DataFrame, model: Model) -> None:
    early = animals[(modelled_fates(animals, model) == "dispersed") & ~past_alpha(animals, model)]
    if len(early):
        listed = ", ".join(
            f"{animal!r} at {age:g}"
            for animal, age in zip(early["id"][:10], early["last_age"][:10], strict=True)
        )
        raise ModelError(
            f"min_dispersal_age is {model.min_dispersal_age:g}, but {_records(early['id'].notna())}"
            f" dispersed by that age (id {listed}{', …' if len(early) > 10 else ''}). Lower "
            f"min_dispersal_age to below {early['last_age'].min():g}, or correct these records."
        )


def _records(mask: Mask | pd.Series) -> str:
    count = int(mask.sum())
    return f"{count:,} record{'' if count == 1 else 's'}"
