"""`outliers`: do a few animals that lasted unbelievably long move a headline?"""

from collections.abc import Iterator

import numpy as np
from scipy.special import gammainc, logsumexp

from deadorgone._jit import Floats, Ints
from deadorgone.records.phrases import count, quote, series
from deadorgone.results.checks.evidence import Evidence, Finding, chance, spaced
from deadorgone.results.checks.headline import headline_of

_CHANCE = 0.002  # for each number of suspects
# In a small study one record can bend the whole curve, and so look far likelier than it is.
_CHANCE_IF_APART, _APART = 0.03, 1.5  # it lasted this many times as long as any other
_MOST = 10
_SHIFT = 0.1  # posterior sds
_DRAWS = 400


def check(evidence: Evidence) -> Iterator[Finding]:
    """Find the records that are too unlikely for a study of this size, and their pull."""
    run, posterior = evidence.run, evidence.posterior
    for sex in evidence.posterior.sexes:
        hazards = _hazards_outlasted(evidence, sex)
        # Each animal's chance of lasting so long. A harmonic mean over the draws takes away the
        # record's own pull on them, as in leave-one-out cross-validation.
        tails = np.exp(np.log(len(hazards)) - logsumexp(hazards, axis=0))
        size = int(hazards.any(axis=0).sum())
        order = np.argsort(tails, kind="stable")[: min(_MOST, size)]
        if not size:
            continue
        # Several bad records shield each other, so each number of them is tried.
        p = gammainc(np.arange(1, len(order) + 1), size * tails[order])
        lasted = posterior.animals["last_age"].to_numpy() - evidence.model.start_age
        others = np.delete(lasted * hazards.any(axis=0), order[0])
        apart = lasted[order[0]] > _APART * others.max(initial=0)
        if not (p.min() < _CHANCE or (apart and p[0] < _CHANCE_IF_APART)):
            finding = (
                f"The least likely of {count(size, 'record')} is {_named(evidence, order[:1])}, "
                f"and chance can explain it ({chance(p[0])})."
            )
            yield Finding(sex, finding)
            continue
        suspects = order[: p.argmin() + 1 if p.min() < _CHANCE else 1]
        headline = headline_of(run, sex)
        draws = headline.draws(run, sex)
        shift = _pull(evidence, suspects, draws)
        finding = (
            f"Very unlikely ({chance(p[len(suspects) - 1])}): {_named(evidence, suspects)}. "
            f"{'They move' if len(suspects) > 1 else 'It moves'} the {headline.label} by roughly "
            f"{shift / draws.mean():+.1%}, or {abs(shift) / draws.std():.1f} posterior sd."
        )
        remedy = (
            "Look for a dead animal still marked alive, a mistyped date, or two animals with one "
            "id. Correct the record, or fit again without it and report both results. If "
            "another check failed, mend that first: a wrong hazard makes good records unlikely."
        )
        yield Finding(sex, finding, remedy if abs(shift) > _SHIFT * draws.std() else "")


def _hazards_outlasted(evidence: Evidence, sex: str) -> Floats:
    """Return the cumulative hazard of disappearing that each animal met, under each draw."""
    hazards = np.zeros((len(evidence.completed), len(evidence.posterior.animals)))
    for row, cohorts in zip(hazards, evidence.completed, strict=True):
        for c in cohorts:
            if c.sex == sex:
                np.add.at(row, c.animals, c.at_ends[1] - c.at_ends[0])
    return hazards


def _pull(evidence: Evidence, animals: Ints, headline: Floats) -> float:
    """Return how far these records move the posterior mean, to first order in their weight."""
    posterior, rows = evidence.posterior, spaced(evidence.run, _DRAWS)
    places = posterior.likelihood.records[posterior.places[animals]]
    logs = posterior.likelihood.at(evidence.run.flat[rows], places).sum(axis=1)
    return float(np.cov(headline[rows], logs)[0, 1])


def _named(evidence: Evidence, animals: Ints) -> str:
    records = evidence.posterior.animals.iloc[animals]
    return series(
        f"id {quote(row.id)} ({row.fate} at {row.last_age:.3g})" for row in records.itertuples()
    )
