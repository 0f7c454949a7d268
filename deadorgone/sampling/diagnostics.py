"""Whether chains have converged: bulk ESS and rank-normalised R-hat, as ArviZ computes them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats

HIGHEST_R_HAT = 1.01


class Diagnosis(NamedTuple):
    """The bulk ESS and R-hat of each quantity."""

    ess: Floats
    r_hat: Floats

    def meets(self, target_ess: int) -> bool:
        """Say whether every quantity has converged."""
        return bool(self.ess.min() >= target_ess and self.r_hat.max() <= HIGHEST_R_HAT)


def diagnose(quantities: Mapping[Any, Floats]) -> Diagnosis:
    """Diagnose quantities given as (chain, draw). One that never moves has an ESS of 0."""
    from arviz_stats.base import array_stats

    values = np.array(list(quantities.values()))
    with np.errstate(all="ignore"):
        ess = array_stats.ess(values, chain_axis=1, draw_axis=2, method="bulk")
        r_hat = array_stats.rhat(values, chain_axis=1, draw_axis=2)
    moves = (values != values[:, :1, :1]).any(axis=(1, 2))
    return Diagnosis(
        np.where(moves, np.nan_to_num(ess), 0.0), np.where(np.isnan(r_hat), np.inf, r_hat)
    )
