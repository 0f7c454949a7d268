"""Run the chosen sampler on one population, with its chains in threads."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
from threadpoolctl import threadpool_limits

from deadorgone.errors import whole_number
from deadorgone.model.posterior import Posterior
from deadorgone.results.contents import Settings
from deadorgone.results.run import Run
from deadorgone.sampling import default, gibbs
from deadorgone.sampling.diagnostics import diagnose


def core_count(cores: int | None) -> int:
    """Return the `cores` option as a number."""
    if cores is not None:
        return whole_number("cores", cores, 1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def thread_pool(threads: int) -> Iterator[Executor]:
    """Yield a pool that drops its waiting work on Ctrl-C."""
    pool = ThreadPoolExecutor(threads)
    # BLAS threads would compete with the chains, and could change the last digits of the draws.
    with threadpool_limits(1, "blas"):
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


def sample_population(
    name: str,
    posterior: Posterior,
    settings: Settings,
    pool: Executor,
    advance: Callable[[float], None],
    *,
    lifespans_only: bool = False,
) -> Run:
    """Sample one posterior. Its name joins the seed, so other populations do not affect it."""
    seed = np.random.SeedSequence(settings.seed, spawn_key=tuple(map(ord, name)))
    chains, schedule = settings.chains, settings.schedule
    if schedule is not None:
        values = gibbs.sample(
            posterior, seed=seed, chains=chains, schedule=schedule, pool=pool, advance=advance
        )
        return Run(posterior, values, diagnose(posterior.reported(values)), schedule.steps)
    sampled = default.sample(
        posterior,
        seed=seed,
        chains=chains,
        target_ess=settings.target_ess,
        max_steps=settings.max_steps,
        pool=pool,
        advance=advance,
        lifespans_only=lifespans_only,
    )
    return Run(posterior, *sampled)
