"""`early_deaths`: were the young counted as at risk at ages when no loss could be recorded?"""

from collections.abc import Iterator

import numpy as np
from scipy.special import betainc

from deadorgone.model.fates import age_errors
from deadorgone.results.at_risk import tally
from deadorgone.results.checks.evidence import EVERYONE, Evidence, Finding, rounded, setting

_CHANCE = 0.001
# Ages at which enrolment may really begin, as shares of the span. Each is tried against the
# losses until the age that is four steps, or 46%, later.
_CUTS, _STEPS = 0.002 * 1.1 ** np.arange(64), 4
_LOWEST_RATIO = 0.5  # infants may truly be lost at half the rate of those a little older
_EVERY = 10  # counts hardly differ between draws, so a few will do


def check(evidence: Evidence) -> Iterator[Finding]:
    """Look for an age before which natives are hardly ever lost, and just after which they are."""
    start, posterior = evidence.model.start_age, evidence.posterior
    completed = [[c for c in own if c.origin == "native"] for own in evidence.completed[::_EVERY]]
    if not all(completed):
        return
    if np.isinf(age_errors(posterior.animals)[1]).all():
        yield Finding(EVERYONE, "Not tested: no animal's age is known.")
        return
    edges = start + posterior.span * np.r_[0, _CUTS]
    groups = tally(completed, edges, start)
    totals = np.sum(list(groups.values()), axis=0).mean(axis=1).cumsum(axis=1)
    (time, lost, due), later = totals[:, :-_STEPS], totals[:, _STEPS:] - totals[:, :-_STEPS]
    lost = lost + _lost_at_start(evidence)
    # The odds of a loss coming before the cut, at the lowest early rate that is believable.
    with np.errstate(divide="ignore", invalid="ignore"):
        even = np.nan_to_num(time / later[0], posinf=0)
        odds = _LOWEST_RATIO * np.fmin(even, due / later[2])
    p = betainc(np.maximum(later[1], 1e-9), lost + 1, 1 / (1 + odds))
    # A heap on one or two ages is rounding, which the `fit` check is there to see.
    ages = np.unique(np.concatenate([cohort.exit[cohort.lost] for cohort in completed[0]]))
    distinct = np.searchsorted(ages, edges[1:], side="right")
    p[distinct[_STEPS:] - distinct[:-_STEPS] < 3] = 1.0

    failed = p.min() < _CHANCE
    cut = p.argmin() if failed else np.searchsorted(_CUTS, 0.05)
    age, end = rounded(edges[cut + 1], 3), rounded(edges[cut + 1 + _STEPS], 3)
    if not time[cut] > 0:
        return  # no infant was watched, which is for `ages_watched` to say
    finding = (
        f"Losses of natives between ages {start:g} and {age:g}: {lost[cut]:,.0f}. At the rate from "
        f"then until {end:g} there would be {later[1, cut] * even[cut]:,.0f}."
    )
    enrolled = setting("start_age", rounded(age * 1.1, 2, np.ceil))
    remedy = (
        "If animals were enrolled only once they had survived infancy, give the age at enrolment "
        f"as first_age, and fit from that age, or from a little later, as with {enrolled}."
    )
    yield Finding(EVERYONE, finding, remedy if failed else "")


def _lost_at_start(evidence: Evidence) -> int:
    """Count the losses that rounding put on the start age, and so out of the fit."""
    left_out = evidence.posterior.left_out
    at_start = left_out["left_out_because"] == "ends at the start age"
    return int((at_start & (left_out["fate"] != "alive")).sum())
