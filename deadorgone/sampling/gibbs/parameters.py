"""Sections a and b: update each parameter in turn, given every animal's fate and sex.

A section evaluates only the factors that its parameters enter. A rejected proposal leaves its
curves behind, so a section that ends on one works out the curves again.
"""

import numpy as np

from deadorgone._jit import kernel
from deadorgone.sampling.gibbs.chain import (
    MORTALITY,
    NATAL_LEAVING,
    REPORTING,
    SECONDARY_LEAVING,
    Chain,
)
from deadorgone.sampling.gibbs.proposals import accept, propose
from deadorgone.sampling.gibbs.tally import (
    leaving_log_likelihood,
    mortality_log_likelihood,
    report_log_likelihood,
)


@kernel
def update_mortality(chain: Chain, sex: int, rng: np.random.Generator) -> None:
    """Section a: move each mortality parameter of one sex, equations (8) and (9)."""
    theta, data, tally, curves = chain.theta, chain.data, chain.tally, chain.curves
    here, kept = mortality_log_likelihood(theta, sex, data, tally, curves), True
    for walker in chain.walkers:
        if walker.part == MORTALITY and walker.sex == sex:
            old = propose(walker, theta, rng)
            there = mortality_log_likelihood(theta, sex, data, tally, curves)
            kept = accept(walker, theta, old, there - here, rng.random())
            here = there if kept else here
    if not kept:
        mortality_log_likelihood(theta, sex, data, tally, curves)


@kernel
def update_leaving(chain: Chain, sex: int, secondary: bool, rng: np.random.Generator) -> None:
    """Section b: move each dispersal parameter of one sex, equations (10) and (11).

    With `secondary`, these are the parameters of immigrants that leave again.
    """
    theta, data, tally, curves = chain.theta, chain.data, chain.tally, chain.curves
    part = SECONDARY_LEAVING if secondary else NATAL_LEAVING
    here, kept = leaving_log_likelihood(theta, sex, secondary, data, tally, curves), True
    for walker in chain.walkers:
        if walker.part == part and walker.sex == sex:
            old = propose(walker, theta, rng)
            there = leaving_log_likelihood(theta, sex, secondary, data, tally, curves)
            kept = accept(walker, theta, old, there - here, rng.random())
            here = there if kept else here
    if not kept:
        leaving_log_likelihood(theta, sex, secondary, data, tally, curves)


@kernel
def update_reporting(chain: Chain, sex: int, rng: np.random.Generator) -> None:
    """Move the chances of recovery, of tracking and of the expert's flags, for one sex."""
    theta, tally, chances = chain.theta, chain.tally, chain.curves.chances
    here, kept = report_log_likelihood(theta, sex, tally, chances), True
    for walker in chain.walkers:
        if walker.part == REPORTING and walker.sex == sex:
            old = propose(walker, theta, rng)
            there = report_log_likelihood(theta, sex, tally, chances)
            kept = accept(walker, theta, old, there - here, rng.random())
            here = there if kept else here
    if not kept:
        report_log_likelihood(theta, sex, tally, chances)
