"""`separation`: can capture histories tell death from leaving, or does the prior decide?"""

from collections.abc import Iterator

import numpy as np

from deadorgone._jit import Floats
from deadorgone.results.checks.evidence import EVERYONE, Evidence, Finding, rounded, spaced, whose
from deadorgone.results.checks.headline import headline_of

_SPREAD_LEFT = 0.5  # of the prior's sd: the data then hold under three times its information
_DRAWS = 1000
_REMEDY = (
    "Quote apparent survival, and true survival only with this warning. To separate them, add "
    "confirmed deaths or departures (the death and departure columns), or put what is known of "
    "leaving from other studies into priors (--prior)."
)


def check(evidence: Evidence) -> Iterator[Finding]:
    """Compare the spread of a native's chance of leaving under the posterior and the prior."""
    run, posterior = evidence.run, evidence.posterior
    if not posterior.histories:
        return
    if not evidence.model.dispersers:
        finding = (
            "Not tested: the model lets no animal leave. If any did, this is apparent survival."
        )
        yield Finding(EVERYONE, finding)
        return
    rows, rng = spaced(run, _DRAWS), np.random.default_rng(0)
    prior = np.column_stack([p.prior_quantile(rng.random(_DRAWS)) for p in posterior.parameters])
    for sex in (p.sex for p in posterior.parameters if p.name == "dispersal_shape"):
        label = sex if sex in posterior.sexes else posterior.sexes[0]
        natives = [c for c in evidence.completed[0] if (c.sex, c.origin) == (label, "native")]
        if not natives:
            continue
        entry, last = np.hstack([[c.entry, c.exit] for c in natives])
        ages = np.array([np.quantile(entry, 0.05), np.quantile(last, 0.95)])
        before, after = (_leaves(evidence, own, sex, ages) for own in (prior, run.flat[rows]))
        young, old = (rounded(age, 2) for age in ages)
        if not before.std() > 0:
            yield Finding(sex, "Not tested: almost no native was watched at an age to leave.")
            continue
        spread, headline = after.std() / before.std(), headline_of(run, label)
        finding = (
            f"The chance that native {whose(sex)} leave between ages {young:g} and {old:g}, if "
            f"they live, is {_interval(before)} under the prior and {_interval(after)} given the "
            f"data, which leave {spread:.0%} of the prior's sd."
        )
        if failed := spread > _SPREAD_LEFT:
            ranked = headline.draws(run, label)[rows][np.argsort(after)]
            least, *_, most = (part.mean() for part in np.array_split(ranked, 5))
            finding = (
                f"The data cannot separate death from leaving, and the prior is doing the work. "
                f"{finding} The {headline.label} is {least:.3g} in the fifth of draws in which "
                f"fewest leave, and {most:.3g} in the fifth in which most do."
            )
        yield Finding(sex, finding, _REMEDY if failed else "")


def _leaves(evidence: Evidence, values: Floats, sex: str, ages: Floats) -> Floats:
    log_home = evidence.posterior.leaving(values, sex).curves(ages)[0]
    return -np.expm1(log_home[:, 1] - log_home[:, 0])


def _interval(chances: Floats) -> str:
    return "{:.0%} to {:.0%}".format(*np.quantile(chances, [0.025, 0.975]))
