"""Signs that records which look exact were really noted only now and then."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.dates import DAYS_PER_YEAR, YEARS_AS_WINDOWS
from deadorgone.records.periods import birth_days
from deadorgone.records.phrases import count, option

ENOUGH = 10  # records that ended: fewer may look coarse by chance
OLDEST_IN_YEARS = 125  # whole numbers beyond this are days or months, and fine enough
VISIT_GAP = 14  # days without an exit that part one visit from the next
EXITS_PER_VISIT = 3
BUSY_SHARE = 0.2  # of the study: visits take up less, and a season of deaths more


def coarse_ages(records: pd.DataFrame) -> Iterator[str]:
    """Say if the exits that count as exact are all whole ages, or fall on a few dates."""
    exact = records["fate"].to_numpy() != "alive"
    if "gone_by_age" in records:
        exact &= records["gone_by_age"].isna().to_numpy()
    ages = records["last_age"].to_numpy(float)[exact]
    if len(ages) < ENOUGH:
        return
    effect = "Taking a last sighting for the end makes lives too short."
    # From dates, a birthday is up to a day away from a whole number of 365.25 days.
    if (abs(ages - ages.round()) < 0.003).all() and 0 < ages.max() <= OLDEST_IN_YEARS:
        if "birth_date" in records and pd.api.types.is_numeric_dtype(records["birth_date"]):
            yield (
                f"the last ages of all {len(ages):,} records that ended are whole numbers, being "
                f"differences between calendar years. {YEARS_AS_WINDOWS} Use "
                f"{option('visit_interval', 1)} only if each last year is that of a yearly visit, "
                "in the season of births, that saw the animal alive."
            )
            return
        yield (
            f"the last ages of all {len(ages):,} records that ended are whole numbers, such as "
            f"whole years. {effect} If each is the last birthday or yearly visit at which the "
            f"animal was alive, use {option('visit_interval', 1)}."
        )
        return
    try:
        days = birth_days(records[exact])[0] + ages * DAYS_PER_YEAR
    except RecordsError:  # the records are not dated
        return
    # Deaths that were found may have true dates, while those who vanished have only visits.
    for own in (days, days[records["fate"].to_numpy()[exact] == "missing"]):
        if found := _visits(np.sort(np.rint(own))):
            yield (
                f"{count(len(own), 'record')} end on or around only {count(found[0], 'date')}, as "
                f"if the animals were checked at visits. {effect} Give the time between visits in "
                f"years, as in {option('visit_interval', found[1])}, or a gone_by_date column."
            )
            return


def _visits(days: np.ndarray) -> tuple[int, float] | None:
    """The number of visits and the usual years between them, if the days bunch so."""
    if len(days) < ENOUGH:
        return None
    gaps = np.diff(days)
    starts = days[np.append(True, gaps > VISIT_GAP)]
    if len(starts) < 2 or len(days) < EXITS_PER_VISIT * len(starts):
        return None
    if gaps[gaps <= VISIT_GAP].sum() > BUSY_SHARE * gaps.sum():
        return None
    return len(starts), float(f"{np.median(np.diff(starts)) / DAYS_PER_YEAR:.2g}")
