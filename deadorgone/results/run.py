"""One population's draws, with the posterior that they came from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from deadorgone._jit import Floats
from deadorgone.model.leaving import Departure
from deadorgone.model.mortality import Mortality
from deadorgone.model.populations import state_columns
from deadorgone.model.posterior import At, Posterior
from deadorgone.sampling.diagnostics import Diagnosis

_AFFORDABLE_CELLS = 100_000_000  # draws × the size of the likelihood's table: under a second
_FEWEST_DRAWS = 200


@dataclass(frozen=True, eq=False)
class Run:
    """`values` is (chain, draw, parameter). A fit's `diagnosis` is in `reported`'s order."""

    posterior: Posterior
    values: Floats
    diagnosis: Diagnosis
    steps: int

    @property
    def flat(self) -> Floats:
        """The draws of all the chains, one a row."""
        return self.values.reshape(-1, self.values.shape[-1])

    @property
    def affordable(self) -> Floats:
        """The draws at which to evaluate the likelihood again: all, unless it is a costly one."""
        wanted = max(_AFFORDABLE_CELLS // self.posterior.likelihood.program.size, _FEWEST_DRAWS)
        return self.flat[:: max(len(self.flat) // wanted, 1)]

    @cached_property
    def reported(self) -> dict[tuple[str, str], Floats]:
        """Each parameter and life expectancy by (name, sex), as (chain, draw)."""
        return self.posterior.reported(self.values)

    @cached_property
    def states(self) -> dict[str, Floats]:
        """Each fitted animal's `p_dispersed` and `p_female`, and more for a capture history."""
        return state_columns(self.posterior, self.affordable)

    def mortality(self, sex: str, at: At = None) -> Mortality:
        """Return one sex's hazard under each draw, for an animal with these covariates."""
        return self.posterior.mortality(self.flat, sex, at)

    def leaving(self, sex: str, immigrant: bool = False, at: At = None) -> Departure:
        """Return how a native or an immigrant of one sex leaves, under each draw."""
        return self.posterior.leaving(self.flat, sex, immigrant, at)
