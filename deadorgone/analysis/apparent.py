"""True survival beside apparent survival, which counts an animal that left as lost."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone._jit import Floats
from deadorgone.analysis.fits import checked_level, one_fit
from deadorgone.model.definitions import BOTH, SEXES
from deadorgone.model.posterior import At
from deadorgone.results.fitted import Fit
from deadorgone.results.run import Run
from deadorgone.results.summaries import describe, lifetime


def apparent_survival(
    fit: Fit, ages: ArrayLike | None = None, level: float = 0.95, *, at: At = None
) -> pd.DataFrame:
    """Return a native's chances of living one more unit of age, and of also staying in the area.

    True survival is S(y + 1)/S(y). Apparent survival, the φ of a Cormack-Jolly-Seber model, is
    that times Q(y + 1)/Q(y). They are equal for a sex that cannot leave.

    Parameters
    ----------
    fit
        A finished fit, of any kind of record.
    ages
        Ages since birth. By default, from the start age until 95% of that sex are dead.
    level
        The probability inside each interval.
    at
        The animal's covariates, as in `Fit.curves`.

    Returns
    -------
    DataFrame
        For each `population`, `sex` and `age`: the posterior means `true_survival` and
        `apparent_survival`, each with a `_lower` and an `_upper`. Pooled sexes have rows of
        their own if they differ in leaving, or `sex` is a covariate.
    """
    level, tables = checked_level(level), []
    one_fit(fit)
    # Fit.curves refuses the ages and covariates of which the fit says nothing.
    given = None if ages is None else fit.curves(ages, at=at)["age"].to_numpy()[: np.size(ages)]
    for population in fit.populations:
        run = fit.contents.run(population)
        run.posterior.effects.at(at)
        for sex in sexes_apart(run):
            if (at or {}).get("sex", sex) == sex:
                table = survival_table(run, sex, given, level, at)
                tables.append(pd.DataFrame({"population": population, "sex": sex, **table}))
    return pd.concat(tables, ignore_index=True)


def sexes_apart(run: Run) -> list[str]:
    """Return the sexes whose death or leaving differs, or "both" if neither does."""
    model = run.posterior.model
    if not model.pool_sexes:
        return list(run.posterior.sexes)
    leavers = {sex for name, sex in run.reported if name == "dispersal_shape"}
    differ = leavers & set(SEXES) or "sex" in model.mortality_covariates
    return [sex for sex in run.posterior.likelihood.terms if differ] or [BOTH]


def survival_table(
    run: Run, sex: str, ages: Floats | None, level: float, at: At
) -> dict[str, Floats]:
    """Return the columns of `apparent_survival` for one population and sex."""
    if "sex" in run.posterior.effects.covariates:
        at = {**(at or {}), "sex": sex}
    mortality, leaving = run.mortality(sex, at), run.leaving(sex, at=at)
    start = run.posterior.model.start_age
    ages = start + lifetime(mortality) if ages is None else ages
    x = ages - start
    true = np.exp(mortality.curves(x)[1] - mortality.curves(x + 1)[1])
    stays = np.exp(leaving.curves(ages + 1)[0] - leaving.curves(ages)[0])
    columns = {"age": ages}
    for name, draws in (("true_survival", true), ("apparent_survival", true * stays)):
        band = describe(np.ascontiguousarray(draws.T), level)
        columns |= {name: band["mean"]}
        columns |= {f"{name}_{side}": band[side] for side in ("lower", "upper")}
    return columns
