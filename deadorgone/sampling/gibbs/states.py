"""Sections c and d: update each unknown fate and sex, given the parameters.

Given the parameters the animals are independent, so each is accepted or rejected by itself.
"""

import math
from typing import Any

import numpy as np

from deadorgone._jit import Floats, inline_kernel, kernel
from deadorgone.model.reporting import DIED, LEFT, PRESENT
from deadorgone.sampling.gibbs.chain import Chain
from deadorgone.sampling.gibbs.tally import count


@inline_kernel
def ways_to_end(term: Any, table: Floats) -> tuple[float, float]:
    """Return the weights of having died and of having left: equations (5b) and (5a), less S·Q."""
    died = table[term.died[0]] * table[term.died[1]]
    return died, table[term.left[0]] * table[term.left[1]] * table[term.left[2]]


@kernel
def update_fates(chain: Chain, rng: np.random.Generator) -> None:
    """Section c: offer each open fate its opposite, equations (12) and (13)."""
    animals, terms, table, tally = chain.animals, chain.terms, chain.table, chain.tally
    for i in chain.open_fates:
        animal = animals[i]
        term = terms[animal.term]
        died, left = ways_to_end(term, table)
        ratio = left / died if animal.ending == DIED else died / left
        if rng.random() < ratio:
            count(tally, term, animal.ending, -1.0)
            animal.ending = LEFT if animal.ending == DIED else DIED
            count(tally, term, animal.ending, 1.0)


@kernel
def update_sexes(chain: Chain, rng: np.random.Generator) -> None:
    """Section d: offer each unsexed animal the other sex, equations (14) and (15).

    Its sex decides whether it could have left. So the ratio adds up both fates, and an animal
    that changes sex draws its fate afresh.
    """
    animals, terms, table, tally = chain.animals, chain.terms, chain.table, chain.tally
    for i in chain.unsexed:
        animal = animals[i]
        now, other = terms[animal.term], terms[animal.other_term]
        died, left = ways_to_end(other, table)
        ratio = math.exp(_log_lived(other, table) - _log_lived(now, table))
        if not now.alive:
            died_now, left_now = ways_to_end(now, table)
            ratio *= (died + left) / (died_now + left_now)
        if rng.random() < ratio:
            count(tally, now, animal.ending, -1.0)
            animal.term, animal.other_term = animal.other_term, animal.term
            if animal.ending != PRESENT:
                animal.ending = LEFT if rng.random() < left / (died + left) else DIED
            count(tally, other, animal.ending, 1.0)


@inline_kernel
def _log_lived(term: Any, table: Floats) -> float:
    total: float = term.log_share
    for k in range(3):
        total += table[term.plus[k]]
    for k in range(4):
        total -= table[term.minus[k]]
    return total
