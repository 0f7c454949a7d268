"""One population's posterior means and intervals: of parameters, curves and lifespans."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.model.definitions import BOTH
from deadorgone.model.mortality import Mortality
from deadorgone.model.posterior import At
from deadorgone.model.reporting import DIED, LEFT, PRESENT
from deadorgone.model.unknowns import age_shifts, ending_chances
from deadorgone.results.run import Run

_CURVE_AGES = 101
_COUNT_DRAWS, _COUNTS_EACH = 250, 16
_SHARE_DEAD_AT_END = 0.95
_HIGHEST_CUMULATIVE_HAZARD = 1e100  # well short of overflow, even when squared


def describe(draws: Floats, level: float) -> dict[str, Floats]:
    """Return the mean, sd and central interval of each row of draws."""
    with np.errstate(invalid="ignore"):  # a Weibull hazard can be infinite at the start age
        lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=-1)
        mean, sd = draws.mean(axis=-1), draws.std(axis=-1, ddof=1)
    return {"mean": mean, "sd": sd, "lower": lower, "upper": upper}


def parameter_table(run: Run, level: float) -> pd.DataFrame:
    """Return a row for each parameter and life expectancy."""
    names, sexes = zip(*run.reported, strict=True)
    draws = np.array([values.ravel() for values in run.reported.values()])
    described = describe(draws, level) | run.diagnosis._asdict()
    return pd.DataFrame({"sex": sexes, "parameter": names, **described})


def lifespan_table(run: Run, ages: Floats, level: float, at: At = None) -> pd.DataFrame:
    """Return life expectancy, lifespan equality and the Gini coefficient at each age."""
    tables = []
    for sex in run.posterior.sexes:
        refuse_unreachable(run, sex, ages)
        mortality = run.mortality(sex, at)
        for age in ages:
            measures = mortality.lifespan(age - run.posterior.model.start_age)
            labels = {"sex": sex, "age": age, "measure": measures._fields}
            tables.append(pd.DataFrame(labels | describe(np.array(measures), level)))
    return pd.concat(tables, ignore_index=True)


def curve_table(run: Run, ages: Floats | None, level: float, at: At = None) -> pd.DataFrame:
    """Return a row for each sex and age, with each curve's mean and band."""
    tables, start = [], run.posterior.model.start_age
    for sex in run.posterior.sexes:
        if ages is not None:
            refuse_unreachable(run, sex, ages)
        own_ages = start + lifetime(run.mortality(sex, at)) if ages is None else ages
        columns = {"sex": sex, "age": own_ages}
        for name, draws in _curve_draws(run, sex, own_ages, at):
            band = describe(np.ascontiguousarray(draws.T), level)
            columns |= {name: band["mean"]}
            columns |= {f"{name}_{side}": band[side] for side in ("lower", "upper")}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def fate_table(run: Run, level: float) -> pd.DataFrame:
    """Return the fitted animals, with their chances and any estimated ages.

    A user's own column that has one of these names stays, as in `given_p_dispersed`.
    """
    animals, columns = run.posterior.animals, dict(run.states)
    if run.posterior.uncertain_ages.any():
        shifts = age_shifts(run.posterior.likelihood, run.affordable, level)
        for side, shift in zip(("", "_lower", "_upper"), shifts, strict=True):
            columns[f"estimated_first_age{side}"] = animals["first_age"].to_numpy() + shift
    names = {}
    for ours in columns:
        names[ours] = ours
        while names[ours] in animals:
            names[ours] = f"given_{names[ours]}"
    return animals.rename(columns=names).assign(**columns)


def fate_counts(run: Run, level: float) -> pd.DataFrame:
    """Return how many of the missing animals left, died, or are still there unseen."""
    posterior, rng = run.posterior, np.random.default_rng(0)
    missing = (posterior.animals["fate"] == "missing").to_numpy()
    records, copies = np.unique(posterior.places[missing], return_counts=True)
    values = run.affordable[:: max(len(run.affordable) // _COUNT_DRAWS, 1)]
    ends = {"dispersed": LEFT, "died": DIED} | ({"present": PRESENT} if posterior.histories else {})
    rows = []
    for fate, end in ends.items():
        chances = ending_chances(posterior.likelihood, values, end)[:, records]
        sure = chances.min(axis=0) > 1 - 1e-9
        doubtful = ~sure & (chances.max(axis=0) > 0)
        counts = copies[sure].sum() + np.concatenate(
            [rng.binomial(copies[doubtful], chances[:, doubtful]) for _ in range(_COUNTS_EACH)]
        ).sum(axis=1)
        each = run.states.get(f"p_{fate}", 1 - run.states["p_dispersed"])
        rows.append(
            {"fate": fate, "missing": int(missing.sum())}
            | describe(counts, level)
            | {"mean": each[missing].sum()}  # exactly the sum of a column of `fates`
        )
    return pd.DataFrame(rows)


def refuse_unreachable(run: Run, sex: str, ages: Floats) -> None:
    """Refuse ages at which the hazard overflows."""
    oldest = ages.max(keepdims=True) - run.posterior.model.start_age
    if not run.mortality(sex).curves(oldest)[1].max() < _HIGHEST_CUMULATIVE_HAZARD:
        raise InputError(
            f"Age {ages.max():g} is far beyond any {'animal' if sex == BOTH else sex}'s life: the "
            f"oldest record ends at {run.posterior.records['last_age'].max():g}. Give ages in the "
            "unit of the records."
        )


def lifetime(mortality: Mortality) -> Floats:
    """Return x from the start until 95% are dead, closer together where change is fast."""
    target = np.full((len(mortality), 1), -np.log(1 - _SHARE_DEAD_AT_END))
    x = np.median(mortality.age_at(target, halvings=24)) * np.linspace(0, 1, _CURVE_AGES) ** 1.5
    if not np.isfinite(mortality.curves(x[:1])[0]).all():  # a falling Weibull starts at infinity
        x[0] = x[1] / 10
    return x


def _curve_draws(run: Run, sex: str, ages: Floats, at: At) -> Iterator[tuple[str, Floats]]:
    mortality, x = run.mortality(sex, at), ages - run.posterior.model.start_age
    mu, cumulative = mortality.curves(x)
    survival = np.exp(-cumulative)
    yield "hazard", mu
    yield "survival", survival
    yield "death_density", mu * survival
    yield "yearly_survival", np.exp(cumulative - mortality.curves(x + 1)[1])

    def home_and_density(immigrant: bool) -> Floats:
        shape = "secondary_shape" if immigrant else "dispersal_shape"
        # With pooled sexes, leaving is that of the sexes that leave.
        leavers = [own for name, own in run.reported if name == shape and sex in (own, BOTH)]
        curves = [run.leaving(own, immigrant, at).curves(ages) for own in leavers]
        both = [(np.exp(log_home), hazard * np.exp(log_home)) for log_home, hazard in curves]
        return np.mean(both or [(np.ones((2, len(ages))), np.zeros((2, len(ages))))], axis=0)

    still_home, leaving_density = home_and_density(False)
    yield "still_home", still_home
    yield "leaving_density", leaving_density
    yield "secondary_density", home_and_density(True)[1]
