"""Run a design, and keep the truth beside the records."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from deadorgone.errors import ModelError, whole_number
from deadorgone.model.definitions import SEXES
from deadorgone.model.options import Model
from deadorgone.simulate.design import Design
from deadorgone.simulate.lives import draw_lives
from deadorgone.simulate.spells import with_covariates
from deadorgone.simulate.surveys import write_histories
from deadorgone.simulate.truth import labelled_truth, truth_of_sex
from deadorgone.simulate.watching import cut_to_study, write_down

_TRUTH = ["sex", "outcome", "death_age", "leaving_age"]


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Simulated records, and the truth behind them.

    Attributes
    ----------
    records : DataFrame
        What was seen, in the standard columns, ready for `deadorgone.fit`: a row for each
        animal or spell, or capture histories.
    fates : DataFrame
        The truth about each animal of `records`, in order: `id`, `population`, `sex`, the
        `outcome` by the end of the study ("died", "left" or "present"), `death_age` wherever the
        animal died, and the `leaving_age` at which it would have left the area if alive
        (infinite if never). With `unaged` or `surveys`, also the true `first_age` or `birth`.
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
            for name, value in truth_of_sex(design, sex).items()
        ]
        return pd.DataFrame(rows, columns=["population", "sex", "parameter", "value"])

    def truth(
        self, population: str | None = None, *, model: Model | None = None
    ) -> dict[str, float]:
        """Return one population's true values by label, such as ``c[male]``, as in `Fit.draws`.

        Give the `model` if it pools the sexes or shares effects, to get labels like ``c[both]``.
        """
        if population is None and len(self.designs) == 1:
            (population,) = self.designs
        if population is None or population not in self.designs:
            listed = " or ".join(map(repr, self.designs))
            raise ModelError(f"population must be {listed}, but got {population!r}.")
        return labelled_truth(self.designs[population], model)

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
        whole_number("seed", seed, 0, ModelError)
    if len({each.surveys is None for each in designs.values()}) > 1:
        raise ModelError("Either every population has surveys or none has. Draw them separately.")
    streams = np.random.default_rng(seed).spawn(len(designs))
    records: list[pd.DataFrame] = []
    fates: list[pd.DataFrame] = []
    counted = 0
    for (population, each), stream in zip(designs.items(), streams, strict=True):
        written, truth = _one_population(each, stream)
        for tables, table in ((records, written), (fates, truth)):
            ids = (counted + 1 + truth.index.get_indexer(table.index)).astype(str)
            tables.append(table.assign(id=ids, population=str(population)))
        counted += len(truth)
    return Simulation(_joined(records), _joined(fates), designs)


def _one_population(design: Design, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The records and the fates, with an index that says which animal each row is about."""
    living, watching = rng.spawn(2)
    lives = draw_lives(design, living)
    if design.surveys is None:
        seen = cut_to_study(design, lives)
        records = write_down(design, seen, watching)
        truth = seen[[*_TRUTH, "first_age"] if design.unaged else _TRUTH]
    else:
        seen = cut_to_study(replace(design, study_length=design.surveys[-1]), lives)
        records = write_histories(design, seen, watching)
        seen = seen.loc[records.index]
        truth = seen[_TRUTH].assign(birth=seen["born"])
    return with_covariates(design, records, seen), truth


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, ignore_index=True)
    if "spell" in table:  # a population whose covariates are fixed has one spell an animal
        table["spell"] = table["spell"].fillna(1).astype(np.int64)
    table.insert(0, "population", table.pop("population"))
    table.insert(0, "id", table.pop("id"))
    text = table.columns.intersection(["id", "population", "sex", "fate", "outcome"])
    return table.astype(dict.fromkeys(text, "str"))
