"""Kullback-Leibler comparisons of posteriors, as in Figure 5 of Barthold et al. (2016)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone._jit import Floats
from deadorgone.analysis.fits import named_fits
from deadorgone.errors import InputError
from deadorgone.model.catalogue import limits_of
from deadorgone.model.posterior import Posterior
from deadorgone.results.fitted import Fit

_KEYS = {"models": "model", "populations": "population", "sexes": "sex"}
_SHAPES = ("a1", "b1", "weibull_shape")  # the same whatever multiplies the hazard
_CALIBRATIONS = ("mcculloch", "authors")


def normal_divergence(
    first: tuple[float, float], second: tuple[float, float], limits: tuple[float, float]
) -> float:
    """Return KL(first ‖ second) for two normals, each a (mean, sd), both cut to `limits`."""
    from scipy import stats

    lower, upper = limits
    (m1, s1), (m2, s2) = first, second
    kept1 = stats.norm.cdf(upper, m1, s1) - stats.norm.cdf(lower, m1, s1)
    kept2 = stats.norm.cdf(upper, m2, s2) - stats.norm.cdf(lower, m2, s2)
    # ln p − ln q is a quadratic, so its mean under p needs only p's mean and variance.
    mean, variance = stats.truncnorm.stats((lower - m1) / s1, (upper - m1) / s1, m1, s1)
    miss1 = (variance + (mean - m1) ** 2) / (2 * s1**2)
    miss2 = (variance + (mean - m2) ** 2) / (2 * s2**2)
    return max(math.log(s2 * kept2 / (s1 * kept1)) + float(miss2 - miss1), 0.0)


def calibrate_kl(divergence: ArrayLike, *, calibration: str = "mcculloch") -> Any:
    """Put Kullback-Leibler divergences on a scale from 0.5 (identical) to 1 (no overlap).

    Parameters
    ----------
    divergence
        A divergence k, or an array of them.
    calibration
        "mcculloch" gives the chance of heads of the coin that is as far from a fair coin,
        (1 + √(1 − exp(−2k)))/2. "authors" gives 1 − exp(−k)/2, as BaSTA and the code of
        Barthold et al. (2016) do. It is never the larger.
    """
    if calibration not in _CALIBRATIONS:
        raise InputError(f"calibration={calibration!r} is not known. Use 'mcculloch' or 'authors'.")
    k = np.asarray(divergence, dtype=float)
    if not (k >= 0).all():
        raise InputError(f"A divergence is 0 or more, but got {k[~(k >= 0)].flat[0]:g}.")
    if calibration == "authors":
        return 1 - np.exp(-k) / 2
    return (1 + np.sqrt(1 - np.exp(-2 * k))) / 2


def kl_divergences(
    fits: Fit | Mapping[str, Fit],
    *,
    between: str,
    calibration: str = "mcculloch",
    parameters: str | Iterable[str] | None = None,
) -> pd.DataFrame:
    """Measure how far apart the posteriors of each parameter are.

    Each posterior is stood in for by the normal with its mean and standard deviation, cut to
    the values that the parameter can take.

    Parameters
    ----------
    fits
        A fit, or a dictionary of named fits.
    between
        "sexes", "populations" or "models" (the dictionary's fits). The other two are held
        the same within each comparison, except that populations may each have a fit of
        their own.
    calibration
        "mcculloch", or "authors" to match published values: see `calibrate_kl`.
    parameters
        Names as in `Fit.summary`, such as ``["c", "life_expectancy"]``. By default, those of
        the hazard. A parameter is compared wherever both sides have it, and refused if it means
        different things there, as b0 does for two reference animals.

    Returns
    -------
    DataFrame
        The two of `model`, `population` and `sex` that are held; the `first` and `second` of
        the pair; `parameter`; `kl`, which is KL(first ‖ second), and `kl_reverse`; and
        `calibrated`, the mean of the two directions after calibration.
    """
    if not isinstance(between, str) or between not in _KEYS:
        raise InputError(f"between={between!r} is not known. Use one of {_listed(_KEYS)}.")
    fits = named_fits(fits, at_least=2 if between == "models" else 1)
    populations = [population for fit in fits.values() for population in fit.populations]
    fitted_apart = between == "populations" and len(set(populations)) == len(populations)
    if between == "models" or fitted_apart:
        _refuse_different_start_ages(fits)
    moments = pd.concat([fit.summary().assign(model=name) for name, fit in fits.items()])
    moments["fit"] = moments["model"]
    if fitted_apart:
        moments["model"] = ", ".join(map(str, fits))
    if parameters is None:
        parameters = [name for fit in fits.values() for name in fit.model.mortality.names]
    moments = moments[moments["parameter"].isin(_chosen(parameters, moments["parameter"]))]
    varied = _KEYS[between]
    held = [key for key in _KEYS.values() if key != varied]
    groups = list(moments.groupby([*held, "parameter"], sort=False))
    for _, group in groups:
        _refuse_other_meanings(group, fits)
    rows = [
        (*names, first[varied], second[varied], parameter, *_both_ways(first, second))
        for (*names, parameter), group in groups
        for first, second in combinations(group.to_dict("records"), 2)
    ]
    if not rows:
        raise InputError(
            f"No two {between} share any of the parameters {_listed(moments['parameter'])}. The "
            f"populations are {_listed(moments['population'])} and the sexes "
            f"{_listed(moments['sex'])}. Change `between` or `parameters`."
        )
    table = pd.DataFrame(rows, columns=[*held, "first", "second", "parameter", "kl", "kl_reverse"])
    both: Floats = calibrate_kl(table[["kl", "kl_reverse"]], calibration=calibration)
    return table.assign(calibrated=both.mean(axis=1))


def _both_ways(first: Mapping[Any, Any], second: Mapping[Any, Any]) -> tuple[float, float]:
    limits = limits_of(first["parameter"])
    one, other = (first["mean"], first["sd"]), (second["mean"], second["sd"])
    if not all(math.isfinite(mean) and 0 < sd < math.inf for mean, sd in (one, other)):
        raise InputError(
            f"The draws of {first['parameter']} are constant or not finite, so no normal describes "
            "them. Check Fit.diagnostics(), or leave it out of `parameters`."
        )
    return normal_divergence(one, other, limits), normal_divergence(other, one, limits)


def _chosen(parameters: str | Iterable[str], known: pd.Series) -> list[str]:
    chosen = [parameters] if isinstance(parameters, str) else list(parameters)
    if unknown := [name for name in chosen if name not in set(known)]:
        raise InputError(f"No fit has a parameter {unknown[0]!r}. Choose from {_listed(known)}.")
    return chosen


def _refuse_different_start_ages(fits: Mapping[str, Fit]) -> None:
    if len({fit.model.start_age for fit in fits.values()}) > 1:
        ages = ", ".join(f"{name!r} at {fit.model.start_age:g}" for name, fit in fits.items())
        raise InputError(
            f"The fits start at different ages ({ages}), so a0, b0 and life expectancy mean "
            "different things in each. Compare their curves, or refit from one start_age."
        )


def _refuse_other_meanings(group: pd.DataFrame, fits: Mapping[str, Fit]) -> None:
    """One name may stand for another animal's hazard, another age class or another contrast."""
    name = group["parameter"].iloc[0]
    runs = [fits[f].contents.run(p) for f, p in zip(group["fit"], group["population"], strict=True)]
    meanings = [_in_words(_meaning(run.posterior, name)) for run in runs]
    if differing := [meaning for meaning in meanings if meaning != meanings[0]]:
        one, other = (meaning or "no covariates" for meaning in (meanings[0], differing[0]))
        raise InputError(
            f"{name} does not mean the same on both sides: one has {one}, and the other {other}. "
            "Refit with the same covariates, covariate_reference and age_breaks, or leave it out "
            "of `parameters`."
        )


def _meaning(posterior: Posterior, name: str) -> dict[str, Any]:
    """Return the reference values and age breaks on which a parameter's meaning rests."""
    effects, model = posterior.effects, posterior.model
    kind, _, term = name.partition(":")
    if term:
        return {
            c: own.reference
            for c, own in effects.covariates.items()
            if own.levels and term in own.terms
        }
    if kind in _SHAPES:
        return {}
    breaks = (
        {"age_breaks": model.age_breaks}
        if model.age_breaks and name in model.mortality.names
        else {}
    )
    columns = model.leaving_covariates if kind.startswith(("dispersal", "stay")) else ()
    if name in (*model.mortality.names, "life_expectancy"):
        columns = model.mortality_covariates
    return {column: effects.reference[column] for column in columns} | breaks


def _in_words(values: Mapping[str, Any]) -> str:
    texts = {c: f"{v:.6g}" if isinstance(v, float) else v for c, v in sorted(values.items())}
    return ", ".join(f"{column} {text}" for column, text in texts.items())


def _listed(names: Iterable[Any]) -> str:
    return ", ".join(map(repr, dict.fromkeys(names)))
