"""Life expectancy from uncertain dates, summed over and replaced by a single guess.

Under "yearly visits" an exit is known only to lie between two visits. Under "rough ages" the
natives born before the study, about a third of the animals, are aged only to within three years.
The columns are those of `fitting.performance` for each `case`, `fit` and `sex`, and the share of
the records that were `uncertain`.
"""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

import deadorgone as dg
from deadorgone.simulate import Design, draw
from deadorgone.studies.fitting import TARGET_ESS, fit_once, life_expectancy, performance

REPLICATES = 200
_ALPHA = 1.75
# The paper's lions, with stayers, in a six-year study of a population that was there before it.
_DESIGN = Design(
    births=400,
    leaving=dg.Leaving(_ALPHA, 10, 3, stay=0.2),
    recovery=0.2,
    study_length=6,
    lead_in=30,
)
CASES = {
    "yearly visits": replace(_DESIGN, visit_interval=1),
    "rough ages": replace(_DESIGN, unaged=1, age_range=3),
}


def readings(records: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the records as they are, and as each short cut would have them."""
    if "gone_by_age" not in records:  # a simulated range's `first_age` is its middle
        middles = records.drop(columns=["min_first_age", "max_first_age"])
        return {"summed": records, "midpoints": middles}
    sightings = records.drop(columns="gone_by_age")
    middles = sightings.assign(last_age=records[["last_age", "gone_by_age"]].mean(axis=1))
    return {"summed": records, "midpoints": middles, "last sightings": sightings}


def one_replicate(design: Design, seed: int, *, target_ess: int = TARGET_ESS) -> pd.DataFrame:
    """Fit each reading of one simulated study, and set life expectancy beside the truth."""
    study, rows = draw(design, seed=seed), []
    truth = study.truth()
    uncertain = study.records["gone_by_age" if design.visit_interval else "max_first_age"].notna()
    for name, records in readings(study.records).items():
        fit = fit_once(records, dg.Model(_ALPHA), seed, target_ess)
        for sex in ("female", "male"):
            row = {"fit": name, "sex": sex, "truth": truth[f"life_expectancy[{sex}]"]}
            rows.append(row | life_expectancy(fit, sex) | {"uncertain": uncertain.mean()})
    return pd.DataFrame(rows)


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return bias, width and coverage for each case, fit and sex."""
    by = ["case", "fit", "sex"]
    return {
        "windows": performance(results, by).join(results.groupby(by)["uncertain"].mean(), on=by)
    }
