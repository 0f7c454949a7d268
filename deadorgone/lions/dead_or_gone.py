"""The claims of "Dead or gone?" (Barthold et al. 2016) about the Serengeti lions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from deadorgone.analysis import kl_divergences
from deadorgone.lions import printed
from deadorgone.lions.claims import PRIME, Claim, about, mean_hazard
from deadorgone.results.fitted import Fit

YEARS_ALLOWED = 0.15
KL_NEAR_HALF = 0.55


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
    for name in printed.EXPERT_OPTIONS:
        gap = draws[name]["life_expectancy[female]"] - draws[name]["life_expectancy[male]"]
        claim = f"Model {name}: females outlive males by about {printed.SEX_GAP:g} years"
        yield about(claim, gap.mean(), printed.SEX_GAP)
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
    prime = {name: mean_hazard(fits[name], None, "male", PRIME).mean() for name in "BCA"}
    yield Claim(
        "Male mortality in the prime of life is highest in B, then C, then A",
        ", ".join(f"{name} {hazard:.3f}" for name, hazard in prime.items()),
        "the mean hazards from 3 to 8 years are in that order",
        bool(prime["B"] > prime["C"] > prime["A"]),
    )
