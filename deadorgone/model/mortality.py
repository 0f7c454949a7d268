"""`Mortality`: one hazard under many draws of its parameters. x is the age since the start age."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from deadorgone._jit import Floats
from deadorgone.model.hazard import mortality_curves
from deadorgone.model.lifespan import (
    LifespanMeasures,
    age_at_cumulative_hazard,
    lifespan_measures,
)


@dataclass(frozen=True, eq=False)
class Mortality:
    """Every result has a row for each draw. Index it, as in ``mortality[::10]``, for fewer."""

    draws: Floats

    def __len__(self) -> int:
        return len(self.draws)

    def __getitem__(self, rows: Any) -> Mortality:
        return Mortality(self.draws[rows])

    def curves(self, x: Floats) -> tuple[Floats, Floats]:
        """Return μ and H at each x: one row of ages for all the draws, or a row for each."""
        return mortality_curves(x, self.draws)

    def age_at(self, cumulative: Floats, *, halvings: int = 60) -> Floats:
        """Return the x at which H reaches these values, which have a row for each draw."""
        return age_at_cumulative_hazard(cumulative, self.draws, halvings=halvings)

    def lifespan(self, x: float = 0.0) -> LifespanMeasures:
        """Return life expectancy, lifespan equality and the Gini coefficient at x."""
        return lifespan_measures(self.draws, x)
