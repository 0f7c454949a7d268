"""The lion analogue: two simulated populations that ship with the package.

They are stored, not drawn afresh, because NumPy may change its random streams between versions.
``python -m tools.lion_analogue`` remakes the files.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import pandas as pd

from deadorgone.model.schedules import Leaving
from deadorgone.simulate.design import Design
from deadorgone.simulate.simulation import Simulation

FOLDER = Path(__file__).parent / "analogue"
DESIGNS, RECORDS, FATES = "designs.json", "simulated_records.csv", "simulated_fates.csv"
SEED = 2016  # the year of the papers


def lion_analogue() -> Simulation:
    """Return two simulated populations that resemble the lions of Barthold et al. (2016).

    No animal in them is real. Their true parameters come from our fit to the real
    records, from birth. Ages are in years, and the minimum dispersal age is 1.5.

    - "Simulated Plains" is modelled on the Serengeti: a long study with few confirmed deaths,
      many unsexed cubs, and an imperfect expert's opinion of each missing male.
    - "Simulated Woodland" is modelled on Hwange: a short study with many confirmed deaths.

    In both, some males never leave, immigrants arrive later than natives leave, and some
    immigrants leave again. ``Model(1.5, secondary="all", expert="noisy")`` is the true model.
    """
    return read_analogue(FOLDER)


def read_analogue(folder: Path) -> Simulation:
    """Read the three files of an analogue."""
    text = dict.fromkeys(["id", "population", "sex", "fate", "outcome"], "str")
    records = pd.read_csv(folder / RECORDS, dtype={**text, "expert": "boolean"})
    return Simulation(records, pd.read_csv(folder / FATES, dtype=text), read_designs(folder))


def read_designs(folder: Path) -> dict[str, Design]:
    """Read each population's design."""
    stored = json.loads((folder / DESIGNS).read_text(encoding="utf-8"))
    return {name: _design(**options) for name, options in stored.items()}


def _design(
    min_dispersal_age: float,
    newcomer_ages: dict[str, float],
    parameters: dict[str, float],
    **options: Any,
) -> Design:
    options = {name: tuple(x) if isinstance(x, list) else x for name, x in options.items()}
    # The leaving's shape and rate are among the parameters.
    leaving = Leaving(min_dispersal_age, shape=1.0, rate=1.0)
    design = Design(leaving=leaving, newcomer_ages=Leaving(**newcomer_ages), **options)
    return design.with_parameters(parameters)
