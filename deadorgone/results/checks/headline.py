"""The one number that a fit can stand behind for each sex."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.model.posterior import At
from deadorgone.records.phrases import count, series
from deadorgone.results.checks.evidence import whose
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

    def draws(self, run: Run, sex: str, at: At = None) -> Floats:
        """Return its value under each draw, for an animal with these covariates."""
        x, length = self.age_from - run.posterior.model.start_age, self.age_to - self.age_from
        if np.isinf(length) and x == 0 and not at:
            return run.reported["life_expectancy", sex].ravel()
        if np.isinf(length):
            return run.mortality(sex, at).lifespan(x).life_expectancy
        # Squaring crowds the nodes into early life, where survival falls fastest.
        roots = (_NODES + 1) / 2
        cumulative = run.mortality(sex, at).curves(x + length * np.r_[0, roots**2])[1]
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
                | {"label": headline.label, "describes": _whom(run, sex, headline)}
            )
    return pd.DataFrame(rows)


def values_in_words(values: At) -> str:
    """Return covariates as in "habitat plain and mass 100"."""
    pairs = (values or {}).items()
    words = [f"{name} {v:.5g}" if isinstance(v, float) else f"{name} {v}" for name, v in pairs]
    return series(words, limit=len(words))


def _whom(run: Run, sex: str, headline: Headline) -> str:
    """Say which animals the figure is for. "At birth" would hide those lost at age 0."""
    posterior, age = run.posterior, headline.age_from
    model, left_out = posterior.model, posterior.left_out
    lost = (left_out["left_out_because"] == "ends at the start age") & (left_out["fate"] != "alive")
    values = {column: posterior.effects.reference[column] for column in model.mortality_covariates}
    words = whose(values.pop("sex", sex))
    if values:
        words += f" with {values_in_words(values)},"
    if model.hazard == "constant" and ages_watched(run, sex) is None:
        words += " of the ages that were studied"
    elif lost.any() and age == model.start_age:
        words += f" that outlived age {age:g}"
        words += f" (leaving out {count(int(lost.sum()), 'animal')} lost at that very age)"
    else:
        words += f" alive at age {age:g}" if age else " from birth"
    if posterior.histories and not model.dispersers:
        words += ", counting any that left as dead"
    return words
