"""Bias and 95% coverage of each parameter under the further options."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

import deadorgone as dg
from deadorgone.simulate import Design, draw
from deadorgone.studies.fitting import TARGET_ESS, fit_once, performance

REPLICATES = 10
_ALPHA = 1.75
# The paper's design, with stayers, since no interval can hold a true share of exactly 0.
_DESIGN = Design(recovery=0.3, leaving=dg.Leaving(_ALPHA, 10, 3, stay=0.2))


def _nested(hazard: str, female: dg.Siler, male: dg.Siler) -> tuple[Design, dg.Model]:
    design = replace(_DESIGN, mortality={"female": female, "male": male})
    return design, dg.Model(_ALPHA, hazard=hazard)


CASES = {
    # The expert's true chances are set away from their priors' means of 0.8 and 0.2.
    "expert=noisy": (
        replace(_DESIGN, flag_if_left=0.65, flag_if_died=0.1),
        dg.Model(_ALPHA, expert="noisy"),
    ),
    "secondary=all": (
        replace(_DESIGN, secondary=dg.Leaving(_ALPHA, 12, 2, stay=0.4)),
        dg.Model(_ALPHA, secondary="all"),
    ),
    "dispersing_sex=both": (
        replace(
            _DESIGN,
            dispersing_sex="both",
            leaving={
                "female": dg.Leaving(_ALPHA, 4, 2, stay=0.6),
                "male": dg.Leaving(_ALPHA, 10, 3, stay=0.2),
            },
        ),
        dg.Model(_ALPHA, dispersing_sex="both"),
    ),
    "dispersing_sex=none": (
        replace(_DESIGN, dispersing_sex="none"),
        dg.Model(dispersing_sex="none"),
    ),
    "hazard=makeham": _nested(
        "makeham", dg.Siler(c=0.07, b0=-3.8, b1=0.2), dg.Siler(c=0.16, b0=-3.5, b1=0.23)
    ),
    "hazard=gompertz": _nested("gompertz", dg.Siler(b0=-3, b1=0.15), dg.Siler(b0=-2, b1=0.2)),
    "hazard=constant": _nested("constant", dg.Siler(c=0.15), dg.Siler(c=0.25)),
}


def one_replicate(
    case: tuple[Design, dg.Model], seed: int, *, target_ess: int = TARGET_ESS
) -> pd.DataFrame:
    """Fit one simulated study, and set every parameter beside its true value."""
    design, model = case
    simulation = draw(design, seed=seed)
    fit = fit_once(simulation.records, model, seed, target_ess)
    table, truth = fit.summary(), simulation.truth()
    labels = table["parameter"] + "[" + table["sex"] + "]"
    return table[["sex", "parameter", "mean", "sd", "lower", "upper"]].assign(
        truth=[truth[label] for label in labels], converged=fit.converged
    )


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the columns of `fitting.performance` for each parameter under each option."""
    table = performance(results, ["case", "sex", "parameter"])
    return {"options": table.rename(columns={"case": "option"})}
