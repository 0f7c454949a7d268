"""One population's draws, with the posterior that they came from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from deadorgone._jit import Floats
from deadorgone.model.columns import SEXES
from deadorgone.model.mortality import Mortality
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.diagnostics import Diagnosis


@dataclass(frozen=True, eq=False)
class Run:
    """`values` is (chain, draw, parameter). `diagnosis` is in the order of `reported`."""

    posterior: Posterior
    values: Floats
    diagnosis: Diagnosis
    steps: int

    @property
    def flat(self) -> Floats:
        """The draws of all the chains, one a row."""
        return self.values.reshape(-1, self.values.shape[-1])

    @cached_property
    def reported(self) -> dict[tuple[str, str], Floats]:
        """Each parameter and life expectancy by (name, sex), as (chain, draw)."""
        return self.posterior.reported(self.values)

    @cached_property
    def state_chances(self) -> tuple[Floats, Floats]:
        """Each fitted animal's P(dispersed) and P(female)."""
        return self.posterior.state_chances(self.flat)

    def mortality(self, sex: str) -> Mortality:
        """Return one sex's hazard under each draw."""
        return Mortality(self.theta(sex)[:, :5])

    def theta(self, sex: str) -> Floats:
        """Return one sex's row of θ for each draw."""
        return self.posterior.theta(self.flat)[:, SEXES.index(sex)]
