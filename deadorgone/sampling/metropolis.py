"""The default sampler's chain: Metropolis-Hastings with proposals from a fitted mixture.

Most proposals are jumps, drawn afresh from the mixture. The rest are steps, which keep part of
the present position, and so get the chain out of a corner that the mixture fits badly. Both
would leave the mixture itself unchanged, so both are accepted with the same ratio:
(posterior/mixture at the proposal) / (posterior/mixture here).
"""

import math

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.sampling.mixture import Mixture
from deadorgone.sampling.target import Block, height, log_prior


@kernel
def run_chain(
    z: Floats,
    table: Floats,
    blocks: tuple[Block, ...],
    mixtures: tuple[Mixture, ...],
    step_share: float,
    rng: np.random.Generator,
    path: Floats,
) -> None:
    """Move each block of `z` in turn, once for each row of `path`.

    `table` is the likelihood's at z. What the blocks share of it is kept so.
    """
    most = 0
    for k in range(len(blocks)):
        most = max(most, blocks[k].shared.size, mixtures[k].weights.size, z.size)
    room, proposal, saved = np.empty((2, most)), np.empty(most), np.empty(most)

    for move in range(len(path)):
        for k in range(len(blocks)):
            block, mixture = blocks[k], mixtures[k]
            here, there = z[block.column :][: block.axes.size], proposal[: block.axes.size]
            if not here.size:
                continue
            ratio_here = log_prior(here, block, table) + table[block.total]
            ratio_here -= log_mixture(here, mixture, room)
            for i in range(block.shared.size):
                saved[i] = table[block.shared[i]]
            propose(here, mixture, room, rng.random() < step_share, rng, there)
            ratio_there = height(there, block, table) - log_mixture(there, mixture, room)
            if math.log(rng.random()) < ratio_there - ratio_here:
                _copy(there, here)
            else:
                for i in range(block.shared.size):
                    table[block.shared[i]] = saved[i]
        _copy(z, path[move])


@kernel
def propose(
    z: Floats, mixture: Mixture, here: Floats, step: bool, rng: np.random.Generator, out: Floats
) -> None:
    """Write a jump or a step from `z` into `out`. `here` is from `log_mixture` at z."""
    # A t is a normal whose precision is gamma. A jump draws a component and a precision from
    # the mixture; a step draws them given that the mixture produced z.
    k = _choose(here[0, : mixture.weights.size] if step else mixture.weights, rng.random())
    degrees = mixture.degrees + (z.size if step else 0)
    scatter = mixture.degrees + (here[1, k] if step else 0.0)
    precision = 2.0 * rng.standard_gamma(degrees / 2.0) / scatter
    fresh = 0.1 + 0.7 * rng.random() if step else 1.0
    kept = math.sqrt(1.0 - fresh**2)
    for j in range(z.size):
        out[j] = mixture.centres[k, j] + kept * (z[j] - mixture.centres[k, j])
    for j in range(z.size):
        noise = fresh * rng.standard_normal() / math.sqrt(precision)
        for i in range(j, z.size):
            out[i] += mixture.roots[k, i, j] * noise


@kernel
def log_mixture(z: Floats, mixture: Mixture, parts: Floats) -> float:
    """Return the mixture's log density, up to a constant.

    Row 0 of `parts` gets each component's share of it, and row 1 z's squared distance from each.
    """
    centres, inverse_roots = mixture.centres, mixture.inverse_roots
    highest = -math.inf
    for k in range(len(centres)):
        distance = 0.0
        for i in range(z.size):
            standard = 0.0
            for j in range(i + 1):
                standard += inverse_roots[k, i, j] * (z[j] - centres[k, j])
            distance += standard**2
        fall = (mixture.degrees + z.size) / 2 * math.log1p(distance / mixture.degrees)
        parts[0, k], parts[1, k] = mixture.log_heights[k] - fall, distance
        highest = max(highest, parts[0, k])
    total = 0.0
    for k in range(len(centres)):
        parts[0, k] = math.exp(parts[0, k] - highest)
        total += parts[0, k]
    for k in range(len(centres)):
        parts[0, k] /= total
    return highest + math.log(total)


@kernel
def _choose(chances: Floats, uniform: float) -> int:
    for k in range(chances.size - 1):
        uniform -= chances[k]
        if uniform < 0.0:
            return k
    return chances.size - 1


@kernel
def _copy(source: Floats, destination: Floats) -> None:
    # Assigning to a slice would add seconds to the first compile.
    for i in range(source.size):
        destination[i] = source[i]
