"""One population's posterior means and intervals: of parameters, curves and lifespans."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.model.columns import NATAL, SECONDARY
from deadorgone.model.hazard import mortality_curves
from deadorgone.model.leaving import leaving_curves
from deadorgone.model.lifespan import age_at_cumulative_hazard, lifespan_measures
from deadorgone.model.selection import alpha_of
from deadorgone.results.run import Run

_CURVE_AGES = 101
_SHARE_DEAD_AT_END = 0.95
_HIGHEST_CUMULATIVE_HAZARD = 1e100  # well short of overflow, even when squared


def describe(draws: Floats, level: float) -> dict[str, Floats]:
    """Return the mean, sd and central interval of each row of draws."""
    lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=-1)
    mean, sd = draws.mean(axis=-1), draws.std(axis=-1, ddof=1)
    return {"mean": mean, "sd": sd, "lower": lower, "upper": upper}


def parameter_table(run: Run, level: float) -> pd.DataFrame:
    """Return a row for each parameter and life expectancy."""
    names, sexes = zip(*run.reported, strict=True)
    draws = np.array([values.ravel() for values in run.reported.values()])
    described = describe(draws, level) | run.diagnosis._asdict()
    return pd.DataFrame({"sex": sexes, "parameter": names, **described})


def lifespan_table(run: Run, ages: Floats, level: float) -> pd.DataFrame:
    """Return life expectancy, lifespan equality and the Gini coefficient at each age."""
    tables = []
    for sex in run.posterior.sexes:
        _refuse_unreachable(run, sex, ages)
        mortality = run.theta(sex)[:, :5]
        for age in ages:
            measures = lifespan_measures(mortality, age - run.posterior.model.start_age)
            labels = {"sex": sex, "age": age, "measure": measures._fields}
            tables.append(pd.DataFrame(labels | describe(np.array(measures), level)))
    return pd.concat(tables, ignore_index=True)


def curve_table(run: Run, ages: Floats | None, level: float) -> pd.DataFrame:
    """Return a row for each sex and age, with each curve's mean and band."""
    tables = []
    for sex in run.posterior.sexes:
        if ages is not None:
            _refuse_unreachable(run, sex, ages)
        own_ages = _lifetime_ages(run, sex) if ages is None else ages
        columns = {"sex": sex, "age": own_ages}
        for name, draws in _curve_draws(run, sex, own_ages):
            band = describe(np.ascontiguousarray(draws.T), level)
            columns |= {name: band["mean"]}
            columns |= {f"{name}_{side}": band[side] for side in ("lower", "upper")}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _refuse_unreachable(run: Run, sex: str, ages: Floats) -> None:
    oldest = ages.max(keepdims=True) - run.posterior.model.start_age
    if not mortality_curves(oldest, run.theta(sex)[:, :5])[1].max() < _HIGHEST_CUMULATIVE_HAZARD:
        raise InputError(
            f"Age {ages.max():g} is far beyond any {sex}'s life: the oldest record ends at "
            f"{run.posterior.records['last_age'].max():g}. Give ages in the unit of the records."
        )


def _lifetime_ages(run: Run, sex: str) -> Floats:
    """Return ages from the start until 95% are dead, closer together where change is fast."""
    mortality = run.theta(sex)[:, :5]
    target = np.full((len(mortality), 1), -np.log(1 - _SHARE_DEAD_AT_END))
    last = np.median(age_at_cumulative_hazard(target, mortality, halvings=24))
    return run.posterior.model.start_age + last * np.linspace(0, 1, _CURVE_AGES) ** 1.5


def _curve_draws(run: Run, sex: str, ages: Floats) -> Iterator[tuple[str, Floats]]:
    model, theta = run.posterior.model, run.theta(sex)
    x = ages - model.start_age
    mu, cumulative = mortality_curves(x, theta[:, :5])
    survival = np.exp(-cumulative)
    a_year_on = mortality_curves(x + 1, theta[:, :5])[1]
    yield "hazard", mu
    yield "survival", survival
    yield "death_density", mu * survival
    yield "yearly_survival", np.exp(cumulative - a_year_on)

    def home_and_density(name: str, first: int) -> tuple[Floats, Floats]:
        if (name, sex) not in run.reported:
            return np.ones((2, len(ages))), np.zeros((2, len(ages)))
        log_home, hazard = leaving_curves(ages - alpha_of(model), theta[:, first : first + 3])
        return np.exp(log_home), hazard * np.exp(log_home)

    still_home, leaving_density = home_and_density("dispersal_shape", NATAL)
    yield "still_home", still_home
    yield "leaving_density", leaving_density
    yield "secondary_density", home_and_density("secondary_shape", SECONDARY)[1]
