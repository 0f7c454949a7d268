"""A Metropolis-Hastings move of one parameter, by a normal step that is cut at its limits."""

import math
from typing import Any

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.model.distributions import log_prior_density

_BEST_ACCEPTANCE = 0.44  # for a random walk in one dimension


@kernel
def propose(walker: Any, table: Floats, rng: np.random.Generator) -> float:
    """Move one parameter by a normal step that stays in range. Return its old value."""
    old = table[walker.place]
    while True:
        new = old + walker.step_size * rng.standard_normal()
        if walker.lower < new < walker.upper:
            table[walker.place] = new
            return old


@kernel
def accept(walker: Any, table: Floats, old: float, gain: float, uniform: float) -> bool:
    """Keep the proposal, or put `old` back: equations (9) and (11).

    `gain` is the proposal's log-likelihood less that of the old value.
    """
    new = table[walker.place]
    log_ratio = gain + (
        log_prior_density(walker.family, walker.first, walker.second, new)
        - log_prior_density(walker.family, walker.first, walker.second, old)
    )
    # Hastings's term: near a limit, steps away from it are proposed more often than steps back.
    log_ratio += math.log(share_in_range(walker, old) / share_in_range(walker, new))
    walker.accepted = math.isfinite(log_ratio) and math.log(uniform) < log_ratio
    if not walker.accepted:
        table[walker.place] = old
    return walker.accepted


@kernel
def share_in_range(walker: Any, value: float) -> float:
    """Return the chance that an uncut normal step from `value` lands within the limits."""
    scale = walker.step_size * math.sqrt(2.0)
    return (math.erf((walker.upper - value) / scale) - math.erf((walker.lower - value) / scale)) / 2


@kernel
def tune(walkers: Any, step: int) -> None:
    """Lengthen the steps that were accepted and shorten the rest, by less as burn-in goes on."""
    for walker in walkers:
        walker.step_size *= math.exp((walker.accepted - _BEST_ACCEPTANCE) / math.sqrt(step + 1.0))
        # A step longer than the range would gain nothing, and `propose` would redraw for ever.
        walker.step_size = min(walker.step_size, walker.upper - walker.lower)
