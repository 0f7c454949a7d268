"""What the likelihood sums out: each animal's sex, age and end. Its chance is its share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints
from deadorgone.model.curves import Curves
from deadorgone.model.definitions import BOTH
from deadorgone.model.likelihood import Likelihood
from deadorgone.model.program import ZERO
from deadorgone.model.reporting import DIED, LEFT, PRESENT

_MOST_CELLS = 4_000_000


class Completed(NamedTuple):
    """One guess at everything unknown, with an entry for each stretch that was watched."""

    animal: Ints  # its row of Posterior.animals
    sex: Ints  # its place in Posterior.sexes
    entry: Floats
    last: Floats  # the last age at which it was surely there
    gone_by: Floats  # the same, unless it ended in a window
    ending: Ints  # PRESENT, DIED or LEFT
    way: Ints  # SETTLED, NATAL or SECONDARY
    m: Floats  # the covariates' multipliers of the hazards of death and of leaving
    n: Floats
    tried: Ints  # the place of its sex in Likelihood.terms, which differs if the sexes are pooled


def ending_chances(likelihood: Likelihood, values: Floats, ending: int) -> Floats:
    """Return each distinct record's chance of having ended so, under each set of values."""
    only = np.arange(3) == ending
    whole, part = (likelihood.at(values, likelihood.records, w) for w in (1.0, only * 1.0))
    with np.errstate(invalid="ignore"):
        return np.minimum(np.nan_to_num(np.exp(part - whole)), 1.0)


def sex_chances(likelihood: Likelihood, values: Floats, sex: str) -> Floats:
    """Return each animal's chance of being of a sex that is tried, averaged over the values."""
    chances, unsexed = np.zeros(len(likelihood.places)), likelihood.unsexed
    chances[likelihood.animals.get(sex, [])] = 1.0
    if unsexed.any():
        share = likelihood.posterior.model.female_share
        records, first, copy = np.unique(
            likelihood.places[unsexed], return_index=True, return_inverse=True
        )
        places = np.r_[likelihood.as_sex[sex][unsexed][first], likelihood.records[records]]
        part, whole = np.split(likelihood.at(values, places), 2, axis=1)
        mean = np.exp(part - whole).mean(axis=0) * (share if sex == "female" else 1 - share)
        chances[unsexed] = np.minimum(mean, 1.0)[copy]
    return chances


def state_chances(likelihood: Likelihood, values: Floats, ending: int) -> Floats:
    """Return each animal's chance of having ended so, averaged over the sets of values."""
    batches = np.array_split(values, -(-len(values) * len(likelihood.records) // _MOST_CELLS))
    total = sum(
        ending_chances(likelihood, batch, ending).sum(axis=0) for batch in batches if len(batch)
    )
    return np.asarray(total / len(values))[likelihood.places]


def age_shifts(likelihood: Likelihood, values: Floats, level: float) -> Floats:
    """Return the mean and the central interval of what to add to each animal's written ages."""
    found: dict[str, tuple[Floats, Floats]] = {}
    for sex, terms in likelihood.terms.items():
        chances = np.zeros(len(terms.share))
        for row in values:
            shares = likelihood.at(row, terms.share)[0]
            chances += shares / np.fmax(np.bincount(terms.record, shares), 1e-300)[terms.record]
        found[sex] = chances, sex_chances(likelihood, values, sex)

    result = np.zeros((3, len(likelihood.places)))
    _, first = np.unique(likelihood.places, return_index=True)
    uncertain = likelihood.posterior.uncertain_ages
    for animal in first[uncertain[first]]:
        cells = []
        for sex, (chances, of_sex) in found.items():
            if of_sex[animal] > 0:
                terms = likelihood.terms[sex]
                record = terms.of_animal[np.searchsorted(likelihood.animals[sex], animal)]
                own = slice(*np.searchsorted(terms.record, [record, record + 1]))
                cells.append((terms.shift[own], terms.width[own], chances[own] * of_sex[animal]))
        result[:, animal] = _mean_and_interval(cells, level)
    return result[:, first][:, likelihood.places]


def _mean_and_interval(cells: list[tuple[Floats, Floats, Floats]], level: float) -> Floats:
    """Spread each node's chance evenly over its width. Both sexes have the same nodes."""
    (shift, width, _), chances = cells[0], np.sum([own[2] for own in cells], axis=0)
    chances /= chances.sum()
    edges = np.r_[0.0, np.cumsum(width)]
    edges += width @ shift / edges[-1] - edges[-1] / 2
    tails = [(1 - level) / 2, (1 + level) / 2]
    return np.r_[chances @ shift, np.interp(tails, np.r_[0.0, np.cumsum(chances)], edges)]


def draw_unknowns(likelihood: Likelihood, values: Floats, rng: np.random.Generator) -> Completed:
    """Pick one term of each animal's sum, in proportion to its size."""
    posterior = likelihood.posterior
    table = likelihood.table_at(values)
    own = table[likelihood.as_sex["female"]] - table[likelihood.records[likelihood.places]]
    with np.errstate(over="ignore"):
        female = rng.random(len(own)) < posterior.model.female_share * np.exp(own)
    parts = []
    for tried, (sex, terms) in enumerate(likelihood.terms.items()):
        animals, stretches = likelihood.animals[sex], likelihood.stretches[sex]
        who = likelihood.who[sex]
        chosen = ~likelihood.unsexed[animals] | (female[animals] == (sex == "female"))
        shares = table[terms.share]
        shares /= np.fmax(np.bincount(terms.record, shares), 1e-300)[terms.record]
        begins = np.searchsorted(terms.record, np.arange(terms.record.max() + 2))
        running = np.r_[0.0, np.cumsum(shares)]
        first, end = begins[terms.of_animal], begins[terms.of_animal + 1]
        node = np.searchsorted(running, running[first] + rng.random(len(first)), side="right") - 1
        node = np.clip(node, first, end - 1)

        rows = chosen[stretches.animal]
        shift = terms.shift[node][stretches.animal][rows]
        entry, last = stretches.entry[rows] + shift, stretches.last[rows] + shift
        gone, ending = last.copy(), np.full(len(last), PRESENT)
        final = np.diff(stretches.animal[rows], append=np.inf) > 0
        ending[final], last[final], gone[final] = _draw_endings(
            likelihood.curves[sex], table, terms.ending[node[chosen]], last[final], rng
        )
        label = np.full(len(last), posterior.sexes.index(BOTH if BOTH in posterior.sexes else sex))
        traits = (who.way[rows], table[who.m[rows]], table[who.n[rows]], np.full(len(last), tried))
        parts.append((animals[stretches.animal[rows]], label, entry, last, gone, ending, *traits))
    return Completed(*map(np.concatenate, zip(*parts, strict=True)))


def _draw_endings(
    curves: Curves, table: Floats, places: Ints, last: Floats, rng: np.random.Generator
) -> tuple[Ints, Floats, Floats]:
    """Choose between dying, leaving and lasting to a later ending, until all have ended."""
    known, inputs, begins, ends = curves.all_endings
    places, gone, ending = places.copy(), last.copy(), np.full(len(last), PRESENT)
    while len(rows := np.flatnonzero((places != curves.present) & (places != ZERO))):
        own = np.searchsorted(known, places[rows])
        weights = np.nan_to_num(table[inputs[:, own]].reshape(3, 3, -1).prod(axis=1)).cumsum(axis=0)
        way = (rng.random(len(rows)) * weights[-1] > weights[:-1]).sum(axis=0)
        ending[rows], gone[rows] = np.array([DIED, LEFT, PRESENT])[way], ends[own]
        last[rows] = np.where(way == 2, ends[own], begins[own])
        places[rows] = np.where(way == 2, inputs[-1, own], ZERO)
    return ending, last, gone
