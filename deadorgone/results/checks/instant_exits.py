"""`instant_exits`: do many records end at the age at which they begin?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone.model.selection import Mask, ages_of
from deadorgone.results.checks.evidence import EVERYONE, Evidence, Finding, setting

_SHARE = 0.02  # of losses; leaving them out raises life expectancy by about as much
_FEWEST = 5


def check(evidence: Evidence) -> Iterator[Finding]:
    """Count the losses that have no time at risk, whether they were fitted or left out."""
    posterior = evidence.posterior
    if "last_age" not in posterior.records:
        return
    fitted, unused = (
        _instant(table, evidence) for table in (posterior.records, posterior.left_out)
    )
    number = fitted.sum() + unused.sum()
    losses = (posterior.records["fate"] != "alive").sum() + unused.sum()
    finding = f"{number:,} of {losses:,} losses are at the age at which the record begins"
    finding += f", and {unused.sum():,} of those were left out." if unused.any() else "."
    remedy = (
        "An animal seen only once was lost at some time before the next visit. Give the time "
        f"between visits to read_records as {setting('visit_interval', 'TIME')}, or add a "
        "gone_by_age column. Check also that first_age and last_age are the right columns."
    )
    failed = number >= _FEWEST and number > _SHARE * losses
    if kept := _unbounded(evidence):
        finding += (
            f" Deaths exactly at the start age are kept ({kept:,} of them). They make the "
            "likelihood unbounded, and the weak priors may let it run to a false peak."
        )
        remedy = f"Set deaths_at_start=False (--no-deaths-at-start). {remedy}"
    yield Finding(EVERYONE, finding, remedy if failed or kept else "")


def _exact_losses(records: pd.DataFrame) -> Mask:
    exact = records["gone_by_age"].isna() if "gone_by_age" in records else True
    return ((records["fate"] != "alive") & exact).to_numpy()


def _instant(records: pd.DataFrame, evidence: Evidence) -> Mask:
    model = evidence.model
    first, last = (ages_of(records, age, model) for age in ("first_age", "last_age"))
    instant = _exact_losses(records) & np.isclose(first, last, rtol=1e-9, atol=0)
    if getattr(model, "settling_time", 0):  # such immigrants were never meant to count
        instant &= ~records["immigrant"].to_numpy(dtype=bool)
    return instant & (last >= model.start_age)


def _unbounded(evidence: Evidence) -> int:
    """Count the deaths at the start age, if the hazard there is free to grow without limit."""
    model, records = evidence.model, evidence.posterior.records
    spiky = {"a0", "weibull_shape"} & {p.name for p in evidence.posterior.parameters}
    if not spiky or model.prior_set.base == "published":
        return 0
    at_start = ages_of(records, "last_age", model) == model.start_age
    return int((at_start & _exact_losses(records)).sum())
