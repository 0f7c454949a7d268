"""Life expectancy from capture histories, with and without a model of leaving."""

from __future__ import annotations

import pandas as pd

import deadorgone as dg
from deadorgone.simulate import Design, draw
from deadorgone.studies.fitting import TARGET_ESS, fit_once, life_expectancy, performance

REPLICATES = 200
_ALPHA = 1.75
# The paper's lions, with stayers, born and looked for once a year. All are of known age.
CASES = {
    "detection 0.6": Design(
        births=1000,
        birth_interval=1,
        leaving=dg.Leaving(_ALPHA, 10, 3, stay=0.2),
        recovery=0.2,
        study_length=10,
        lead_in=30,
        surveys=range(11),
        detection=0.6,
    )
}
_MODELS = {"leaving": dg.Model(_ALPHA), "no leaving": dg.Model(dispersing_sex="none")}


def one_replicate(case: Design, seed: int, *, target_ess: int = TARGET_ESS) -> pd.DataFrame:
    """Fit both models to one simulated study, and set each life expectancy beside the truth."""
    simulation, rows = draw(case, seed=seed), []
    truth = simulation.truth()
    for name, model in _MODELS.items():
        fit = fit_once(simulation.records, model, seed, target_ess)
        for sex in ("female", "male"):
            row = {"model": name, "sex": sex, "truth": truth[f"life_expectancy[{sex}]"]}
            rows.append(row | life_expectancy(fit, sex))
    return pd.DataFrame(rows)


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the columns of `fitting.performance` for each sex under each model."""
    return {"captures": performance(results, ["model", "sex"])}
