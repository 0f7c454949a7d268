"""The claims of the two-population paper (Barthold et al. 2016): the Serengeti and Hwange."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from deadorgone.lions import printed
from deadorgone.lions.claims import PRIME, SURE, Claim, about, gaps_between, higher, mean_hazard
from deadorgone.results.fitted import Fit

Draws = Mapping[str, pd.DataFrame]

SEXES = ("female", "male")
ALMOST_ALL = 0.8


def two_population_claims(fit: Fit, large: str, small: str) -> Iterator[Claim]:
    """Judge the two-population paper, given a fit of both populations from one start age."""
    draws = {population: fit.draws(population) for population in (large, small)}
    for population, table in draws.items():
        gap = table["life_expectancy[female]"] - table["life_expectancy[male]"]
        yield higher(f"{population}: females outlive males", gap.to_numpy(), " years")
        yield _higher_at_all_ages(fit, population)

    large_c, small_c = (draws[population]["c[male]"].to_numpy() for population in (large, small))
    sure, ratio = (gaps_between(small_c, large_c) > 0).mean(), small_c.mean() / large_c.mean()
    yield Claim(
        f"Male c is much higher in {small}",
        f"{small_c.mean():.3f} against {large_c.mean():.3f}, P = {sure:.3f}",
        f"P at least {SURE}, and twice the mean",
        bool(sure >= SURE and ratio >= 2),
    )
    sex_gaps = {p: (table["c[male]"] - table["c[female]"]).to_numpy() for p, table in draws.items()}
    yield higher(f"{small}: c is higher for males", sex_gaps[small], " a year")
    lower, upper = np.quantile(sex_gaps[large], [1 - SURE, SURE])
    yield Claim(
        f"{large}: the sexes have the same c",
        f"difference {lower:.3f} to {upper:.3f}",
        "the 95% interval holds 0",
        bool(lower <= 0 <= upper),
    )
    yield from _adults(fit, draws, large, small)
    lead = gaps_between(*(draws[p]["life_expectancy[female]"].to_numpy() for p in (small, large)))
    yield higher(f"Females live longer in {small}", lead, " years")
    if fit.model.start_age == 0:
        yield from _from_birth(fit, draws, large, small)


def _adults(fit: Fit, draws: Draws, large: str, small: str) -> Iterator[Claim]:
    prime = {(p, sex): mean_hazard(fit, p, sex, PRIME) for p in draws for sex in SEXES}
    for sex in SEXES:
        gaps = gaps_between(prime[small, sex], prime[large, sex])
        yield higher(f"Adult {sex} mortality is higher in {small}", gaps, " a year")
    for population, cause in {small: "c", large: "the terms that depend on age"}.items():
        gap = (prime[population, "male"] - prime[population, "female"]).mean()
        of_c = (draws[population]["c[male]"] - draws[population]["c[female]"]).mean() / gap
        share = of_c if cause == "c" else 1 - of_c
        yield Claim(
            f"{population}: the sex gap in adult mortality comes from {cause}",
            f"{share:.2f} of a gap of {gap:.3f} a year",
            f"at least {ALMOST_ALL} of the gap in the mean hazard from 3 to 8 years",
            bool(share >= ALMOST_ALL),
        )


def _from_birth(fit: Fit, draws: Draws, large: str, small: str) -> Iterator[Claim]:
    for sex in SEXES:
        dead = {p: -np.expm1(-mean_hazard(fit, p, sex, (0.0, 1.0))) for p in draws}
        claim = f"Fewer {sex} cubs die in their first year in {small}"
        yield higher(claim, gaps_between(dead[large], dead[small]), " of those born")
    for sex, years in printed.HWANGE_LEAD.items():
        label = f"life_expectancy[{sex}]"
        lead = draws[small][label].mean() - draws[large][label].mean()
        claim = f"{small} {sex}s live about {years:g} year{'s' * (years > 1)} longer"
        yield about(claim, lead, years)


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
