"""The published model in the twelve scenarios, with the printed delay and with the code's.

Barthold et al. (2016) print a gamma delay to leaving of shape 10 and rate 3. Their simulator has
rate 4. The columns are those of `fitting.performance`, for male life expectancy.
"""

from __future__ import annotations

from typing import Any

import pandas as pd

import deadorgone as dg
from deadorgone.simulate import SCENARIOS, Design, draw
from deadorgone.studies.fitting import TARGET_ESS, fit_once, life_expectancy, performance

REPLICATES = 5
CASES = {
    f"{name}_rate{rate}": design.with_parameters({"dispersal_rate": rate})
    for rate in (3, 4)
    for name, design in SCENARIOS.items()
}


def one_replicate(design: Design, seed: int, *, target_ess: int = TARGET_ESS) -> dict[str, Any]:
    """Fit one simulated study, and set male life expectancy beside the truth."""
    study = draw(design, seed=seed)
    truth = study.truth()
    fit = fit_once(study.records, dg.Model.published(1.75), seed, target_ess)
    return {
        "rate": truth["dispersal_rate[male]"],
        "births": design.births,
        "truth": truth["life_expectancy[male]"],
        **life_expectancy(fit, "male"),
    }


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Pool the six scenarios of each size."""
    return {"delays": performance(results, ["rate", "births"])}
