"""What a check is given, and what it returns."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints
from deadorgone.model.field_options import papers_parts_of
from deadorgone.results.cohorts import Cohort, complete
from deadorgone.results.contents import Contents
from deadorgone.results.run import Run

EVERYONE = "all"  # the sex of a finding about a whole population
_DRAWS = 40


class Finding(NamedTuple):
    """One row of the table. A finding with a remedy is a failure."""

    sex: str
    finding: str
    remedy: str = ""


class Evidence:
    """One population of a fit, with its records completed under a few draws."""

    def __init__(self, contents: Contents, population: str) -> None:
        self.contents, self.population = contents, population
        self.run, self.model = contents.run(population), contents.model
        self.posterior = self.run.posterior

    @property
    def field_options_need(self) -> str:
        """A sentence for a remedy that the papers' options would refuse, or nothing."""
        parts = papers_parts_of(self.model, gibbs=self.contents.settings.sampler == "gibbs")
        return " That needs the default model and sampler (no --published)." * bool(parts)

    @cached_property
    def completed(self) -> list[list[Cohort]]:
        """The cohorts under each draw."""
        return completed_records(self.run, _DRAWS)


def completed_records(run: Run, draws: int) -> list[list[Cohort]]:
    """Complete the records under some draws, in the same way at every call."""
    return list(complete(run.posterior, run.flat[spaced(run, draws)], np.random.default_rng(0)))


def spaced(run: Run, most: int) -> Ints:
    """Pick draws that are as far apart, and so as independent, as can be."""
    size = len(run.flat)
    return np.linspace(0, size - 1, min(most, size)).round().astype(int)


def setting(name: str, value: float | str) -> str:
    """Spell an option for Python and for the command line."""
    text = value if isinstance(value, str) else f"{value:g}"
    quoted = f'"{text}"' if isinstance(value, str) and not value.isupper() else text
    return f"{name}={quoted} (--{name.replace('_', '-')} {text})"


def rounded(value: float | Floats, digits: int, way: np.ufunc = np.rint) -> float:
    """Round to significant digits, with `way` being np.rint, np.ceil or np.floor."""
    if value <= 0:
        return 0.0
    unit = 10.0 ** (np.floor(np.log10(value)) + 1 - digits)
    return float(f"{way(np.round(value / unit, 6)) * unit:.{digits}g}")


def chance(p: float) -> str:
    """Write a tail probability."""
    return "P < 0.001" if p < 0.001 else f"P = {p:.3f}" if p < 0.1 else f"P = {p:.2f}"


def whose(sex: str) -> str:
    """Name the animals of a sex, which may be "both"."""
    return "animals" if sex == "both" else f"{sex}s"
