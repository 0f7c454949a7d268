"""Tests, from the histories alone, that all animals are equally likely to be seen again.

Between an animal's first and last sighting it was surely there, so the model makes those marks
independent tosses of one coin, whatever the hazard. And of two animals of one age that are seen
at a survey, the newly marked one is as likely as the other to be seen again.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone.records.captures.frame import BOUNDS, sightings, survey_times, time_text
from deadorgone.records.phrases import option

CHANCE = 0.001
GAP = 0.1  # between two shares: in a huge study, a smaller one can be certain and harmless
FEWEST = 10  # animals known to be there, for a survey's share to count


def uneven_detection(captures: pd.DataFrame, *, by_survey: bool, needs_ages: bool) -> Iterator[str]:
    """Say how one population's sightings depart from the model's, and what that does."""
    seen = sightings(captures)
    held = ~np.isnan(seen).all(axis=0)
    times, seen = survey_times(captures)[held], seen[:, held] == 1
    so_far = seen.cumsum(axis=1)
    before, later = so_far > seen, so_far < so_far[:, -1:]
    sex = pd.factorize(captures["sex"])[0]

    animal, survey = np.nonzero(before & later)
    marks = seen[animal, survey]
    if not by_survey:
        yield from _between_surveys(marks, sex[animal], survey, times)
    if shares := _unequal(marks, seen[animal, survey - 1], sex[animal], survey):
        yield (
            f"an animal known to be there was seen {shares[0]:.0%} of the time if the survey "
            f"before saw it, and {shares[1]:.0%} if not. The model makes these equal. Animals that "
            "differ in how easily they are seen, or react to capture, bias its survival"
            f"{' downwards' * (shares[0] > shares[1])}. Fit groups that are seen alike as separate "
            "populations, or use a program that models this, such as MARK."
        )

    # The newly marked are younger, which matters unless the model says that age does not.
    birth = captures["birth"].to_numpy(float)
    aged = needs_ages and captures.filter(["birth", *BOUNDS]).notna().any(axis=None)
    cohort = np.floor((birth - times[0]) / np.diff(times).min(initial=np.inf) - 1e-9)
    # Immigrants have a check of their own, which knows the settling time.
    compared = ~captures["immigrant"].to_numpy(bool) & ~(np.isnan(birth) & aged)
    animal, survey = np.nonzero(seen[:, :-1] & compared[:, None])
    strata = [sex[animal], survey, *([cohort[animal]] if aged else [])]
    shares = _unequal(later[animal, survey], before[animal, survey], *strata)
    if shares and shares[0] > shares[1]:
        young = "" if aged else ", or that the young die faster than the old"
        yield (
            f"only {shares[1]:.0%} of newly marked animals were seen again, against "
            f"{shares[0]:.0%} of those marked earlier. That suggests passers-by, which count as "
            f"deaths and make survival too low{young}. To fit only those that stayed, change the "
            "first 1 of every history to 0, and drop the first survey."
        )


def _between_surveys(
    marks: np.ndarray, sex: np.ndarray, survey: np.ndarray, times: np.ndarray
) -> Iterator[str]:
    """Pearson's test that each sex has one chance of being seen at all surveys."""
    from scipy.special import chdtrc

    cells = pd.Series(marks, dtype=float).groupby([sex, survey]).agg(["sum", "size"])
    cells = cells[cells["size"] >= FEWEST]
    totals = cells.groupby(level=0).transform("sum")
    p = totals["sum"] / totals["size"]
    spread = ((cells["sum"] - p * cells["size"]) ** 2 / (cells["size"] * p * (1 - p))).sum()
    freedom = len(cells) - cells.index.get_level_values(0).nunique()
    if not freedom or not chdtrc(freedom, spread) < CHANCE:
        return
    pooled = cells.groupby(level=1).sum()
    shares = pooled["sum"] / pooled["size"]
    if shares.max() - shares.min() > 2 * GAP:
        low, high = map(time_text, times[shares.sort_values().index[[0, -1]]])
        yield (
            f"of the animals known to be there, survey {low} saw {shares.min():.0%} and survey "
            f"{high} saw {shares.max():.0%}. One chance of being seen for all surveys can bias "
            f"survival: use {option('detection_by_survey', True)}."
        )


def _unequal(
    outcome: np.ndarray, group: np.ndarray, *strata: np.ndarray
) -> tuple[float, float] | None:
    """The outcome's share in and outside a group, if a Mantel-Haenszel test finds them unequal."""
    from scipy.special import chdtrc

    columns = {"n": 1.0, "inside": group, "all": outcome, "both": group & outcome}
    sums = pd.DataFrame(columns).groupby(list(strata)).sum().astype(float)
    n, inside, total, both = sums[(sums["inside"] > 0) & (sums["inside"] < sums["n"])].to_numpy().T
    weight = inside * (n - inside) / n
    variance = (weight * total * (n - total) / (n * (n - 1))).sum()
    excess = max(abs((both - inside * total / n).sum()) - 0.5, 0)
    if not variance > 0 or not chdtrc(1, excess**2 / variance) < CHANCE:
        return None
    first, second = (
        float(np.average(share, weights=weight))
        for share in (both / inside, (total - both) / (n - inside))
    )
    return (first, second) if abs(first - second) > GAP else None
