"""The lion papers' claims, each with the criterion by which it holds or does not.

A printed count must be met exactly, a life expectancy within 0.15 year, and "about n years" must
round to n. "Higher" needs a posterior probability of 0.975, and "much higher" twice the mean too.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.analysis import kl_divergences
from deadorgone.lions import printed
from deadorgone.model.columns import SEXES
from deadorgone.model.hazard import mortality_curves
from deadorgone.model.options import HAZARD_PARAMETERS
from deadorgone.results.fitted import Fit

YEARS_ALLOWED = 0.15
SURE = 0.975
KL_NEAR_HALF = 0.55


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


def serengeti_claims(fits: Mapping[str, Fit]) -> Iterator[Claim]:
    """Judge "Dead or gone?", given fits named A, B, C and "A, censored"."""
    draws = {name: fit.draws() for name, fit in fits.items()}
    for (name, sex), years in printed.LIFE_EXPECTANCY.items():
        ours = draws[name][f"life_expectancy[{sex}]"].mean()
        yield Claim(
            f"Model {name}: {sex} life expectancy is {years} years",
            f"{ours:.2f}",
            f"within {YEARS_ALLOWED} year",
            bool(abs(ours - years) <= YEARS_ALLOWED),
        )
    three = {name: fits[name] for name in printed.EXPERT_OPTIONS}
    divergences = kl_divergences(three, between="models", calibration="authors")
    largest = divergences.loc[divergences["sex"] == "female", "calibrated"].max()
    yield Claim(
        "Female parameters agree across the models",
        f"largest KL {largest:.2f}",
        f"KL (authors' calibration) at most {KL_NEAR_HALF}",
        bool(largest <= KL_NEAR_HALF),
    )
    # Fits to the same records are not independent, so these compare means, not draws.
    for name, high, low in [
        ("a0", "B", "A"),
        ("a0", "A", "C"),
        ("a1", "B", "A"),
        ("c", "B", "A"),
        ("c", "C", "A"),
        ("life_expectancy", "A, censored", "A"),
    ]:
        above, below = (draws[model][f"{name}[male]"].mean() for model in (high, low))
        named = high.replace(", censored", " (censored)")
        yield Claim(
            f"Male {name.replace('_', ' ')} is higher in {named} than in {low}",
            f"{above:.2f} against {below:.2f}",
            "the means are in that order",
            bool(above > below),
        )


def two_population_claims(fit: Fit, large: str, small: str) -> Iterator[Claim]:
    """Judge the two-population paper, given a fit of both populations from one start age."""
    draws = {population: fit.draws(population) for population in (large, small)}
    for population, table in draws.items():
        gap = table["life_expectancy[female]"] - table["life_expectancy[male]"]
        yield _higher(f"{population}: females outlive males", gap.to_numpy(), " years")
        yield _higher_at_all_ages(fit, population)

    large_c, small_c = (draws[population]["c[male]"].to_numpy() for population in (large, small))
    sure, ratio = (_gaps(small_c, large_c) > 0).mean(), small_c.mean() / large_c.mean()
    yield Claim(
        f"Male c is much higher in {small}",
        f"{small_c.mean():.3f} against {large_c.mean():.3f}, P = {sure:.3f}",
        f"P at least {SURE}, and twice the mean",
        bool(sure >= SURE and ratio >= 2),
    )
    sex_gaps = {p: (table["c[male]"] - table["c[female]"]).to_numpy() for p, table in draws.items()}
    yield _higher(f"{small}: c is higher for males", sex_gaps[small], " a year")
    lower, upper = np.quantile(sex_gaps[large], [1 - SURE, SURE])
    yield Claim(
        f"{large}: the sexes have the same c",
        f"difference {lower:.3f} to {upper:.3f}",
        "the 95% interval holds 0",
        bool(lower <= 0 <= upper),
    )
    if fit.model.start_age == 0:
        yield from _from_birth(draws, large, small)


def _from_birth(draws: Mapping[str, pd.DataFrame], large: str, small: str) -> Iterator[Claim]:
    for sex in SEXES:
        dead = {population: _dead_by_one(table, sex) for population, table in draws.items()}
        claim = f"Fewer {sex} cubs die in their first year in {small}"
        yield _higher(claim, _gaps(dead[large], dead[small]), " of those born")
    for sex, years in printed.HWANGE_LEAD.items():
        label = f"life_expectancy[{sex}]"
        lead = draws[small][label].mean() - draws[large][label].mean()
        yield Claim(
            f"{small} {sex}s live about {years:g} year{'s' * (years > 1)} longer",
            f"{lead:.2f}",
            f"rounds to {years:g}",
            bool(abs(lead - years) < 0.5),
        )


def _higher(claim: str, gaps: Floats, unit: str) -> Claim:
    sure = (gaps > 0).mean()
    ours = f"by {gaps.mean():.2f}{unit}, P = {sure:.3f}"
    return Claim(claim, ours, f"P at least {SURE}", bool(sure >= SURE))


def _higher_at_all_ages(fit: Fit, population: str) -> Claim:
    curves = fit.curves()
    curves = curves[curves["population"] == population]
    female, male = (curves[curves["sex"] == sex] for sex in SEXES)
    ratio = male["hazard"] / np.interp(male["age"], female["age"], female["hazard"])
    return Claim(
        f"{population}: the male hazard is higher at all ages",
        f"ratio {ratio.min():.2f} to {ratio.max():.2f}",
        "the mean hazard is higher until 95% of males are dead",
        bool(ratio.min() > 1),
    )


def _dead_by_one(draws: pd.DataFrame, sex: str) -> Floats:
    mortality = draws[[f"{name}[{sex}]" for name in HAZARD_PARAMETERS["siler"]]].to_numpy()
    return -np.expm1(-mortality_curves(np.array([1.0]), mortality)[1][:, 0])


def _gaps(first: Floats, second: Floats) -> Floats:
    """Pair the draws of two populations, which are independent and may differ in number."""
    pairs = min(len(first), len(second))
    one, other = (np.linspace(0, len(d) - 1, pairs).astype(int) for d in (first, second))
    return first[one] - second[other]
