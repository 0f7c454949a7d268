"""The records behind the lion chapters: the simulated analogue, or the real file from Dryad."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass

import pandas as pd

from deadorgone.errors import DataWarning, RecordsError
from deadorgone.records import read_records
from deadorgone.simulate import Simulation, lion_analogue

SERENGETI, HWANGE = "Serengeti", "Hwange"
_DRYAD_CODES = {"s": SERENGETI, "h": HWANGE}


@dataclass(frozen=True, eq=False)
class Lions:
    """Two populations of lions, simulated or real.

    Attributes
    ----------
    records
        Both populations, in the standard columns.
    large, small
        The names of the Serengeti and of Hwange, or of their simulated counterparts.
    simulation
        The truth behind simulated records, and None for the real ones.
    notes
        What was assumed in reading the records.
    """

    records: pd.DataFrame
    large: str
    small: str
    simulation: Simulation | None = None
    notes: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        """A phrase that says which lions these are."""
        return "the simulated lion analogue" if self.simulation else "the real lion records"

    def of(self, population: str) -> pd.DataFrame:
        """Return the records of one population."""
        return self.records[self.records["population"] == population]


def load_lions(path: str | os.PathLike[str] | None = None) -> Lions:
    """Return the records of datSH.txt (doi:10.5061/dryad.2382q), or with no path the analogue."""
    if not path:
        simulation = lion_analogue()
        large, small = simulation.records["population"].value_counts().index
        return Lions(simulation.records, large, small, simulation)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # they are kept in `notes`
        records = read_records(path)
    found = sorted(set(records["population"]))
    if found != sorted(_DRYAD_CODES):
        raise RecordsError(
            f"{os.fspath(path)} has the populations {found[:10]}, where the lion records have 'h' "
            "and 's'. Give the path of datSH.txt from doi:10.5061/dryad.2382q."
        )
    notes = tuple(records.attrs.pop("notes", ()))
    records["population"] = records["population"].map(_DRYAD_CODES)
    return Lions(records, SERENGETI, HWANGE, notes=notes)
