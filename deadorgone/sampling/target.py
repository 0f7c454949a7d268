"""The log posterior, as seen by a block of parameters that move together while the rest stay.

Each sex is a block, since only unsexed animals tie its parameters to the other's. A move reruns
only the steps of the likelihood that follow from its block.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints, kernel
from deadorgone.model.definitions import BOTH
from deadorgone.model.distributions import log_prior_density
from deadorgone.model.posterior import Posterior
from deadorgone.model.program import Code, packed, run
from deadorgone.sampling.coordinates import axes_of, fill_values

BLOCKS = 2  # always this many, some perhaps empty, so that the chain is compiled once


class Block(NamedTuple):
    """Some parameters that are next to each other, and all that depends on them."""

    column: int  # of its first parameter
    place: int  # of that parameter in the table
    total: int  # the place of the log-likelihood
    axes: Any
    code: Code
    shared: Ints  # the places that it changes and another block reads


def columns_of(posterior: Posterior) -> list[slice]:
    """Divide the parameters into blocks. Any that the sexes share tie all into one."""
    sexes = [parameter.sex for parameter in posterior.parameters]
    split = 0 if BOTH in sexes else sexes.count("female")
    return [slice(0, split), slice(split, len(sexes))]


def blocks_of(posterior: Posterior) -> tuple[Block, ...]:
    """Return the blocks. Threads can share them, if each has a table of its own."""
    likelihood, axes, parts = posterior.likelihood, axes_of(posterior), columns_of(posterior)
    steps = [likelihood.program.following(likelihood.parameters[own]) for own in parts]
    changes = np.zeros((len(parts), likelihood.program.size), dtype=bool)
    needs = changes.copy()
    for block, own in enumerate(parts):
        changes[block, likelihood.parameters[own]] = True
        for step in steps[block]:
            changes[block, step.out.start : step.out.stop] = needs[block, step.places] = True
    borrowed = np.asarray((needs & ~changes).any(axis=0))
    borrowed[likelihood.total] = True
    first = int(likelihood.parameters[0])
    return tuple(
        Block(
            own.start,
            first + own.start,
            likelihood.total,
            axes[own].copy(),
            packed(steps[block]),
            np.flatnonzero(changes[block] & borrowed),
        )
        for block, own in enumerate(parts)
    )


@kernel
def log_prior(z: Floats, block: Block, table: Floats) -> float:
    """Put a block's values at z in the table. Return their log prior, as a density in z."""
    values = table[block.place : block.place + z.size]
    total = fill_values(z, block.axes, values)
    for j in range(z.size if math.isfinite(total) else 0):
        axis = block.axes[j]
        total += log_prior_density(axis.family, axis.first, axis.second, values[j])
    return total


@kernel
def height(z: Floats, block: Block, table: Floats) -> float:
    """Move a block to z, and return the log posterior up to the other blocks' priors."""
    total = log_prior(z, block, table)
    if math.isfinite(total):
        run(block.code, table)
        total += table[block.total]
    return total if math.isfinite(total) else -math.inf


@kernel
def _fill_heights(points: Floats, block: Block, table: Floats, out: Floats) -> None:
    for row in range(len(points)):
        out[row] = height(points[row], block, table)


def heights(points: Floats, block: Block, table: Floats) -> Floats:
    """Return `height` at each row of one block's coordinates. The table is left at the last."""
    out = np.empty(len(points))
    _fill_heights(np.ascontiguousarray(points), block, table, out)
    return out
