"""Run a design, and keep the truth beside the records."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from deadorgone.errors import ModelError
from deadorgone.model.columns import SEXES
from deadorgone.simulate.checks import check_count
from deadorgone.simulate.design import Design
from deadorgone.simulate.lives import draw_lives
from deadorgone.simulate.traits import true_values
from deadorgone.simulate.watching import cut_to_study, write_down

_TRUTH = ["sex", "outcome", "death_age", "leaving_age"]


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Simulated records, and the truth behind them.

    Attributes
    ----------
    records : DataFrame
        What was seen, in the standard columns, ready for `deadorgone.fit`.
    fates : DataFrame
        The truth, row for row with `records`: `id`, `population`, `sex`, the `outcome` at the
        last age ("died", "left" or "present"), `death_age` wherever the animal died, and the
        `leaving_age` at which it would have left the area if alive (infinite if never).
    designs : dict
        The `Design` of each population.
    """

    records: pd.DataFrame
    fates: pd.DataFrame
    designs: Mapping[str, Design]

    @property
    def parameters(self) -> pd.DataFrame:
        """The true values, as population, sex, parameter and value, named as in `Fit.summary`."""
        rows = [
            (population, sex, name, float(value))
            for population, design in self.designs.items()
            for sex in SEXES
            for name, value in true_values(design.for_sex(sex)).items()
        ]
        return pd.DataFrame(rows, columns=["population", "sex", "parameter", "value"])

    def truth(self, population: str | None = None) -> dict[str, float]:
        """Return one population's true values by label, such as ``c[male]``, as in `Fit.draws`."""
        if population is None and len(self.designs) == 1:
            (population,) = self.designs
        if population is None or population not in self.designs:
            listed = " or ".join(map(repr, self.designs))
            raise ModelError(f"population must be {listed}, but got {population!r}.")
        return {
            f"{name}[{sex}]": float(value)
            for sex in SEXES
            for name, value in true_values(self.designs[population].for_sex(sex)).items()
        }

    def __repr__(self) -> str:
        return f"<Simulation: {len(self.records):,} simulated records of {', '.join(self.designs)}>"


def draw(design: Design | Mapping[str, Design], *, seed: int | np.random.Generator) -> Simulation:
    """Simulate a study, as in the section "Simulated data" of Barthold et al. (2016).

    Parameters
    ----------
    design
        One design, whose population is called "all", or a design for each named population.
    seed
        The same seed gives the same study. It also gives the same lives to designs that differ
        only in what is written down, such as `recovery` or `unsexed`.
    """
    designs = dict(design) if isinstance(design, Mapping) else {"all": design}
    if not designs or not all(isinstance(each, Design) for each in designs.values()):
        raise ModelError(f"Give a Design, or one for each population's name, but got {design!r}.")
    if not isinstance(seed, np.random.Generator):
        check_count("seed", seed)
    streams = np.random.default_rng(seed).spawn(len(designs))
    records, fates = [], []
    for (population, each), stream in zip(designs.items(), streams, strict=True):
        living, watching = stream.spawn(2)
        seen = cut_to_study(each, draw_lives(each, living))
        records.append(write_down(each, seen, watching).assign(population=str(population)))
        fates.append(seen[_TRUTH].assign(population=str(population)))
    return Simulation(_numbered(records), _numbered(fates), designs)


def _numbered(tables: list[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, ignore_index=True)
    table.insert(0, "population", table.pop("population"))
    table.insert(0, "id", np.arange(1, len(table) + 1).astype(str))
    text = table.columns.intersection(["id", "population", "sex", "fate", "outcome"])
    return table.astype(dict.fromkeys(text, object))
