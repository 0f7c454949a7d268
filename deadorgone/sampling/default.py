"""The default sampler: warm up, then draw until the chains have converged or reach a cap."""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.chains import Chains
from deadorgone.sampling.coordinates import to_values
from deadorgone.sampling.diagnostics import HIGHEST_R_HAT, Diagnosis, diagnose
from deadorgone.sampling.warm_up import MOST_COMPONENTS, learn, warm_up

_STEP_SHARE = 0.2
_FIRST_THINNING = 3
_FAR_SHORT = 3.0  # beyond this shortfall a better mixture is quicker than more draws
_DEARLY_SHORT = 1.5  # the same, where a step costs far more than learning from it


def sample(
    posterior: Posterior,
    *,
    seed: np.random.SeedSequence,
    chains: int,
    target_ess: int,
    max_steps: int,
    pool: Executor,
    advance: Callable[[float], None],
    lifespans_only: bool = False,
) -> tuple[Floats, Diagnosis, int]:
    """Return draws as (chain, draw, parameter), their diagnosis, and each chain's total steps.

    The number of draws is fixed: a longer run is thinned more. All the draws come from one
    unbroken run under one mixture, so adapting cannot bias them. With `lifespans_only`, just the
    life expectancies are diagnosed and must converge.
    """
    draws = min(max(math.ceil(4 * target_ess / chains), 250), max_steps)
    runners = Chains(posterior, seed, chains, pool)
    # Where steps are dear, or few will do, it pays to ask sooner whether there are enough.
    thrifty = lifespans_only or posterior.likelihood.approximate
    mixtures = warm_up(runners, thrifty=thrifty)
    advance(0.5)
    path = np.empty((chains, 0, len(posterior.parameters)))
    thin, rounds_left, best = 1 if thrifty else _FIRST_THINNING, max_steps // draws, 0.0
    while True:
        rounds = min(thin - path.shape[1] // draws, rounds_left)
        rounds_left -= rounds
        path = np.concatenate([path, runners.move(rounds * draws, mixtures, _STEP_SHARE)], axis=1)
        thin = path.shape[1] // draws
        values = to_values(path[:, thin - 1 :: thin], posterior)
        judged = posterior.reported(values)
        if lifespans_only:
            judged = {key: own for key, own in judged.items() if key[0] == "life_expectancy"}
        diagnosis = diagnose(judged)
        shortfall = max(
            target_ess / max(diagnosis.ess.min(), 1.0),
            (diagnosis.r_hat.max() - 1) / (HIGHEST_R_HAT - 1),
        )
        if diagnosis.meets(target_ess) or not rounds_left:
            return values, diagnosis, runners.steps_taken
        best = max(best, 1 / shortfall)
        advance(0.5 + best / 2)
        if posterior.likelihood.approximate:
            relearn = shortfall > _DEARLY_SHORT
        else:
            relearn = shortfall > _FAR_SHORT and thin >= _FIRST_THINNING
        if relearn and rounds_left >= 4 * thin:
            mixtures = learn(runners, mixtures, path, MOST_COMPONENTS)
            path, thin = path[:, :0], max(2 * thin, _FIRST_THINNING)
        else:
            thin = math.ceil(thin * min(1.4 * shortfall, _FAR_SHORT))
