"""The one number that a fit can stand behind for each sex."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.results.checks.watched import ages_watched
from deadorgone.results.contents import Contents
from deadorgone.results.run import Run
from deadorgone.results.summaries import describe

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Headline(NamedTuple):
    """The mean time lived up to `age_to` by an animal that is alive at `age_from`."""

    age_from: float
    age_to: float

    @property
    def measure(self) -> str:
        """Its name in a table."""
        return "life_expectancy" if np.isinf(self.age_to) else "years_lived"

    @property
    def label(self) -> str:
        """Its name in a sentence, which suits any unit of age."""
        if np.isinf(self.age_to):
            return f"life expectancy at age {self.age_from:g}"
        return f"time lived between ages {self.age_from:g} and {self.age_to:g}"

    def draws(self, run: Run, sex: str) -> Floats:
        """Return its value under each draw."""
        x, length = self.age_from - run.posterior.model.start_age, self.age_to - self.age_from
        if np.isinf(length) and x == 0:
            return run.reported["life_expectancy", sex].ravel()
        if np.isinf(length):
            return run.mortality(sex).lifespan(x).life_expectancy
        # Squaring crowds the nodes into early life, where survival falls fastest.
        roots = (_NODES + 1) / 2
        cumulative = run.mortality(sex).curves(x + length * np.r_[0, roots**2])[1]
        return np.exp(cumulative[:, :1] - cumulative[:, 1:]) @ (length * _WEIGHTS * roots)


def headline_of(run: Run, sex: str) -> Headline:
    """Choose life expectancy at the start age, unless it rests on ages that were not watched."""
    start, watched = run.posterior.model.start_age, ages_watched(run, sex)
    if watched is None or not (watched.starts_late or watched.ends_early):
        return Headline(start, np.inf)
    return Headline(watched.youngest if watched.starts_late else start, watched.oldest)


def headline_table(contents: Contents, level: float = 0.95) -> pd.DataFrame:
    """Return a row for each population and sex, with a credible interval."""
    rows = []
    for population, run in contents.runs.items():
        for sex in run.posterior.sexes:
            headline = headline_of(run, sex)
            rows.append(
                {"population": population, "sex": sex, "measure": headline.measure}
                | headline._asdict()
                | describe(headline.draws(run, sex), level)
                | {"label": headline.label}
            )
    return pd.DataFrame(rows)
