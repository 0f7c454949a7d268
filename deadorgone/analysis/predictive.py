"""A posterior predictive check of the ages at which animals disappear.

Nobody knows when observation would have ended for an animal that vanished first, so whole
studies cannot be replicated without a model of the fieldwork. The check instead takes the time
that each animal was at risk as given, which honours late entry and censoring exactly, and asks
how many disappearances the model expects in that time.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone._jit import Floats
from deadorgone.analysis.fits import checked_level, one_fit, spaced_draws
from deadorgone.errors import InputError, whole_number
from deadorgone.results.at_risk import Tallies, age_classes, tally
from deadorgone.results.cohorts import complete
from deadorgone.results.fitted import Fit

_DRAWS, _REPLICATES = 250, 8  # replicates of each draw, which cost far less than draws do


@dataclass(frozen=True, eq=False)
class PredictiveCheck:
    """Disappearances as observed, and as the model predicts them.

    Attributes
    ----------
    counts : DataFrame
        For each `population`, `sex`, `origin` ("native" or "immigrant") and age class
        (`age_from`, `age_to`): the `time_at_risk`, the disappearances `observed` and `expected`,
        and the `lower` and `upper` limits of the prediction. Unsexed animals are shared between
        the sexes, so `observed` need not be whole.
    p_values : DataFrame
        For each population, sex and origin: the totals `observed` and `expected`, and the
        `p_value`, the share of replicates that stray further from the model than the records
        do. Near 0 is a misfit. It is cautious, since the records also chose the parameters.
    """

    counts: pd.DataFrame
    p_values: pd.DataFrame

    def __repr__(self) -> str:
        return repr(self.p_values)

    def _repr_html_(self) -> str:
        return self.p_values.to_html(index=False)


def predictive_check(
    fit: Fit, *, ages: ArrayLike | None = None, level: float = 0.95, seed: int | None = None
) -> PredictiveCheck:
    """Compare the ages at which animals disappeared with those that the fit predicts.

    A disappearance is a death or a departure, confirmed or not. The state prior is no part of
    the prediction, since it describes no process. Each animal is predicted with its own
    covariates. Whatever its record leaves unknown (its age, or when it vanished between two
    visits or surveys) is drawn from the fit, so the vaguer the records, the less this can find.

    Parameters
    ----------
    fit
        A finished fit.
    ages
        Increasing ages that bound the classes. By default there are twelve classes from the
        start age to the oldest animal, narrowest among the young.
    level
        The share of replicates between `lower` and `upper`.
    seed
        For the replicates. By default the fit's own, so that the check repeats.
    """
    checked_level(level)
    one_fit(fit)
    rng = np.random.default_rng(fit.seed if seed is None else whole_number("seed", seed, 0))
    counts, p_values = [], []
    for population in fit.populations:
        run = fit.contents.run(population)
        completed = complete(run.posterior, spaced_draws(run.flat, _DRAWS), rng)
        first = next(completed)
        edges = _edges(ages, fit.model.start_age, max(cohort.exit.max() for cohort in first))
        groups = tally(chain([first], completed), edges, fit.model.start_age)
        for (sex, origin), tallies in groups.items():
            names = {"population": population, "sex": sex, "origin": origin}
            table, p_value = _replicate(tallies, edges, level, rng)
            if len(table):
                counts.append(pd.DataFrame(names | dict(table.items())))
                totals = table[["observed", "expected"]].sum().to_dict()
                p_values.append(names | totals | {"p_value": p_value})
    if not counts:
        raise InputError(
            f"No animal was at risk between the ages {edges[0]:g} and {edges[-1]:g}. Give `ages` "
            "in the unit of the records."
        )
    return PredictiveCheck(pd.concat(counts, ignore_index=True), pd.DataFrame(p_values))


def _replicate(
    tallies: Tallies, edges: Floats, level: float, rng: np.random.Generator
) -> tuple[pd.DataFrame, float]:
    tallies = Tallies(*np.repeat(tallies, _REPLICATES, axis=1))
    # Observed less expected has mean 0 and the expected count as its variance, like a Poisson.
    replicated = rng.poisson(tallies.expected).astype(float)
    limits = np.quantile(replicated, [(1 - level) / 2, (1 + level) / 2], axis=0)
    table = pd.DataFrame(
        {
            "age_from": edges[:-1],
            "age_to": edges[1:],
            "time_at_risk": tallies.time_at_risk.mean(axis=0),
            "observed": tallies.observed.mean(axis=0),
            "expected": tallies.expected.mean(axis=0),
            "lower": limits[0],
            "upper": limits[1],
        }
    )
    further = _deviance(replicated, tallies.expected) >= _deviance(
        tallies.observed, tallies.expected
    )
    return table[table["time_at_risk"] > 0], float(further.mean())


def _deviance(counts: Floats, expected: Floats) -> Floats:
    """Return each draw's Poisson deviance, over the classes in which anyone was at risk."""
    from scipy.special import kl_div

    return 2 * np.where(expected > 0, kl_div(counts, expected), 0.0).sum(axis=1)


def _edges(ages: ArrayLike | None, start_age: float, oldest: float) -> Floats:
    if ages is None:
        return age_classes(start_age, oldest)
    try:
        edges = np.asarray(ages, dtype=float)
    except (TypeError, ValueError):
        edges = np.array([])
    if edges.ndim != 1 or len(edges) < 2 or not (np.diff(edges) > 0).all():
        raise InputError(
            f"ages must be two or more increasing ages, such as [0, 1, 2, 5], but got {ages!r}."
        )
    if edges[0] < start_age or not np.isfinite(edges[-1]):
        raise InputError(
            f"ages run from {edges[0]:g} to {edges[-1]:g}. They must be finite, and no younger "
            f"than the fit's start age, {start_age:g}."
        )
    return edges
