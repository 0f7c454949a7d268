"""A long table of dated sightings: who was last seen when, and the visit that found it gone."""

import numpy as np
import pandas as pd

from deadorgone.records.dates import DAYS_PER_YEAR
from deadorgone.records.fields import Fields, Values
from deadorgone.records.phrases import count, option
from deadorgone.records.recognition import BY_SIGHTING

ENDINGS = ["dead", "missing", "dispersed"]
EARLY_VISIT = 0.75  # of the interval: visits keep no exact rhythm
FEW_MISSES = 10
MOST_MISSED = 0.25  # of the visits between an animal's first and last sightings


def events_of_sightings(values: Values, fields: Fields, animal: np.ndarray) -> None:
    """Give each row an event, and each animal that has only an age its birth date."""
    event = values.get("event", np.full(len(animal), "seen", object))
    ends = np.isin(event, ENDINGS)
    # A fate on all of an animal's rows belongs to the animal, and its rows are sightings.
    if (np.bincount(animal, ends) > 1).any() and (
        pd.Series(event).groupby(animal).nunique() == 1
    ).all():
        values["own_fate"], event = event, np.where(event == "", "", "seen").astype(object)
    elif not (event == "missing").any():
        event = np.where(event == "alive", "seen", event)
    if "seen" in values:
        event = np.where(
            (values.pop("seen") == "false") & ~np.isin(event, ENDINGS), "absent", event
        )
    values["event"] = event

    date = pd.Series(np.where(event == "absent", np.nan, values["date"]))
    for name, day in [("first_age", date.groupby(animal).transform("min")), ("age", date)]:
        if name in values:
            with np.errstate(invalid="ignore"):
                born = day - values.pop(name) * DAYS_PER_YEAR
            born = born.iloc[np.argsort(date.to_numpy(), kind="stable")]
            born = born.groupby(animal[born.index]).transform("first").sort_index()
            for end in ("birth_date", "birth_date_to"):
                given = values.get(end, np.full(len(animal), np.nan))
                has_one = np.bincount(animal, ~np.isnan(given))[animal] > 0
                values[end] = np.where(has_one, given, born)


def end_by_visits(
    values: Values,
    fields: Fields,
    animal: np.ndarray,
    event: np.ndarray,
    days: np.ndarray,
    counted: np.ndarray,
) -> None:
    """Give a fate and the next visit to each animal whose last row is only a sighting."""
    interval, fate = fields.options.visit_interval, values["fate"]
    last, next_visit = values["last_date_to"], np.full(len(animal), np.nan)
    wait = 0 if interval is None else EARLY_VISIT * interval * DAYS_PER_YEAR
    is_visit = np.isfinite(days) & ~np.isin(event, ENDINGS)
    number = np.full(len(animal), np.nan)
    for own in pd.Series(animal).groupby(values["population"]).indices.values():
        visits = np.unique(days[own][is_visit[own]])
        after = np.searchsorted(visits, last[own] + wait, side="right")
        next_visit[own] = np.append(visits, np.nan)[after]
        number[own] = np.searchsorted(visits, days[own])
    seen = is_visit & (event != "absent")
    ticks = number if interval is None else days / (interval * DAYS_PER_YEAR)
    _report_misses(fields, animal[seen], ticks[seen])

    is_open = ~np.isin(fate, [*ENDINGS, "alive"])
    vanished = is_open & ~np.isnan(next_visit)
    derived = np.where(vanished, "missing", "alive").astype(object)
    own_fate = values.pop("own_fate", derived)
    values["fate"] = np.where(is_open, np.where(own_fate == "seen", derived, own_fate), fate)
    windowed = vanished & (values["fate"] != "alive") & (interval is None)
    gone = np.where(windowed, next_visit, np.nan)
    if fields.layout.name == BY_SIGHTING:  # such a row dates the finding, not the death
        found = np.isin(fate, ENDINGS) & (values["last_seen"] <= last)
        gone = np.where(found, last, gone)
        for end in ("", "_to"):
            values[f"last_date{end}"] = np.where(
                found, values[f"last_seen{end}"], values[f"last_date{end}"]
            )
        what = "A fate is taken to fall between the animal's last sighting and the row's date"
        fields.problems.note(found & counted, what)
    elif interval is not None:  # a dated ending needs no window
        gone = np.where(np.isin(fate, ENDINGS), last, gone)
    values["gone_by_date"], values["gone_by_date_to"] = gone, gone.copy()

    fates = values["fate"][is_open & counted]
    fields.problems.notes.append(
        "Each date in a population is taken as a visit to all its animals. Going by their last "
        f"sightings, {count((fates == 'alive').sum(), 'animal')} stayed alive to the end and "
        f"{(fates != 'alive').sum():,} had gone by the next visit."
    )
    never = fields.cells["id"]
    what = "Left out, being never seen"
    fields.problems.note(np.bincount(animal, event != "absent")[animal] == 0, what, never)


def _report_misses(fields: Fields, animal: np.ndarray, ticks: np.ndarray) -> None:
    """The model takes absence for an ending, so say how often an absent animal came back."""
    order = np.lexsort((ticks, animal))
    steps = np.rint(np.diff(ticks[order])[np.diff(animal[order]) == 0])
    missed, visits = int(np.maximum(steps - 1, 0).sum()), int(steps.sum())
    if not missed:
        return
    message = (
        f"Animals went unseen at {missed:,} of {count(visits, 'visit')} ({missed / visits:.0%}) "
        "and were seen again, yet the model takes one that is not seen to be gone. If a visit "
        "spans several days, give the time between visits in years, as in "
        f"{option('visit_interval', 1)}. If animals are overlooked, use read_captures (--surveys)."
    )
    is_grave = missed >= FEW_MISSES and missed > MOST_MISSED * visits
    (fields.problems.questions if is_grave else fields.problems.notes).append(message)
