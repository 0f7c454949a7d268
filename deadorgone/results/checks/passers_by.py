"""`passers_by`: do too many immigrants vanish soon after they arrive?"""

from collections.abc import Iterator

import numpy as np
from scipy.special import betainc

from deadorgone._jit import Floats
from deadorgone.results.checks.evidence import Evidence, Finding, chance, rounded, setting
from deadorgone.results.cohorts import Cohort

_CHANCE = 0.001  # for each of the stays, which overlap
_EXCESS = 1.5
_STAYS = 0.0025 * 2.0 ** np.arange(7)  # what "soon" may mean, as shares of the span
_STEADYING = 5.0  # losses added to the later ones, seen and expected, in case those are few
_EVERY = 4


def check(evidence: Evidence) -> Iterator[Finding]:
    """Compare the immigrants' first losses with their later ones, allowing for age."""
    stays, completed = evidence.posterior.span * _STAYS, evidence.completed[::_EVERY]
    for sex in evidence.posterior.sexes:
        cohorts = [c for own in completed for c in own if (c.sex, c.origin) == (sex, "immigrant")]
        if not cohorts:
            continue
        counts = np.sum([_within(c, np.r_[stays, np.inf]) for c in cohorts], axis=0) / len(
            completed
        )
        lost, due = counts[:, :-1]
        lost_later, due_later = counts[:, -1:] - counts[:, :-1] + _STEADYING
        # Immigrants that are lost too fast at all times are not passers-by.
        due = np.maximum(due * np.maximum(lost_later / due_later, 1), 1e-9)
        p = betainc(np.maximum(lost, 1e-9), lost_later + 1, due / (due + lost_later))
        worst = np.argmax((lost - due) / np.sqrt(due + 1))
        failed = p[worst] < _CHANCE and lost[worst] > _EXCESS * due[worst]
        finding = (
            f"{lost[worst]:,.0f} immigrants were lost within a time of {rounded(stays[worst], 2):g}"
            f" from entering the study, and {due[worst]:,.0f} were expected ({chance(p[worst])})."
        )
        wait = rounded(evidence.model.settling_time + 4 * stays[worst], 1)
        remedy = (
            "Nomads that move on are being counted as deaths. Count an immigrant only once it has "
            f"settled, with {setting('settling_time', wait)}.{evidence.field_options_need}"
        )
        yield Finding(sex, finding, remedy if failed else "")


def _within(cohort: Cohort, stays: Floats) -> Floats:
    """Return the losses observed and expected within each time from an animal's first entry."""
    arrived = np.full(cohort.animals.max() + 1, np.inf)
    np.minimum.at(arrived, cohort.animals, cohort.entry)
    ends = arrived[cohort.animals] + stays[:, None]
    lost = (cohort.lost & (cohort.exit <= ends)).sum(axis=1)
    due = [cohort.cumulative(np.clip(end, cohort.entry, cohort.exit)).sum() for end in ends]
    return np.array([lost, np.array(due) - cohort.at_ends[0].sum()])
