"""Several chains of the default sampler, moved side by side in threads."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.coordinates import to_coordinates
from deadorgone.sampling.metropolis import run_chain
from deadorgone.sampling.mixture import Mixture, with_safety_net
from deadorgone.sampling.start import random_start
from deadorgone.sampling.target import blocks_of

# Python sees Ctrl-C only between calls to a kernel, so a call lasts about a tenth of a second.
_TERMS_PER_CALL = 8_000_000


class Chains:
    """Each chain has its own random numbers, so its path does not depend on the cores."""

    def __init__(
        self, posterior: Posterior, seed: np.random.SeedSequence, count: int, pool: Executor
    ) -> None:
        self.pool = pool
        self.rngs = [np.random.default_rng(child) for child in seed.spawn(count)]
        self.blocks = [blocks_of(posterior) for _ in range(count)]
        self.steps_per_call = max(_TERMS_PER_CALL // (len(posterior.data.terms) + 500), 1)
        self.steps_taken = 0
        starts = np.array([random_start(posterior, rng) for rng in self.rngs])
        self.positions = to_coordinates(starts, posterior)
        split = len(self.blocks[0][0].slots)
        self.columns = (slice(0, split), slice(split, None))  # of each sex

    def move(self, steps: int, mixtures: tuple[Mixture, ...], step_share: float) -> Floats:
        """Move every chain, and return the paths as (chain, step, coordinate)."""
        count, size = self.positions.shape
        paths = np.empty((count, steps, size))
        mixtures = tuple(map(with_safety_net, mixtures))
        # No moves, but a first call compiles: here, where Ctrl-C can interrupt it.
        run_chain(self.positions[0], self.blocks[0], mixtures, 0.0, self.rngs[0], paths[0, :0])
        for first in range(0, steps, self.steps_per_call):
            parts = paths[:, first : first + self.steps_per_call]
            jobs = [
                self.pool.submit(run_chain, z, blocks, mixtures, step_share, rng, part)
                for z, blocks, rng, part in zip(
                    self.positions, self.blocks, self.rngs, parts, strict=True
                )
            ]
            for job in jobs:
                job.result()
        self.steps_taken += steps
        return paths
