"""All that a fit holds, and so all that its file must."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from deadorgone.errors import InputError, whole_number
from deadorgone.model.options import Model
from deadorgone.results.run import Run
from deadorgone.sampling.gibbs.schedule import GibbsSchedule

SAMPLERS = ("default", "gibbs")


@dataclass(frozen=True)
class Settings:
    """How a fit was sampled: the arguments of `fit` that bear on its draws."""

    seed: int
    sampler: str
    chains: int
    target_ess: int
    max_steps: int
    schedule: GibbsSchedule | None

    def __post_init__(self) -> None:
        for name, least in {"seed": 0, "chains": 2, "target_ess": 1, "max_steps": 10}.items():
            object.__setattr__(self, name, whole_number(name, getattr(self, name), least))
        if self.sampler not in SAMPLERS:
            raise InputError(f"sampler={self.sampler!r} is not known. Use 'default' or 'gibbs'.")
        if self.sampler == "default" and self.schedule is not None:
            raise InputError("A schedule is for the Gibbs sampler. Add sampler='gibbs'.")
        if self.sampler == "gibbs" and not isinstance(self.schedule, GibbsSchedule):
            raise InputError(f"schedule is {self.schedule!r}. Give a GibbsSchedule.")


@dataclass(frozen=True, eq=False)
class Contents:
    """The records, the assumptions, and a `Run` for each population."""

    records: pd.DataFrame
    model: Model
    settings: Settings
    runs: dict[str, Run]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def run(self, population: str | None = None) -> Run:
        """Return a population's draws. A fit of one population needs no name."""
        if population is None and len(self.runs) == 1:
            population = next(iter(self.runs))
        if population not in self.runs:
            given = (
                "Name a population" if population is None else f"No population is {population!r}"
            )
            raise InputError(f"{given}. This fit has {', '.join(map(repr, self.runs))}.")
        return self.runs[population]
