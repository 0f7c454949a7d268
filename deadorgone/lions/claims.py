"""How a claim of the lion papers is judged to hold or not.

A printed count must be met exactly, a life expectancy within 0.15 year, and "about n years" must
round to n. "Higher" needs a posterior probability of 0.975, and "much higher" twice the mean too.
The prime of life runs from 3 to 8 years.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.results.fitted import Fit

SURE = 0.975
PRIME = (3.0, 8.0)


class Claim(NamedTuple):
    """What a paper says, what we find, and whether that meets the criterion."""

    claim: str
    ours: str
    criterion: str
    held: bool


def count_claim(counts: pd.DataFrame) -> Claim:
    """Judge one paper's sample sizes, given a `printed` and an `ours` column."""
    equal = counts["printed"] == counts["ours"]
    ours = f"{equal.sum()} of {len(equal)} agree"
    return Claim("The sample sizes", ours, "all agree exactly", bool(equal.all()))


def higher(claim: str, gaps: Floats, unit: str) -> Claim:
    """Judge whether the draws of a difference are surely above 0."""
    sure = (gaps > 0).mean()
    ours = f"by {gaps.mean():.2f}{unit}, P = {sure:.3f}"
    return Claim(claim, ours, f"P at least {SURE}", bool(sure >= SURE))


def about(claim: str, ours: float, years: float) -> Claim:
    """Judge a figure that is printed to the nearest year."""
    return Claim(claim, f"{ours:.2f}", f"rounds to {years:g}", bool(abs(ours - years) < 0.5))


def mean_hazard(fit: Fit, population: str | None, sex: str, ages: tuple[float, float]) -> Floats:
    """Return each draw's average hazard between two ages since birth."""
    mortality = fit.contents.run(population).mortality(sex)
    start, end = mortality.curves(np.array(ages) - fit.model.start_age)[1].T
    return (end - start) / (ages[1] - ages[0])


def gaps_between(first: Floats, second: Floats) -> Floats:
    """Pair the draws of two populations, which are independent and may differ in number."""
    pairs = min(len(first), len(second))
    one, other = (np.linspace(0, len(d) - 1, pairs).astype(int) for d in (first, second))
    return first[one] - second[other]
