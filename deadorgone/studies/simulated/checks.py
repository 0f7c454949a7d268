"""How often each check catches its fault, and how often a sound study fails any."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.integrate import quad

import deadorgone as dg
from deadorgone.results.checks import check_table, headline_table, leaving_refit
from deadorgone.simulate import Design, draw
from deadorgone.studies.fitting import TARGET_ESS, fit_once

REPLICATES = 40
_DESIGN, _MODEL = Design(births=1000), dg.Model(1.75)
Spoiler = Callable[[pd.DataFrame, np.random.Generator], pd.DataFrame]


@dataclass(frozen=True)
class Case:
    """A simulated study, what is done to its records, and the checks that should then fail."""

    design: Design = _DESIGN
    faults: tuple[str, ...] = ()
    spoil: Spoiler | None = None
    model: dg.Model = _MODEL
    births: tuple[int, int] | None = None  # a range to draw from, evenly on a log scale


def enrol_survivors(records: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Keep those that outlive 1, as if they had been watched from birth."""
    return records[records["last_age"] > 1]


def watch_from_two(records: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Keep those that outlive 2, first seen at 2."""
    kept = records[records["last_age"] > 2]
    return kept.assign(first_age=kept["first_age"].clip(lower=2))


def add_passers_by(records: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Add 250 immigrant males, first seen at 2 to 7, who stay 0.1 year on average."""
    first = rng.uniform(2, 7, 250)
    nomads = pd.DataFrame({"first_age": first, "last_age": first + rng.exponential(0.1, 250)})
    nomads = nomads.assign(population="all", sex="male", fate="missing", immigrant=True)
    return pd.concat([records, nomads.assign(id=[f"n{i}" for i in range(250)])], ignore_index=True)


def add_stale_record(records: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Add one female that is still marked alive at 45."""
    stale = records[:1].assign(id="stale", sex="female", last_age=45.0, fate="alive")
    return pd.concat([records, stale], ignore_index=True)


def _add_both(records: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return add_passers_by(add_stale_record(records, rng), rng)


def _leaving_again(rate: float, recovery: float) -> Case:
    # The males of about 1,000 births. Females would add only to the time taken.
    again = dg.Leaving(1.75, 10, rate)
    design = Design(births=500, female_share=0, secondary=again, recovery=recovery)
    return Case(design, ("immigrants_leave",))


CASES = {
    **{
        f"sound, {least:,} to {most:,} births": Case(births=(least, most))
        for least, most in [(200, 500), (500, 1500), (1500, 5000)]
    },
    "Gompertz hazard fitted": Case(faults=("fit",), model=replace(_MODEL, hazard="gompertz")),
    "first seen at 2": Case(faults=("ages_watched",), spoil=watch_from_two),
    "five-year study": Case(replace(_DESIGN, study_length=5, immigration=0), ("ages_watched",)),
    "only survivors enrolled": Case(faults=("early_deaths",), spoil=enrol_survivors),
    # One fit serves three faults: the sexes share no parameter, and losses at 0 are not fitted.
    "nomads, a stale record, cubs seen once": Case(
        replace(_DESIGN, lost_at_start=0.05), ("passers_by", "outliers", "instant_exits"), _add_both
    ),
    "immigrants leave again, near 5": _leaving_again(rate=3, recovery=0.05),
    "immigrants leave again, near 7": _leaving_again(rate=2, recovery=0.05),
    "immigrants leave again, near 7; half of deaths confirmed": _leaving_again(2, recovery=0.5),
}


def one_replicate(case: Case, seed: int, *, target_ess: int = TARGET_ESS) -> pd.DataFrame:
    """Fit one study, and say which checks fail and which intervals hold the truth."""
    design, rng = case.design, np.random.default_rng(seed)
    if case.births:
        design = replace(design, births=round(np.exp(rng.uniform(*np.log(case.births)))))
    records = draw(design, seed=seed).records
    if case.spoil:
        records = case.spoil(records, rng)
    contents = fit_once(records, case.model, seed, target_ess).contents
    refit = case.faults in ((), ("immigrants_leave",))
    if refit:
        leaving_refit(contents, "all", cores=1)
    passed = check_table(contents, refit=refit).groupby("check", sort=False)["passed"].all()
    events = {("fails", name): not ok for name, ok in passed.items()}
    events["fails", "any"] = not passed.all()
    for row in headline_table(contents).to_dict("records"):
        sex = row["sex"]
        mortality = design.for_sex(sex).mortality
        truth = quad(mortality.survival, row["age_from"], min(row["age_to"], 60))[0]
        truth /= mortality.survival(row["age_from"])
        events["headline covers", sex] = row["lower"] <= truth <= row["upper"]
        lower, upper = np.quantile(contents.run().reported["life_expectancy", sex], [0.025, 0.975])
        events["life expectancy covers", sex] = lower <= mortality.life_expectancy() <= upper
    rows = [(*names, bool(happened)) for names, happened in events.items()]
    return pd.DataFrame(rows, columns=["event", "subject", "happened"])


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Count the `studies` of each case, and the `times` that each `event` happened.

    The `subject` is a check or a sex. `at_fault` marks the checks that should have failed.
    """
    groups = results.groupby(["case", "event", "subject"], sort=False)["happened"]
    table = groups.agg(studies="size", times="sum").reset_index()
    pairs = zip(table["case"], table["subject"], strict=True)
    return {"checks": table.assign(at_fault=[name in CASES[case].faults for case, name in pairs])}
