"""Several chains of the default sampler, moved side by side in threads."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.fineness import refine
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.coordinates import to_coordinates, to_values
from deadorgone.sampling.metropolis import run_chain
from deadorgone.sampling.mixture import Mixture, with_safety_net
from deadorgone.sampling.start import random_start
from deadorgone.sampling.target import blocks_of, columns_of

# Python sees Ctrl-C only between calls to a kernel, so a call lasts about a tenth of a second.
_CELLS_PER_CALL = 40_000_000
_TRIAL_POINTS = 6  # from each chain


class Chains:
    """Each chain has its own random numbers, so its path does not depend on the cores."""

    def __init__(
        self, posterior: Posterior, seed: np.random.SeedSequence, count: int, pool: Executor
    ) -> None:
        self.posterior, self.pool = posterior, pool
        self.rngs = [np.random.default_rng(child) for child in seed.spawn(count)]
        self.blocks, self.columns = blocks_of(posterior), columns_of(posterior)
        self.steps_taken = 0
        starts = np.array([random_start(posterior, rng) for rng in self.rngs])
        self.positions = to_coordinates(starts, posterior)

    def tables(self) -> list[Floats]:
        """Return the likelihood's table at each chain's position."""
        values = to_values(self.positions, self.posterior)
        return list(map(self.posterior.likelihood.table_at, values))

    def turn_to(self, posterior: Posterior) -> None:
        """Go on from here in another posterior of the same parameters."""
        self.posterior, self.blocks = posterior, blocks_of(posterior)

    def refine(self, paths: Floats) -> None:
        """Go on with a finer quadrature, if the present one is too coarse along these paths."""
        if refine(self.posterior, self._trial_values(paths)):
            self.turn_to(self.posterior)

    def mismatch(self, other: Posterior, paths: Floats) -> float:
        """Return the sd along these paths of the gap to another log-likelihood, or NaN."""
        values = self._trial_values(paths)
        ours, theirs = (p.log_likelihoods(values) @ p.counts for p in (self.posterior, other))
        with np.errstate(invalid="ignore"):
            return float((ours - theirs).std())

    def _trial_values(self, paths: Floats) -> Floats:
        every = max(paths.shape[1] // _TRIAL_POINTS, 1)
        return to_values(paths[:, ::-every].reshape(-1, paths.shape[2]), self.posterior)

    def move(self, steps: int, mixtures: tuple[Mixture, ...], step_share: float) -> Floats:
        """Move every chain, and return the paths as (chain, step, coordinate)."""
        count, size = self.positions.shape
        paths, tables = np.empty((count, steps, size)), self.tables()
        moves = (self.blocks, tuple(map(with_safety_net, mixtures)), step_share)
        # No moves, but a first call compiles: here, where Ctrl-C can interrupt it.
        run_chain(self.positions[0], tables[0], *moves, self.rngs[0], paths[0, :0])
        steps_per_call = max(_CELLS_PER_CALL // (len(tables[0]) + 2000), 1)
        for first in range(0, steps, steps_per_call):
            parts = paths[:, first : first + steps_per_call]
            jobs = [
                self.pool.submit(run_chain, z, table, *moves, rng, part)
                for z, table, rng, part in zip(
                    self.positions, tables, self.rngs, parts, strict=True
                )
            ]
            for job in jobs:
                job.result()
        self.steps_taken += steps
        return paths
