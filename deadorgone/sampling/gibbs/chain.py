"""One chain's present guess at everything unknown: the parameters, the fates and the sexes."""

from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints
from deadorgone.errors import ModelError
from deadorgone.model.likelihood import Components
from deadorgone.model.parameters import SLOT, slots_of
from deadorgone.model.posterior import Posterior
from deadorgone.model.program import Code, packed, run
from deadorgone.model.reporting import LEFT
from deadorgone.sampling.gibbs.tally import Tally, count_all, terms_of

WALKER = np.dtype(
    [
        *SLOT.descr,
        ("place", np.int64),
        ("first_step", np.int64),  # the steps of Chain.code that its value enters
        ("end_step", np.int64),
        ("step_size", np.float64),
        ("accepted", np.bool_),  # whether its last proposal was
    ],
    align=True,
)
ANIMAL = np.dtype(
    [
        ("term", np.int64),  # its place in Chain.terms, which gives its sex
        ("other_term", np.int64),  # its place as the other sex; the same if its sex is known
        ("ending", np.int64),  # PRESENT, DIED or LEFT
    ]
)


class Chain(NamedTuple):
    """The sections change these arrays in place, and leave `table` and `tally` up to date."""

    table: Floats  # the parameters, and the curves at the records' ages
    spare: Floats  # room for a copy
    code: Code
    walkers: Any  # a WALKER for each parameter
    terms: Any  # a TERM for each animal, as each sex that it may be
    animals: Any  # an ANIMAL for each fitted record
    open_fates: Ints  # the animals that may have either died or left
    unsexed: Ints
    tally: Tally

    @property
    def values(self) -> Floats:
        """The parameters, in the order of `Posterior.parameters`."""
        return self.table[self.walkers["place"]]

    @property
    def left(self) -> Any:
        """Each animal's dispersal state d."""
        return self.animals["ending"] == LEFT

    @property
    def female(self) -> Any:
        """Whether each animal is female."""
        return self.terms["female"][self.animals["term"]]


def start_chain(posterior: Posterior, values: Floats, rng: np.random.Generator) -> Chain:
    """Start a chain at these parameter values, with fates and sexes drawn to suit them."""
    for parameter, value in zip(posterior.parameters, values, strict=True):
        lower, upper = parameter.limits
        if not lower <= value <= upper:
            raise ModelError(f"Start {parameter.label} at {lower:g} to {upper:g}, not at {value}.")
    if not np.isfinite(posterior.log_likelihoods(values)).all():
        raise ModelError(f"The records are impossible at {values}. Start from other values.")
    parts = Components(posterior, posterior.nodes)
    terms = np.concatenate([terms_of(parts, sex) for sex in parts.curves])
    table = parts.program.table()
    table[parts.parameters] = values
    run(packed(parts.program.steps), table)

    drawn = posterior.draw_unknowns(values, rng)
    animals = np.zeros(len(drawn.animal), dtype=ANIMAL)
    animals["ending"][drawn.animal] = drawn.ending
    female = np.zeros(len(animals), dtype=bool)
    female[drawn.animal] = np.array(posterior.sexes)[drawn.sex] == "female"
    present = np.flatnonzero(terms["female"] == female[terms["animal"]])
    other = np.setdiff1d(np.arange(len(terms)), present)
    animals["term"][terms["animal"][present]] = present
    animals["other_term"] = animals["term"]
    animals["other_term"][terms["animal"][other]] = other
    tally = Tally(np.zeros(len(table)), np.zeros(len(table)))
    count_all(tally, terms, animals)

    open_fates = np.unique(terms["animal"][terms["open"]])
    code, walkers = _walkers(parts, values)
    unsexed = terms["animal"][other]
    return Chain(table, table.copy(), code, walkers, terms, animals, open_fates, unsexed, tally)


def _walkers(parts: Components, values: Floats) -> tuple[Code, Any]:
    parameters = parts.posterior.parameters
    walkers, slots = np.zeros(len(parameters), dtype=WALKER), slots_of(parameters)
    for name in SLOT.names or ():
        walkers[name] = slots[name]
    steps = [parts.program.following([place]) for place in parts.parameters]
    walkers["place"], walkers["end_step"] = parts.parameters, np.cumsum(list(map(len, steps)))
    walkers["first_step"][1:] = walkers["end_step"][:-1]
    # A posterior is narrower than its prior. Burn-in finds out by how much.
    quartiles = np.array([p.prior_quantile([0.25, 0.75]) for p in parameters])
    walkers["step_size"] = np.fmin((quartiles[:, 1] - quartiles[:, 0]) / 4, 1 + np.abs(values))
    return packed([step for own in steps for step in own]), walkers
