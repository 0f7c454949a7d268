"""The log posterior, split into a part for each sex and a part that they share.

Only unsexed animals tie the female parameters to the male ones. So a move of one sex's
parameters needs that sex's records and the unsexed ones, and nothing else.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints, kernel
from deadorgone.model.columns import empty_theta, set_parameter
from deadorgone.model.distributions import log_prior_density
from deadorgone.model.likelihood import (
    Curves,
    Data,
    empty_curves,
    tabulate_sex,
    term_log_likelihoods,
)
from deadorgone.model.posterior import Posterior
from deadorgone.model.vector_maths import exp, log, weighted_sum
from deadorgone.sampling.coordinates import fill_values, old_age_of, scales_of


class Block(NamedTuple):
    """One sex's parameters and terms. It has room to work, so each thread needs its own."""

    sex: int
    slots: Any
    scales: Ints
    old_age: float
    terms: Any  # this sex's records, then the unsexed ones taken as this sex
    counts: Floats  # for this sex's records
    unsexed_counts: Floats
    data: Data
    values: Floats
    theta: Floats
    curves: Curves


def blocks_of(posterior: Posterior) -> tuple[Block, Block]:
    """Return the female block and the male one. A sex with no records has no parameters."""
    data, old_age = posterior.data, old_age_of(posterior)
    sexed = 2 * len(data.counts) - len(data.terms)

    def block(sex: int) -> Block:
        slots, own = posterior.slots[posterior.slots["sex"] == sex], data.terms["sex"] == sex
        return Block(
            sex=sex,
            slots=slots,
            scales=scales_of(slots),
            old_age=old_age,
            terms=data.terms[own],
            counts=data.counts[:sexed][own[:sexed]],
            unsexed_counts=data.counts[sexed:],
            data=data,
            values=np.empty(len(slots)),
            theta=empty_theta(),
            curves=empty_curves(data),
        )

    return block(0), block(1)


@kernel
def own_part(z: Floats, block: Block, unsexed_terms: Floats) -> float:
    """Return the log of one sex's priors and of its records' likelihood, as a density in z.

    `unsexed_terms` gets the log-likelihood of each unsexed record, were it of this sex.
    """
    total = fill_values(z, block.slots, block.scales, block.old_age, block.values)
    for j in range(z.size):
        slot, value = block.slots[j], block.values[j]
        total += log_prior_density(slot.family, slot.first, slot.second, value)
        set_parameter(block.theta, slot.sex, slot.column, value)
    if not math.isfinite(total):
        return -math.inf
    tabulate_sex(block.theta, block.sex, block.data, block.curves)
    term_log_likelihoods(block.terms, block.curves)
    log_terms = block.curves.log_terms
    for i in range(unsexed_terms.size):
        unsexed_terms[i] = log_terms[block.counts.size + i]
    total += weighted_sum(block.counts, log_terms)
    return total if math.isfinite(total) else -math.inf


@kernel
def shared_part(one_sex: Floats, other_sex: Floats, counts: Floats, work: Floats) -> float:
    """Return the log-likelihood of the unsexed records: equation (14), summed over sex."""
    for i in range(counts.size):
        gap = abs(one_sex[i] - other_sex[i])
        work[i] = max(one_sex[i], other_sex[i]) + log(1.0 + exp(-gap))
    total = weighted_sum(counts, work)
    return total if math.isfinite(total) else -math.inf


@kernel
def _fill_heights(
    points: Floats, block: Block, other_sex: Floats, terms: Floats, out: Floats
) -> None:
    for row in range(len(points)):
        out[row] = own_part(points[row], block, terms)
        out[row] += shared_part(terms, other_sex, block.unsexed_counts, block.curves.ending)


def heights(points: Floats, block: Block, other_sex: Floats) -> Floats:
    """Return the log posterior at each row of one sex's coordinates, up to a constant.

    `other_sex` holds the other sex's `unsexed_terms`, which stay as they are.
    """
    out, terms = np.empty(len(points)), np.zeros_like(other_sex)
    _fill_heights(np.ascontiguousarray(points), block, other_sex, terms, out)
    return out


def unsexed_terms(z: Floats, block: Block) -> Floats:
    """Return the log-likelihood of each unsexed record, were it of this block's sex."""
    terms = np.zeros(len(block.unsexed_counts))
    _fill_heights(np.array([z]), block, terms, terms, np.empty(1))
    return terms
