"""Sections c and d: update each unknown fate and sex, given the parameters.

Given the parameters the animals are independent, so each is accepted or rejected by itself.
"""

import math

import numpy as np

from deadorgone._jit import kernel
from deadorgone.model.likelihood import DIED, LEFT, term_log_likelihoods, ways_to_end
from deadorgone.sampling.gibbs.chain import Chain, draw_ending
from deadorgone.sampling.gibbs.tally import count


@kernel
def update_fates(chain: Chain, rng: np.random.Generator) -> None:
    """Section c: offer each open fate its opposite, equations (12) and (13)."""
    animals, terms, tally, curves = chain.animals, chain.data.terms, chain.tally, chain.curves
    for i in chain.open_fates:
        animal = animals[i]
        term = terms[animal.term]
        _, died, left = ways_to_end(term, curves.chances, curves.mu, curves.leaving_hazard)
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
    animals, terms, tally, curves = chain.animals, chain.data.terms, chain.tally, chain.curves
    first = 2 * chain.data.counts.size - terms.size  # the terms of the unsexed come last
    term_log_likelihoods(terms[first:], curves)
    log_terms = curves.log_terms
    for i in chain.unsexed:
        animal = animals[i]
        gain = log_terms[animal.other_term - first] - log_terms[animal.term - first]
        if rng.random() < math.exp(gain):
            count(tally, terms[animal.term], animal.ending, -1.0)
            animal.term, animal.other_term = animal.other_term, animal.term
            animal.ending = draw_ending(terms[animal.term], curves, rng.random())
            count(tally, terms[animal.term], animal.ending, 1.0)
