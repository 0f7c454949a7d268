"""The known answer of a simulation, in each of the forms in which a plot takes it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.model.hazards.siler import SILER
from deadorgone.model.schedules import Leaving, Siler
from deadorgone.style import BLACK

if TYPE_CHECKING:
    from deadorgone.plots.series import Series

Truth: TypeAlias = pd.DataFrame | Siler | Leaving | Mapping[str, Siler | Leaving] | None

TRUE_LOOK: dict[str, Any] = {"color": BLACK, "lw": 1.2, "ls": "-", "zorder": 3}
_COLUMNS = {"population", "sex", "parameter", "value"}


def true_values(truth: Truth, series: Series, way: str = "dispersal") -> dict[str, float]:
    """Return a series' true parameters by name, with Siler's ages since birth."""
    if isinstance(truth, pd.DataFrame) and set(truth.columns) >= _COLUMNS:
        rows = series.rows(truth)
        if series.population not in set(truth["population"]):
            raise InputError(
                f"truth has no population {series.population!r}, only "
                f"{', '.join(map(repr, truth['population'].unique()))}. Give the parameters of "
                "the simulation that was fitted."
            )
        return dict(zip(rows["parameter"], rows["value"], strict=True))
    by_sex = isinstance(truth, Mapping) and set(truth) <= {"female", "male"}
    given = truth.get(series.sex) if isinstance(truth, Mapping) and by_sex else truth
    if given is None:
        return {}
    if isinstance(given, Siler):
        return asdict(given)
    if isinstance(given, Leaving):
        stay = "stay" if way == "dispersal" else "secondary_stay"
        values = {f"{way}_shape": given.shape, f"{way}_rate": given.rate, stay: given.stay}
        return values | {"min_dispersal_age": given.min_age}
    raise InputError(
        "truth must be a simulation's parameters table, a Siler or a Leaving, or a dictionary "
        f"such as {{'male': Siler(...)}}, but got {type(given).__name__}."
    )


def true_mortality(truth: Truth, series: Series) -> Siler | None:
    """Return the true hazard with x counted from the fit's start age, as the fit counts it."""
    values = true_values(truth, series)
    if not (given := {n: values[n] for n in SILER.names if n in values}):
        return None
    return Siler(**given).from_age(series.fit.model.start_age)


def true_parameter(truth: Truth, series: Series, name: str) -> float | None:
    """Return the true value of one of the fit's parameters, if it is known and finite."""
    values = true_values(truth, series)
    if (mortality := true_mortality(truth, series)) is not None:
        values |= asdict(mortality) | {"life_expectancy": mortality.life_expectancy()}
    for way in ("dispersal", "secondary"):
        if f"{way}_rate" in values:
            values[f"{way}_delay"] = values[f"{way}_shape"] / values[f"{way}_rate"]
    return values[name] if np.isfinite(values.get(name, np.nan)) else None


def true_curve(truth: Truth, series: Series, column: str, ages: Floats) -> Floats | None:
    """Return the true counterpart of a column of `Fit.curves`, if it is known."""
    model = series.fit.model
    if column in ("leaving_density", "secondary_density"):
        way = "dispersal" if column == "leaving_density" else "secondary"
        values = true_values(truth, series, way)
        if f"{way}_shape" not in values:
            return None
        alpha = values.get("min_dispersal_age", model.min_dispersal_age or 0.0)
        stay = values.get("stay" if way == "dispersal" else "secondary_stay", 0.0)
        return Leaving(alpha, values[f"{way}_shape"], values[f"{way}_rate"], stay).density(ages)
    if (mortality := true_mortality(truth, series)) is None:
        return None
    x = np.maximum(ages - model.start_age, 0.0)
    if column == "yearly_survival":
        return np.exp(mortality.cumulative_hazard(x) - mortality.cumulative_hazard(x + 1))
    return getattr(mortality, "density" if column == "death_density" else column)(x)
