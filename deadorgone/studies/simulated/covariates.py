"""Effects on dying and on leaving, from our model and from two ordinary survival fits.

The animals are males. Habitat changes both hazards, mass only that of dying, and having a brother
only that of leaving. All three fits have the true form of mortality. The columns are those of
`fitting.performance` for each `model` and `effect`, and `called`: the share of 95% intervals that
exclude 0.
"""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

import deadorgone as dg
from deadorgone.simulate import Design, draw
from deadorgone.studies.fitting import TARGET_ESS, fit_once, performance

REPLICATES = 200
_ALPHA = 1.75
CASES = {
    "males": Design(
        births=600,
        female_share=0,
        mortality=dg.Siler(-float("inf"), 1, 0.12, -3.5, 0.23),
        leaving=dg.Leaving(_ALPHA, 3, 1, stay=0.2),
        recovery=0.3,
        covariates={
            "habitat": ["plain", "wood"],
            "mass": dg.Normal(100, 15),
            "brother": ["no", "yes"],
        },
        effects={
            "mortality:habitat=wood": 0.4,
            "leaving:habitat=wood": -0.5,
            "mortality:mass": -0.02,
            "leaving:brother=yes": 1.0,
        },
    )
}


def one_replicate(design: Design, seed: int, *, target_ess: int = TARGET_ESS) -> pd.DataFrame:
    """Fit one simulated study three ways, and set each coefficient beside the truth."""
    study, columns = draw(design, seed=seed), list(design.covariates)
    records, truth = study.records, study.truth()
    ordinary = dg.Model(
        dispersing_sex="none", hazard="makeham", mortality_covariates=columns, recovery=False
    )
    ours = dg.Model(_ALPHA, hazard="makeham", mortality_covariates=columns)
    fits = {
        "dead or gone": (records, replace(ours, leaving_covariates=columns)),
        "missing died": (records, ordinary),
        "missing censored": (records.replace({"fate": {"missing": "alive"}}), ordinary),
    }
    rows = []
    for name, (given, model) in fits.items():
        fit = fit_once(given, model, seed, target_ess)
        for label, draws in fit.draws().filter(regex=r"^(mortality|leaving):").items():
            lower, upper = draws.quantile([0.025, 0.975])
            row: dict[str, object] = {"model": name, "effect": str(label).removesuffix("[male]")}
            row |= {"truth": truth[str(label)], "converged": fit.converged}
            rows.append(row | {"mean": draws.mean(), "lower": lower, "upper": upper})
    return pd.DataFrame(rows)


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return bias, width and coverage, and how often each effect was said to exist."""
    by = ["model", "effect"]
    judged = results.assign(called=(results["lower"] > 0) | (results["upper"] < 0))
    called = judged.groupby(by)["called"].mean()
    return {"covariates": performance(results, by).join(called, on=by)}
