"""Survival of the animals that were watched: by Kaplan-Meier, and as a fit expects of them."""

from __future__ import annotations

from statistics import NormalDist
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.analysis.fits import spaced_draws
from deadorgone.classical.product_limit import product_limit
from deadorgone.model.definitions import BOTH
from deadorgone.model.fates import Mask, alpha_of
from deadorgone.results.cohorts import Cohort, complete
from deadorgone.results.run import Run
from deadorgone.results.summaries import describe

CURVES = ("as_fitted", "if_left", "if_died")
_ENOUGH = 10  # animals at risk: with fewer, one early death would pull the whole curve down
_DRAWS, _DRAWS_FOR_A_BAND = 20, 60
_COMPLETED: WeakKeyDictionary[Run, tuple[Floats, list[list[Cohort]]]] = WeakKeyDictionary()


def is_filled_in(run: Run) -> bool:
    """Say whether some ages are uncertain, so that Kaplan-Meier has to take them from the fit."""
    return bool(set(run.posterior.field_records) - {"spells"})


def kaplan_meier(run: Run, sex: str) -> tuple[float, pd.DataFrame]:
    """Return the age from which enough animals were watched, and the curves from there by age.

    `as_fitted` takes the fit's chances for the missing. If any could have left, `if_left` and
    `if_died` are the two extremes.
    """
    table = _filled_in(run, sex) if is_filled_in(run) else _exact(run, sex)
    start = run.posterior.model.start_age
    # A death exactly at the start age counts, where the model keeps it.
    table["entry"] = table["entry"].where(table["entry"] > start, -np.inf)
    table = table[(table["weight"] > 0) & (table["entry"] < table["exit"])]
    if table.empty:
        return start, pd.DataFrame({CURVES[0]: [1.0]}, index=[start])
    entries, exits = (table.groupby(age)["weight"].sum().cumsum() for age in ("entry", "exit"))

    def up_to(totals: pd.Series, ages: pd.Index, side: str) -> Floats:
        return np.r_[0.0, totals][totals.index.searchsorted(ages, side)]  # type: ignore[call-overload]

    present = entries.to_numpy() - up_to(exits, entries.index, "right")
    begin = entries.index[present >= min(_ENOUGH, present.max() / 2)][0]
    deaths = table[table["exit"] > begin].groupby("exit")[list(CURVES)].sum()
    at_risk = up_to(entries, deaths.index, "left") - up_to(exits, deaths.index, "left")
    at_risk = np.maximum(at_risk, 0)
    wanted = CURVES if (deaths["if_left"] < deaths["if_died"]).any() else CURVES[:1]
    curves = {
        n: product_limit(at_risk, np.clip(deaths[n].to_numpy(), 0, at_risk))[0] for n in wanted
    }
    return max(float(begin), start), pd.DataFrame(curves, index=deaths.index)


def expected_survival(run: Run, sex: str, ages: Floats, level: float) -> pd.DataFrame:
    """Return the curve that Kaplan-Meier should follow from the first of these ages.

    Its hazard at each age is the mean among the animals then at risk, which with covariates is
    not the reference animal's. Like Kaplan-Meier, it is flat where nobody was watched.
    """
    posterior = run.posterior
    draws, completed = _completed(run)
    factors = np.array([_mean_factor(cohorts, sex, ages) for cohorts in completed])
    if not posterior.model.mortality_covariates:
        draws, factors = run.flat, factors.max(axis=0)
    baseline = posterior.mortality(draws, sex).curves(ages - posterior.model.start_age)[1]
    cumulative = np.cumsum(factors * np.diff(baseline), axis=1)
    band = describe(np.exp(-cumulative.T), level)
    if posterior.model.mortality_covariates:  # too few draws for quantiles, but ln H is near normal
        logs = np.log(np.maximum(cumulative, 1e-300))
        reach = NormalDist().inv_cdf((1 + level) / 2) * logs.std(axis=0, ddof=1)
        band["lower"], band["upper"] = np.exp(-np.exp(logs.mean(axis=0) + np.outer([1, -1], reach)))
    names = {"survival": "mean", "survival_lower": "lower", "survival_upper": "upper"}
    return pd.DataFrame({"age": ages} | {n: np.r_[1.0, band[key]] for n, key in names.items()})


def _completed(run: Run) -> tuple[Floats, list[list[Cohort]]]:
    if run not in _COMPLETED:
        count = _DRAWS if is_filled_in(run) else 1
        count = _DRAWS_FOR_A_BAND if run.posterior.model.mortality_covariates else count
        draws = spaced_draws(run.flat, count)
        _COMPLETED[run] = draws, list(complete(run.posterior, draws, np.random.default_rng(0)))
    return _COMPLETED[run]


def _mean_factor(cohorts: list[Cohort], sex: str, ages: Floats) -> Floats:
    """Return the mean of e^(β·z) over the time at risk between each age and the next, or 0."""
    totals = np.zeros((2, len(ages)))
    for cohort in (cohort for cohort in cohorts if cohort.sex == sex):
        inside = np.clip(ages[:, None], cohort.entry, cohort.exit) - cohort.entry
        totals += [inside.sum(axis=1), inside @ cohort.factors[0]]
    time, weighted = np.diff(totals)
    return np.divide(weighted, time, out=np.zeros_like(time), where=time > 1e-9 * np.diff(ages))


def _exact(run: Run, sex: str) -> pd.DataFrame:
    """Count a missing animal as a part of a death, and an unsexed one as a part of each sex."""
    posterior, (_, animal, entry, last) = run.posterior, run.posterior.stretches
    model, female = posterior.model, run.states["p_female"][animal]
    weight = {"female": female, "male": 1 - female, BOTH: np.ones(len(animal))}[sex]
    final = np.diff(animal, append=-1) != 0
    fate = np.where(final, posterior.animals["fate"].to_numpy()[animal], "alive")
    missing, ended = fate == "missing", np.isin(fate, ["dead", "missing"])
    left = run.states["p_dispersed"][animal] * missing * (sex in (*model.dispersers, BOTH))
    # An unsexed animal that left was of the leaving sex. If both leave, share it between them.
    left *= weight if len(model.dispersers) == 2 else 1.0
    could = missing & _may_leave(run, sex)[animal] & (last > alpha_of(model))
    deaths = weight * ended - left, weight * (ended & ~could), weight * ended
    return pd.DataFrame(
        {"entry": entry, "exit": last, "weight": weight} | dict(zip(CURVES, deaths, strict=True))
    )


def _filled_in(run: Run, sex: str) -> pd.DataFrame:
    """Pool several completions of the records, each with ages, sexes and ends drawn afresh."""
    completed, alpha = (
        _completed(run)[1][:: -(-len(_completed(run)[1]) // _DRAWS)],
        alpha_of(run.posterior.model),
    )
    is_missing, may_leave = (
        (run.posterior.animals["fate"] == "missing").to_numpy(),
        _may_leave(run, sex),
    )
    tables = [np.empty((6, 0))]
    for own in (cohort for cohorts in completed for cohort in cohorts if cohort.sex == sex):
        missing = own.lost & is_missing[own.animals]
        could = missing & may_leave[own.animals] & (own.exit > alpha)
        counts = np.array([np.ones(len(missing)), own.died, own.died & ~could, own.died | missing])
        tables.append(np.vstack([own.entry, own.exit, counts / len(completed)]))
    return pd.DataFrame(np.hstack(tables).T, columns=["entry", "exit", "weight", *CURVES])


def _may_leave(run: Run, sex: str) -> Mask:
    animals, dispersers = run.posterior.animals, run.posterior.model.dispersers
    leaves = bool(dispersers) and sex in (*dispersers, BOTH)
    free = ~animals["immigrant"].to_numpy(dtype=bool) | (run.states["p_dispersed"] > 0)
    return free & animals["sex"].isin([*dispersers, "unknown"]).to_numpy() & leaves
