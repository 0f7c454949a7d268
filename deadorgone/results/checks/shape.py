"""`fit`: do animals disappear at the ages at which the model says that they should?"""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc, kl_div

from deadorgone._jit import Floats
from deadorgone.results.at_risk import Tallies, age_classes, tally
from deadorgone.results.checks.evidence import Evidence, Finding, chance, rounded, setting, whose

_CHANCE = 0.005  # for each sex, so that about one sound population in a hundred fails
_MISPLACED = 0.05  # in a huge study, a flaw can be both certain and too small to matter
_FEWEST = 5  # losses in a class, for its deviance to be near a chi-squared


def check(evidence: Evidence) -> Iterator[Finding]:
    """Compare losses by origin and age class with those expected in the time at risk."""
    start = evidence.model.start_age
    exits = np.concatenate([cohort.exit for cohort in evidence.completed[0]])
    # One stray age must not stretch every class.
    edges = age_classes(start, float(np.quantile(exits[exits > start], 0.99)))
    edges[-1] = np.inf
    groups = tally(evidence.completed, edges, start)
    for sex in evidence.posterior.sexes:
        classes = [
            (f"{origin}s {ages}", observed, expected)
            for (own, origin), tallies in groups.items()
            if own == sex
            for ages, observed, expected in _merged(tallies, edges)
        ]
        if len(classes) < 2:
            yield Finding(sex, "Not tested: there are too few losses to show a shape.")
            continue
        names, observed, expected = map(np.array, zip(*classes, strict=True))
        seen, due = observed.mean(axis=1), np.maximum(expected.mean(axis=1), 1e-9)
        deviances = 2 * kl_div(seen, due)
        # By the law of total variance, a class's mean residual varies less than a Poisson count
        # by as much as its residual varies between draws: that much was fitted, or filled in.
        freedom = np.clip(1 - (observed - expected).var(axis=1) / due, 0, 1).sum()
        p = float(chdtrc(max(freedom, 1.0), deviances.sum()))
        misplaced, worst = np.abs(seen - due).sum() / max(seen.sum(), 1), deviances.argmax()
        finding = (
            f"Losses in {len(names)} classes of age and origin differ from the model's by "
            f"{misplaced:.0%} ({chance(p)}). The worst is {names[worst]}: {seen[worst]:,.0f} "
            f"lost, {due[worst]:,.0f} expected."
        )
        failed = p < _CHANCE and misplaced > _MISPLACED
        yield Finding(sex, finding, _remedy(evidence, sex) if failed else "")


def _merged(tallies: Tallies, edges: Floats) -> Iterator[tuple[str, Floats, Floats]]:
    """Join neighbouring classes until each has enough losses, seen or expected."""
    sizes = (tallies.observed + tallies.expected).mean(axis=0) / 2
    first = 0
    for end in range(1, len(edges)):
        if end == len(sizes) or min(sizes[first:end].sum(), sizes[end:].sum()) >= _FEWEST:
            young, old = (
                f"{rounded(age, 3):g}" for age in edges[[first, min(end, len(sizes) - 1)]]
            )
            ages = f"from age {young}" if end == len(sizes) else f"aged {young} to {old}"
            if sizes[first:end].sum() > 0:
                observed, expected = (counts[:, first:end].sum(axis=1) for counts in tallies[1:])
                yield ages, observed, expected
            first = end


def _remedy(evidence: Evidence, sex: str) -> str:
    model = evidence.model
    if model.hazard == "piecewise":
        steps = ["Add age_breaks (--age-breaks) near the worst class."]
    elif model.hazard != "siler":
        steps = [f"Try a more flexible hazard, such as {setting('hazard', 'siler')}."]
    else:
        steps = [f"Try {setting('hazard', 'piecewise')} with age_breaks (--age-breaks)."]
    if model.prior_set.base == "published" or model.state_prior:
        steps.append("The published priors can cause this: try Model(...), without --published.")
    if model.dispersers and sex in (*model.dispersers, "both"):
        steps.append("Check min_dispersal_age (--min-dispersal-age).")
    else:
        steps.append(f"If {whose(sex)} can leave, say so with dispersing_sex (--dispersing-sex).")
    if not evidence.posterior.field_records:
        steps.append("If ages were rounded, read them with visit_interval (--visit-interval).")
    return " ".join(["Mend any other failed check first, since it may be the cause.", *steps])
