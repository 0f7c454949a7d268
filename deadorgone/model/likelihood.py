"""The likelihood of each record, with its unknown fate and sex summed out.

These are equations (5), (6), (12) and (14) of Barthold et al. (2016). The curves are worked out
once for each distinct age, and each record's term then looks its values up.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints, inline_kernel, kernel
from deadorgone.model.columns import (
    FLAG_IF_DIED,
    FLAG_IF_LEFT,
    NATAL,
    RECOVERY,
    SECONDARY,
    TRACKED,
)
from deadorgone.model.hazard import tabulate_mortality
from deadorgone.model.leaving import chance_of_arriving, tabulate_leaving
from deadorgone.model.vector_maths import exp, log, weighted_sum

# What happened to an animal at its last age, and what the field notes report of it.
PRESENT, DIED, LEFT = range(3)
ALIVE, DIED_YOUNG, DEAD, DISPERSED, MISSING, MISSING_FLAGGED, MISSING_UNFLAGGED = range(7)
REPORTS = 7

TERM = np.dtype(
    [
        ("sex", np.uint32),
        ("report", np.uint32),
        ("entry", np.uint32),  # places in Data.x
        ("exit", np.uint32),
        ("home_from", np.uint32),  # places in Data.delays; place 0 has Q = 1, q = 0 and g = 1
        ("home_to", np.uint32),
        ("arrival", np.uint32),
        ("selected", np.uint32),  # 1 if the term is divided by the chance of arriving
        ("state_prior", np.float64),  # w
        ("log_share", np.float64),  # ln of this sex's prior chance, if the sex is unknown
    ]
)


class Data(NamedTuple):
    """One population's distinct records, laid out for the kernels."""

    x: Floats  # each sex's distinct ages since the start age
    x_starts: Ints
    delays: Floats  # distinct ages since α, for each sex's natal and then secondary leaving
    delay_starts: Ints
    terms: Any  # a TERM for each record; the unsexed come last, as females and again as males
    counts: Floats  # how many animals share each record
    x_at_alpha: float
    selected_arrivals: bool


class Curves(NamedTuple):
    """What θ implies at the ages of a `Data`, and room to work. Each thread needs its own."""

    mu: Floats
    cumulative: Floats
    log_g: Floats
    log_home: Floats
    leaving_hazard: Floats
    log_arriving: Floats  # by sex
    chances: Floats  # P(report | what happened), by sex
    ending: Floats
    log_terms: Floats
    log_records: Floats


def empty_curves(data: Data) -> Curves:
    """Allocate the tables that `tabulate` fills."""
    sizes = [len(data.x)] * 2 + [len(data.delays)] * 3 + [2, (2, REPORTS, 3)]
    sizes += [len(data.terms)] * 2 + [len(data.counts)]
    return Curves(*(np.zeros(size) for size in sizes))  # type: ignore[call-overload]


@kernel
def report_chances(theta: Floats, chances: Floats) -> None:
    """Fill in P(report | what happened) for one sex. A chance that is switched off is NaN."""
    r, t = theta[RECOVERY], theta[TRACKED]
    found, not_found = (1.0, 1.0) if math.isnan(r) else (r, 1.0 - r)
    traced, not_traced = (1.0, 1.0) if math.isnan(t) else (t, 1.0 - t)
    chances[ALIVE, PRESENT] = 1.0
    chances[DIED_YOUNG, DIED] = 1.0  # too young to leave, so confirmation tells us nothing
    chances[DEAD, DIED] = found
    chances[DISPERSED, LEFT] = traced
    chances[MISSING, DIED] = not_found
    chances[MISSING, LEFT] = not_traced
    chances[MISSING_FLAGGED, DIED] = not_found * theta[FLAG_IF_DIED]
    chances[MISSING_FLAGGED, LEFT] = not_traced * theta[FLAG_IF_LEFT]
    chances[MISSING_UNFLAGGED, DIED] = not_found * (1.0 - theta[FLAG_IF_DIED])
    chances[MISSING_UNFLAGGED, LEFT] = not_traced * (1.0 - theta[FLAG_IF_LEFT])


@inline_kernel
def ways_to_end(
    term: Any, chances: Floats, mu: Floats, leaving_hazard: Floats
) -> tuple[float, float, float]:
    """Return the weights of still being present, having died and having left, given the report.

    For a missing male these are 0, (1 − r)·μ and (1 − t)·w·q/Q: equations (5b) and (5a), less
    the factor S·Q that they share.
    """
    present = chances[term.sex, term.report, PRESENT]
    died = chances[term.sex, term.report, DIED] * mu[term.exit]
    left = chances[term.sex, term.report, LEFT] * term.state_prior * leaving_hazard[term.home_to]
    return present, died, left


@kernel
def term_log_likelihoods(terms: Any, curves: Curves) -> None:
    """Fill in the log-likelihood of each record under one sex: equations (6a) to (6c)."""
    mu, cumulative, log_g, log_home, leaving_hazard, log_arriving, chances = curves[:7]
    ending, log_terms = curves.ending, curves.log_terms
    for i in range(terms.size):
        term = terms[i]
        survived = cumulative[term.entry] - cumulative[term.exit]  # ln S(x_L)/S(x_F)
        stayed = log_home[term.home_to] - log_home[term.home_from]  # ln Q(last)/Q(first)
        arrived = log_g[term.arrival] - term.selected * log_arriving[term.sex]
        present, died, left = ways_to_end(term, chances, mu, leaving_hazard)
        ending[i] = present + died + left
        log_terms[i] = term.log_share + survived + stayed + arrived
    for i in range(terms.size):  # apart, because a loop with no look-ups vectorises
        log_terms[i] += log(ending[i])


@kernel
def sum_over_sex(log_terms: Floats, log_records: Floats) -> None:
    """Fill in each record's log-likelihood, adding an unsexed animal's two terms (14)."""
    sexed = 2 * log_records.size - log_terms.size
    for i in range(sexed):
        log_records[i] = log_terms[i]
    female, male = log_terms[sexed : log_records.size], log_terms[log_records.size :]
    unsexed = log_records[sexed:]
    for i in range(unsexed.size):
        unsexed[i] = max(female[i], male[i]) + log(1.0 + exp(-abs(female[i] - male[i])))


@kernel
def tabulate(theta: Floats, data: Data, curves: Curves) -> None:
    """Work out every curve at the distinct ages of the records."""
    for sex in range(2):
        tabulate_sex(theta, sex, data, curves)


@kernel
def tabulate_sex(theta: Floats, sex: int, data: Data, curves: Curves) -> None:
    """Work out one sex's curves."""
    row = theta[sex]
    first, end = data.x_starts[sex], data.x_starts[sex + 1]
    tabulate_mortality(data.x[first:end], row, curves.mu[first:end], curves.cumulative[first:end])
    for way in range(2):
        first, end = data.delay_starts[2 * sex + way], data.delay_starts[2 * sex + way + 1]
        if end > first:
            tabulate_leaving(
                data.delays[first:end],
                row[SECONDARY if way else NATAL :],
                curves.log_g[first:end],
                curves.log_home[first:end],
                curves.leaving_hazard[first:end],
            )
    curves.log_arriving[sex] = log_chance_of_arriving(theta, sex, data)
    report_chances(row, curves.chances[sex])


@kernel
def log_chance_of_arriving(theta: Floats, sex: int, data: Data) -> float:
    """Return ln ∫g·S under `arrivals="selected"`, and 0 where no term is divided by it."""
    if not data.selected_arrivals or data.delay_starts[2 * sex + 1] == data.delay_starts[2 * sex]:
        return 0.0
    return math.log(chance_of_arriving(theta[sex], theta[sex, NATAL:], data.x_at_alpha))


@kernel
def total_log_likelihood(theta: Floats, data: Data, curves: Curves) -> float:
    """Return the log-likelihood of all the records, counting identical ones once."""
    tabulate(theta, data, curves)
    term_log_likelihoods(data.terms, curves)
    sum_over_sex(curves.log_terms, curves.log_records)
    return weighted_sum(data.counts, curves.log_records)
