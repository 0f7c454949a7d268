"""One chain's present guess at everything unknown: the parameters, the fates and the sexes."""

from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints, inline_kernel, kernel
from deadorgone.errors import ModelError
from deadorgone.model.columns import NATAL, RECOVERY, SECONDARY
from deadorgone.model.likelihood import (
    DIED,
    LEFT,
    MISSING,
    PRESENT,
    Curves,
    Data,
    empty_curves,
    total_log_likelihood,
    ways_to_end,
)
from deadorgone.model.parameters import SLOT
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.gibbs.tally import Tally, count, empty_tally

# The parts of θ. Each has a conditional posterior of its own.
MORTALITY, NATAL_LEAVING, SECONDARY_LEAVING, REPORTING = range(4)

WALKER = np.dtype(
    [
        *SLOT.descr,
        ("part", np.int64),
        ("step_size", np.float64),
        ("accepted", np.bool_),  # whether its last proposal was
    ],
    align=True,
)
ANIMAL = np.dtype(
    [
        ("term", np.int64),  # its place in Data.terms, which gives its sex
        ("other_term", np.int64),  # its place as the other sex; the same if its sex is known
        ("ending", np.int64),  # PRESENT, DIED or LEFT
    ]
)


class Chain(NamedTuple):
    """The sections change these arrays in place, and leave `tally` and `curves` up to date."""

    theta: Floats
    walkers: Any  # a WALKER for each parameter
    animals: Any  # an ANIMAL for each fitted record
    open_fates: Ints  # the animals that may have either died or left
    unsexed: Ints
    data: Data
    tally: Tally
    curves: Curves

    @property
    def values(self) -> Floats:
        """The parameters, in the order of `Posterior.parameters`."""
        return self.theta[self.walkers["sex"], self.walkers["column"]]

    @property
    def left(self) -> Any:
        """Each animal's dispersal state d."""
        return self.animals["ending"] == LEFT

    @property
    def sexes(self) -> Ints:
        """Each animal's sex, as `FEMALE` or `MALE`."""
        return self.data.terms["sex"][self.animals["term"]]


def start_chain(posterior: Posterior, values: Floats, rng: np.random.Generator) -> Chain:
    """Start a chain at these parameter values, with fates and sexes drawn to suit them."""
    data, theta, curves = posterior.data, posterior.theta(values), empty_curves(posterior.data)
    for parameter, value in zip(posterior.parameters, values, strict=True):
        lower, upper = parameter.limits
        if not lower <= value <= upper:
            raise ModelError(f"Start {parameter.label} at {lower:g} to {upper:g}, not at {value}.")
    if not np.isfinite(total_log_likelihood(theta, data, curves)):
        raise ModelError(f"The records are impossible at {values}. Start from other values.")

    record, twins = posterior.places, len(data.terms) - len(data.counts)
    unsexed = record >= len(data.counts) - twins
    twin = record + twins * unsexed
    as_twin = rng.random(len(record)) < np.exp(curves.log_terms[twin] - curves.log_records[record])
    animals = np.zeros(len(record), dtype=ANIMAL)
    animals["term"], animals["other_term"] = np.where(as_twin, [twin, record], [record, twin])

    may_leave = (data.terms["report"] >= MISSING) & (data.terms["home_to"] > 0)
    open_fates = np.flatnonzero(may_leave[record] | may_leave[twin])
    tally = empty_tally(data)
    _draw_endings(animals, data.terms, curves, tally, rng.random(len(animals)))
    walkers = _walkers(posterior, values)
    return Chain(theta, walkers, animals, open_fates, np.flatnonzero(unsexed), data, tally, curves)


def _walkers(posterior: Posterior, values: Floats) -> Any:
    walkers = np.zeros(len(posterior.slots), dtype=WALKER)
    for name in SLOT.names or ():
        walkers[name] = posterior.slots[name]
    walkers["part"] = np.digitize(walkers["column"], [NATAL, SECONDARY, RECOVERY])
    # A posterior is narrower than its prior. Burn-in finds out by how much.
    quartiles = np.array([p.prior_quantile([0.25, 0.75]) for p in posterior.parameters])
    walkers["step_size"] = np.fmin((quartiles[:, 1] - quartiles[:, 0]) / 4, 1 + np.abs(values))
    return walkers


@inline_kernel
def draw_ending(term: Any, curves: Curves, uniform: float) -> int:
    """Draw what happened to an animal, each way in proportion to its weight."""
    present, died, left = ways_to_end(term, curves.chances, curves.mu, curves.leaving_hazard)
    if present > 0.0:
        return PRESENT
    return LEFT if uniform < left / (died + left) else DIED


@kernel
def _draw_endings(animals: Any, terms: Any, curves: Curves, tally: Tally, uniforms: Floats) -> None:
    for i in range(animals.size):
        animal = animals[i]
        animal.ending = draw_ending(terms[animal.term], curves, uniforms[i])
        count(tally, terms[animal.term], animal.ending, 1.0)
