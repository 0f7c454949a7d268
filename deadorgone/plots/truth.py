"""The known answer of a simulation, in each of the forms in which a plot takes it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.model.definitions import BOTH, SEXES
from deadorgone.model.mortality import Mortality
from deadorgone.model.schedules import Leaving, Logistic, Piecewise, Schedule, Siler, Weibull
from deadorgone.simulate import Design, Simulation
from deadorgone.simulate.hazards import hazard_parameters
from deadorgone.style import BLACK

if TYPE_CHECKING:
    from deadorgone.plots.series import Series

Truth: TypeAlias = (
    Simulation | pd.DataFrame | Schedule | Leaving | Mapping[str, Schedule | Leaving] | None
)

TRUE_LOOK: dict[str, Any] = {"color": BLACK, "lw": 1.2, "ls": "-", "zorder": 3}
_COLUMNS = {"population", "sex", "parameter", "value"}


def true_parameter(truth: Truth, series: Series, name: str) -> float | None:
    """Return the true value of one of the fit's parameters, if it is known and finite."""
    values, model = _values(truth, series), series.fit.model
    kind, _, term = name.partition(":")
    if name == "life_expectancy":
        mortality = _mortality(truth, series)
        values = {name: mortality.lifespan(_start(truth, series))[0][0]} if mortality else values
    elif name in model.mortality.names:
        values = _as_fitted(truth, series)
    elif kind in ("mortality", "leaving") and _has_effects(values):
        for column, covariate in series.run.posterior.effects.covariates.items():
            if covariate.levels and term in covariate.terms and column != "sex":
                # The simulation may have compared the levels with another one.
                return values.get(name, 0.0) - values.get(
                    f"{kind}:{column}={covariate.reference}", 0
                )
    elif kind == "detection":
        values.setdefault(name, values.get(kind, np.nan))
    for way in ("dispersal", "secondary"):
        if f"{way}_rate" in values:
            values[f"{way}_delay"] = values[f"{way}_shape"] / values[f"{way}_rate"]
    return values[name] if np.isfinite(values.get(name, np.nan)) else None


def true_curve(truth: Truth, series: Series, column: str, ages: Floats) -> Floats | None:
    """Return the true counterpart of a column of `Fit.curves`, if it is known."""
    model = series.fit.model
    if column in ("leaving_density", "secondary_density"):
        way = "dispersal" if column == "leaving_density" else "secondary"
        values = _values(truth, series, way)
        if f"{way}_shape" not in values:
            return None
        alpha = values.get("min_dispersal_age", model.min_dispersal_age or 0.0)
        if (design := _design(truth, series)) and series.own_sex != BOTH:
            traits = design.for_sex(series.own_sex)
            alpha = getattr(
                traits.leaving if way == "dispersal" else traits.secondary, "min_age", alpha
            )
        stay = values.get("stay" if way == "dispersal" else "secondary_stay", 0.0)
        leaving = Leaving(alpha, values[f"{way}_shape"], values[f"{way}_rate"], stay)
        factor = _factor(truth, series, "leaving") if way == "dispersal" else 1.0
        return factor * leaving.hazard(ages) * leaving.still_home(ages) ** factor
    if (mortality := _mortality(truth, series)) is None:
        return None
    start = _start(truth, series)
    x = start + np.maximum(ages - model.start_age, 0.0)
    (hazard,), (cumulative,) = mortality.curves(x)
    if column in ("yearly_survival", "true_survival"):
        return np.exp(cumulative - mortality.curves(x + 1)[1][0])
    survival = np.exp(mortality.curves(np.array([start]))[1][0] - cumulative)
    return {"hazard": hazard, "survival": survival, "death_density": hazard * survival}[column]


def _design(truth: Truth, series: Series) -> Design | None:
    return truth.designs.get(series.population) if isinstance(truth, Simulation) else None


def _start(truth: Truth, series: Series) -> float:
    """Return the fit's start age, counted from where the true hazard counts its own ages."""
    design, start = _design(truth, series), series.fit.model.start_age
    if design and design.start_age > start:
        raise InputError(
            f"The simulated hazard begins at age {design.start_age:g}, and the fit at {start:g}. "
            "Fit from the same start_age, or leave truth out."
        )
    return start - (design.start_age if design else 0.0)


def _given(truth: Truth, population: str, sex: str) -> Any:
    """Return one sex's hazard, its leaving, its rows of a table as a dictionary, or None."""
    truth = truth.parameters if isinstance(truth, Simulation) else truth
    if isinstance(truth, pd.DataFrame) and set(truth.columns) >= _COLUMNS:
        if population not in set(truth["population"]):
            raise InputError(
                f"truth has no population {population!r}, only "
                f"{', '.join(map(repr, truth['population'].unique()))}. Give the parameters of "
                "the simulation that was fitted."
            )
        rows = truth[(truth["population"] == population) & truth["sex"].isin([sex, BOTH])]
        return dict(zip(rows["parameter"], rows["value"], strict=True))
    by_sex = isinstance(truth, Mapping) and set(truth) <= set(SEXES)
    given = truth.get(sex) if isinstance(truth, Mapping) and by_sex else truth
    if given is None or isinstance(given, Schedule | Leaving):
        return given
    raise InputError(
        "truth must be a Simulation, its parameters, a hazard such as Siler, a Leaving, or a "
        f"dictionary such as {{'male': Siler(...)}}, but got {type(given).__name__}."
    )


def _sexes(series: Series) -> tuple[str, ...]:
    return SEXES if series.own_sex == BOTH else (series.own_sex,)


def _values(truth: Truth, series: Series, way: str = "dispersal") -> dict[str, float]:
    """Return the true parameters by name. For both sexes, only those that they agree on."""
    each = []
    for given in (_given(truth, series.population, sex) for sex in _sexes(series)):
        if isinstance(given, Leaving):
            stay = "stay" if way == "dispersal" else "secondary_stay"
            names = ["min_dispersal_age", f"{way}_shape", f"{way}_rate", stay]
            given = dict(zip(names, asdict(given).values(), strict=True))
        each.append(given if isinstance(given, dict) else {})
    return {name: value for name, value in each[0].items() if each[-1].get(name) == value}


def _schedule(truth: Truth, series: Series) -> Schedule | None:
    each = [_given(truth, series.population, sex) for sex in _sexes(series)]
    if design := _design(truth, series):
        each = [design.for_sex(sex).mortality for sex in _sexes(series)]
    first, *other = (_from_names(given) if isinstance(given, dict) else given for given in each)
    if other and other != [first]:
        raise InputError(
            "This fit gives both sexes one hazard, but truth has one for each. Give the one to "
            "draw, such as truth=design.mortality['male']."
        )
    return first if isinstance(first, Schedule) else None


def _from_names(values: dict[str, float]) -> Schedule | None:
    shared = {name: values[name] for name in ("a0", "a1", "c", "b0", "b1", "b2") if name in values}
    if "m0" in values:
        raise InputError(
            "A table of parameters does not say where a piecewise hazard changes. Give the whole "
            "Simulation as the truth."
        )
    if "weibull_shape" in values:
        return Weibull(values["weibull_shape"], values["weibull_rate"], **shared)
    return (Logistic if "b2" in shared else Siler)(**shared) if shared else None


def _mortality(truth: Truth, series: Series) -> Mortality | None:
    """Return the true hazard for an animal with the series' covariates."""
    if (schedule := _schedule(truth, series)) is None:
        return None
    factor = _factor(truth, series, "mortality")
    return replace(schedule.mortality, multiplier=np.array([factor]))


def _as_fitted(truth: Truth, series: Series) -> dict[str, float]:
    """Return the true hazard's parameters, where the fit's own mean the same."""
    schedule, model = _schedule(truth, series), series.fit.model
    if schedule is None or _factor(truth, series, "mortality") != 1:
        return {}
    start = _start(truth, series)
    if isinstance(schedule, Siler):
        return hazard_parameters(schedule.from_age(start))
    if isinstance(schedule, Piecewise):
        same = tuple(x - start for x in schedule.breaks) == model.mortality.breaks
        return hazard_parameters(schedule) if same else {}
    return {} if start else hazard_parameters(schedule)


def _has_effects(values: dict[str, float]) -> bool:
    return any(name.startswith(("mortality:", "leaving:")) for name in values)


def _factor(truth: Truth, series: Series, kind: str) -> float:
    """Return e^(β·z). A level that the truth does not name is its reference."""
    effects, values, total = series.run.posterior.effects, _values(truth, series), 0.0
    design = _design(truth, series)
    reference = effects.reference | (design.covariate_reference if design else {})
    for column, value in (effects.reference | dict(series.at)).items():
        if effects.covariates[column].levels:
            total += values.get(f"{kind}:{column}={value}", 0.0)
        else:
            total += values.get(f"{kind}:{column}", 0.0) * (value - reference[column])
    return float(np.exp(total))
