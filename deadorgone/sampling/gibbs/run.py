"""Take the sections in turn, in several chains from random starts."""

import time
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.gibbs.chain import Chain, start_chain
from deadorgone.sampling.gibbs.parameters import update_parameters
from deadorgone.sampling.gibbs.proposals import tune
from deadorgone.sampling.gibbs.schedule import GibbsSchedule
from deadorgone.sampling.gibbs.states import update_fates, update_sexes
from deadorgone.sampling.start import random_start

_SECONDS_A_ROUND = 0.15  # Python cannot answer Ctrl-C while a compiled function runs


@kernel
def run_steps(
    chain: Chain, rng: np.random.Generator, path: Floats, done: int, burn_in: int
) -> None:
    """Take a step for each row of `path`, after `done` earlier ones, and note the parameters."""
    for row in range(len(path)):
        update_parameters(chain, 0, chain.walkers.size, rng)  # a and b
        update_fates(chain, rng)  # c
        update_sexes(chain, rng)  # d
        if done + row < burn_in:
            tune(chain.walkers, done + row)
        for j, walker in enumerate(chain.walkers):
            path[row, j] = chain.table[walker.place]


def sample(
    posterior: Posterior,
    *,
    seed: np.random.SeedSequence,
    chains: int,
    schedule: GibbsSchedule,
    pool: Executor,
    advance: Callable[[float], None],
) -> Floats:
    """Sample equation (7) of Barthold et al. (2016) by Metropolis-within-Gibbs.

    Parameters
    ----------
    posterior
        One population's records, model and priors.
    seed
        Gives each chain its own random numbers, so the draws do not depend on the pool's size.
    chains, schedule
        How many chains to run, and for how long.
    pool
        The threads that run the chains.
    advance
        Called after each round of steps with the share of all the steps taken so far.

    Returns
    -------
    ndarray
        The kept parameter values, by chain, draw and parameter.
    """
    rngs = [np.random.default_rng(child) for child in seed.spawn(chains)]
    states = [start_chain(posterior, random_start(posterior, rng), rng) for rng in rngs]
    size = len(posterior.parameters)
    run_steps(states[0], rngs[0], np.empty((0, size)), 0, 0)  # compile where Ctrl-C is heard

    kept, done, length = [], 0, 1
    while done < schedule.steps:
        length = min(length, schedule.steps - done)
        paths, began = np.empty((chains, length, size)), time.perf_counter()
        list(pool.map(partial(run_steps, done=done, burn_in=schedule.burn_in), states, rngs, paths))
        since_burn_in = np.arange(done + 1, done + length + 1) - schedule.burn_in
        kept.append(paths[:, (since_burn_in > 0) & (since_burn_in % schedule.thin == 0)])
        done += length
        # A chain takes the same steps however they are cut into rounds.
        speed_up = _SECONDS_A_ROUND / max(time.perf_counter() - began, _SECONDS_A_ROUND / 4)
        length = max(int(length * speed_up), 1)
        advance(done / schedule.steps)
    return np.concatenate(kept, axis=1)
