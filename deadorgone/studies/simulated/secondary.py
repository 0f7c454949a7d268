"""What it costs and gains to let immigrants leave again, when they do and when they do not.

The columns are those of `fitting.performance`, for male life expectancy, by what the `immigrants`
do and by the model's `secondary` option. Both models are fitted to the same records, whose ages
are known to the month.
"""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

import deadorgone as dg
from deadorgone.simulate import Design
from deadorgone.studies.bent_records import by_month
from deadorgone.studies.fitting import TARGET_ESS, fit_once, life_expectancy, performance

REPLICATES = 20
# The males of about 1,000 births. Sexed females would add only to the time taken.
_DESIGN = Design(births=500, female_share=0)
CASES = {
    "settle": _DESIGN,
    "half move on": replace(_DESIGN, secondary=dg.Leaving(1.75, 10, 2, stay=0.5)),
    "all move on": replace(_DESIGN, secondary=dg.Leaving(1.75, 10, 2)),
}


def one_replicate(design: Design, seed: int, *, target_ess: int = TARGET_ESS) -> pd.DataFrame:
    """Fit one simulated study with and without secondary dispersal."""
    records = by_month(design, seed)
    rows = [
        {"secondary": model.secondary}
        | life_expectancy(fit_once(records, model, seed, target_ess), "male")
        for model in (dg.Model(1.75), dg.Model(1.75, secondary="all"))
    ]
    return pd.DataFrame(rows).assign(truth=design.for_sex("male").mortality.life_expectancy())


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return bias, width and coverage for each behaviour and model."""
    table = performance(results, ["case", "secondary"])
    return {"secondary": table.rename(columns={"case": "immigrants"})}
