"""What a table of capture histories holds, and what in it would mislead a fit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone.records.captures.evenness import uneven_detection
from deadorgone.records.captures.frame import first_and_last, sightings, survey_times, time_text
from deadorgone.records.phrases import count, named, quote, series

FEW_ANIMALS = 30
FEW_RESIGHTED = 10
STRAY_AGE_RATIO = 10  # times the length of the study


def capture_counts(captures: pd.DataFrame) -> pd.DataFrame:
    """Animals by population and sex, and the oldest age seen, which betrays a wrong birth."""
    times, seen = survey_times(captures), sightings(captures)
    number = (seen == 1).sum(axis=1)
    tally = captures[["population", "sex"]].reset_index(drop=True)
    columns = {
        "animals": 1,
        "never_seen": number == 0,
        "seen_once": number == 1,
        "seen_again": number > 1,
        "known_birth": captures["birth"].notna().to_numpy(),
        "dead": (captures["death"] <= times[-1]).to_numpy(),
        "left": (captures["departure"] <= times[-1]).to_numpy(),
        "oldest": first_and_last(times, seen)[1] - captures["birth"].to_numpy(),
    }
    how = dict.fromkeys(columns, "sum") | {"oldest": "max"}
    return tally.assign(**columns).groupby(["population", "sex"], as_index=False).agg(how)


def check_captures(
    captures: pd.DataFrame,
    *,
    min_dispersal_age: float | None = None,
    start_age: float = 0.0,
    dispersing_sex: str = "male",
    needs_ages: bool = True,
    detection_by_survey: bool = False,
    marked_at_birth: bool = False,
) -> list[str]:
    """List what in a table from `read_captures` would mislead a fit, as `check_records` does."""
    problems = []
    for name, group in captures.reset_index(drop=True).groupby("population", sort=False):
        where = "" if name == "all" else f"Population {quote(name)}: "
        ages = _ages(group, min_dispersal_age, start_age, dispersing_sex, needs_ages)
        uneven = uneven_detection(group, by_survey=detection_by_survey, needs_ages=needs_ages)
        found = [*_sightings(group), *ages, *uneven]
        found += _survivors_only(group) if marked_at_birth else []
        problems += [where + text if where else text[0].upper() + text[1:] for text in found]
    return problems


def _sightings(captures: pd.DataFrame) -> Iterator[str]:
    times, seen = survey_times(captures), sightings(captures)
    number = (seen == 1).sum(axis=1)
    if (size := (number > 0).sum()) < FEW_ANIMALS:
        yield (
            f"only {count(size, 'animal')} can be fitted, so the priors will shape the curves more "
            'than the data do. Keep to a hazard with few parameters ("gompertz" or "constant").'
        )
    elif (again := (number > 1).sum()) < FEW_RESIGHTED:
        yield (
            f"only {count(again, 'animal')} of {size:,} came to be seen twice, so an animal that "
            "was missed can hardly be told from one that was gone. Pool populations if you can."
        )
    if (~np.isnan(seen).all(axis=0)).sum() < 3:
        yield (
            "with fewer than three surveys, survival cannot be told from detection. Add a survey, "
            "or give detection a prior from another study."
        )
    if (empty := (seen == 0).all(axis=0)).any():
        yield (
            f"no animal was seen at {series(map(time_text, times[empty]))}. If no survey was held "
            "then, leave its column blank (a dot in ch), or detection will be understated."
        )


def _survivors_only(captures: pd.DataFrame) -> Iterator[str]:
    """Among animals marked at birth, some die unseen. If none did, the file has lost them."""
    times = survey_times(captures)
    birth = captures["birth"].where(~captures["immigrant"].astype(bool)).to_numpy(float)
    returned = first_and_last(times, sightings(captures))[1] > birth
    for marked, fewest, when in [
        (birth < times[-1], FEW_ANIMALS, "last survey"),
        (birth < times[0] - np.diff(times).mean(), FEW_RESIGHTED, "surveys began"),
    ]:
        if marked.sum() >= fewest and returned[marked].all():
            yield (
                f"all {marked.sum():,} natives known to be born before the {when} were seen later. "
                f"{named('marked_at_birth')} credits them with surviving from birth, so survival "
                "is too high unless the file also has every marked young that was never seen. Add "
                "those, or leave the option out."
            )
            return


def _ages(
    captures: pd.DataFrame,
    min_dispersal_age: float | None,
    start_age: float,
    dispersing_sex: str,
    needed: bool,
) -> Iterator[str]:
    times = survey_times(captures)
    first, last = first_and_last(times, sightings(captures))
    birth = captures["birth"].to_numpy()
    aged = ~np.isnan(birth)
    if "earliest_birth" in captures:
        aged |= captures["earliest_birth"].notna().to_numpy()
    if needed and not aged.any():
        yield (
            "no animal is of known age, so the data say little of how mortality or leaving changes "
            'with age. Add the births that you know, or use hazard "constant" with dispersing_sex '
            '"none", which estimates apparent survival.'
        )
    dead = (captures["death"] <= times[-1]).to_numpy()
    unaged = ~aged & ~np.isnan(first)
    if dead.sum() >= FEW_RESIGHTED and unaged.sum() >= FEW_ANIMALS and not (dead & unaged).any():
        yield (
            f"all {dead.sum():,} known deaths are of animals of known age, and none is of the "
            f"{unaged.sum():,} others. The model gives every death the same chance of being found. "
            "Add the other deaths, or compare with a fit that has no death column."
        )
    if (stray := first - birth > max(STRAY_AGE_RATIO * np.ptp(times), 100)).any():
        yield (
            f"the age at first sighting reaches {np.nanmax(first - birth):g}, for id "
            f"{series(map(quote, captures['id'][stray]))}. Give births on the scale of the "
            "surveys, and leave an unknown one blank."
        )
    ages = (last - birth)[~np.isnan(last - birth)]
    limits = {"start_age": start_age}
    if min_dispersal_age is not None and dispersing_sex != "none":
        limits["min_dispersal_age"] = min_dispersal_age
    for option, limit in limits.items():
        if len(ages) and ages.max() < limit:
            yield (
                f"no animal of known age is seen past {option}, {limit:g} (the oldest is "
                f"{ages.max():g}). Give it in the unit of the survey times."
            )
