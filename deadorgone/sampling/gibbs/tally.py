"""Once every animal has a fate and a sex, the likelihood needs only counts at each age.

`count` files one animal's factors under their places in the table. A conditional posterior then
multiplies each count by the logarithm of its factor, so its cost depends on the distinct ages.
"""

from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, inline_kernel, kernel, summing_kernel
from deadorgone.model.fates import reports_of
from deadorgone.model.leaving import SECONDARY, SETTLED
from deadorgone.model.likelihood import Components
from deadorgone.model.program import ZERO
from deadorgone.model.reporting import ALIVE, DIED, LEFT, MISSING
from deadorgone.model.vector_maths import log, weighted_sum
from deadorgone.model.watched import arrivals, state_prior

TERM = np.dtype(
    [
        ("animal", np.int64),
        ("log_share", np.float64),  # ln of this sex's prior chance
        ("plus", np.uint32, 3),  # ln of the factors that do not depend on the fate: H at entry,
        ("minus", np.uint32, 4),  # ln Q at exit and ln g, less H at exit, ln Q at entry, …
        ("died", np.uint32, 2),  # P(report | died) and μ
        ("left", np.uint32, 3),  # P(report | left), q/Q and w
        ("female", np.bool_),
        ("alive", np.bool_),
        ("open", np.bool_),  # whether it may have either died or left
    ],
    align=True,
)


class Tally(NamedTuple):
    """The log-likelihood is Σ added·value + Σ logged·ln(value), over the table."""

    added: Floats
    logged: Floats


def terms_of(parts: Components, sex: str) -> Any:
    """Return a `TERM` for each animal that may be of this sex: equations (6a) to (6c)."""
    model, curves, way = parts.posterior.model, parts.curves[sex], parts.who[sex].way
    animals, (_, _, entry, last) = (
        parts.posterior.animals.iloc[parts.animals[sex]],
        parts.stretches[sex],
    )
    conditioned = (way != SECONDARY) | (model.secondary == "all")
    both = curves.at(np.r_[entry, last], np.r_[np.where(conditioned, way, SETTLED), way])
    begin, end = (type(both)(*own) for own in np.split(np.array(both), 2, axis=1))
    report, (log_g, *divisors), _ = reports_of(animals, model), *arrivals(curves, sex, animals)

    terms = np.zeros(len(animals), dtype=TERM)
    terms["animal"], terms["female"], terms["alive"] = (
        parts.animals[sex],
        sex == "female",
        report == ALIVE,
    )
    terms["log_share"] = np.log(model.female_share if sex == "female" else 1 - model.female_share)
    terms["plus"] = np.transpose([begin.cumulative, end.log_home, log_g])
    terms["minus"] = np.transpose([end.cumulative, begin.log_home, *divisors])
    terms["died"] = np.transpose([curves.if_died[report], end.mu])
    odds = state_prior(curves, animals, way)
    terms["left"] = np.transpose([curves.if_left[report], end.leaving_hazard, odds])
    terms["open"] = (report >= MISSING) & (end.leaving_hazard != ZERO)
    return terms


@inline_kernel
def count(tally: Tally, term: Any, ending: int, animals: float) -> None:
    """Add animals with this term and ending to the tally. A negative number takes them out."""
    for k in range(3):
        tally.added[term.plus[k]] += animals
    for k in range(4):
        tally.added[term.minus[k]] -= animals
    for k in range(2):  # w is a constant
        tally.logged[term.died[k]] += animals * (ending == DIED)
        tally.logged[term.left[k]] += animals * (ending == LEFT)


@kernel
def count_all(tally: Tally, terms: Any, animals: Any) -> None:
    """Add every animal to the tally."""
    for animal in animals:
        count(tally, terms[animal.term], animal.ending, 1.0)


@kernel
def tallied(steps: Any, table: Floats, tally: Tally) -> float:
    """Return the part of the log-likelihood that is made of these steps' curves."""
    total = 0.0
    for step in steps:
        for first in range(step.out, step.out + step.out_rows * step.size, step.size):
            own = slice(first, first + step.size)
            total += weighted_sum(tally.added[own], table[own])
            if tally.logged[own].any():
                total += _weighted_log_sum(tally.logged[own], table[own])
    return total


@summing_kernel
def _weighted_log_sum(weights: Floats, values: Floats) -> float:
    """A value with no weight adds nothing, even if it is 0."""
    total = 0.0
    for i in range(weights.size):
        product = weights[i] * log(values[i])
        total += product if weights[i] != 0.0 else 0.0
    return total
