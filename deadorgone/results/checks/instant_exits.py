"""`instant_exits`: do many records end at the age at which they begin?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.model.fates import Mask, ages_of, gone_by
from deadorgone.model.options import Model
from deadorgone.results.checks.evidence import EVERYONE, Evidence, Finding, rounded, setting

_SHARE = 0.02  # of losses; leaving them out raises life expectancy by about as much
_FEWEST = 5
_LATER = 0.02  # of the span: a start age to suggest, which loses little of life
_REASONS = ["ends at the start age", "dead at its first age"]


def check(evidence: Evidence) -> Iterator[Finding]:
    """Count the losses that have no time at risk, whether they were fitted or left out."""
    posterior, model = evidence.posterior, evidence.model
    if posterior.histories:
        return
    left_out = posterior.left_out[posterior.left_out["left_out_because"].isin(_REASONS)]
    unused = _instant(left_out, model)
    number = _instant(posterior.animals, model).sum() + unused.sum()
    losses = (posterior.animals["fate"] != "alive").sum() + unused.sum()
    finding = f"{number:,} of {losses:,} losses are at the age at which the record begins"
    finding += f", and {unused.sum():,} of those were left out." if unused.any() else "."
    remedy = (
        "An animal seen only once was lost at some time before the next visit. Give the time "
        f"between visits to read_records as {setting('visit_interval', 'TIME')}, or add a "
        f"gone_by_age column.{evidence.field_options_need}"
    )
    at_start = sum(
        _lost_at(own, model.start_age, model).sum() for own in (posterior.animals, left_out)
    )
    if 2 * at_start > number:
        span = max(run.posterior.span for run in evidence.contents.runs.values())  # one for all
        later = rounded(model.start_age + _LATER * span, 2, np.ceil)
        remedy += (
            " Or fit from an age by which those lost at the start age were surely gone, as with "
            f"{setting('start_age', later)}."
        )
    remedy += " Check also that first_age and last_age are the right columns."
    failed = number >= _FEWEST and number > _SHARE * losses
    if kept := _unbounded(evidence):
        finding += (
            f" Deaths exactly at the start age are kept ({kept:,} of them). They make the "
            "likelihood unbounded, and the weak priors may let it run to a false peak."
        )
        remedy = f"Set deaths_at_start=False (--no-deaths-at-start). {remedy}"
    yield Finding(EVERYONE, finding, remedy if failed or kept else "")


def _lost_at(records: pd.DataFrame, ages: Floats | float, model: Model) -> Mask:
    """Mark the losses that came by these ages. One with an exit window came later."""
    by_then = np.isclose(gone_by(records, model), ages, rtol=1e-9, atol=0)
    return by_then & (records["fate"] != "alive").to_numpy()


def _instant(records: pd.DataFrame, model: Model) -> Mask:
    return _lost_at(records, ages_of(records, "first_age", model), model)


def _unbounded(evidence: Evidence) -> int:
    """Count the deaths at the start age, if the hazard there is free to grow without limit."""
    model, posterior = evidence.model, evidence.posterior
    spiky = {"a0", "weibull_shape"} & {p.name for p in posterior.parameters}
    if not (model.deaths_at_start and spiky) or model.prior_set.base == "published":
        return 0
    return int(_lost_at(posterior.animals, model.start_age, model).sum())
