"""Sections a and b: update each parameter in turn, given every animal's fate and sex."""

from typing import Any

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.model.program import Code, run
from deadorgone.sampling.gibbs.chain import Chain
from deadorgone.sampling.gibbs.proposals import accept, propose
from deadorgone.sampling.gibbs.tally import tallied


@kernel
def update_parameters(chain: Chain, first: int, end: int, rng: np.random.Generator) -> None:
    """Move these parameters: equations (8) and (9) for mortality, (10) and (11) for leaving.

    A move evaluates only the factors that its parameter enters, and a rejected one puts them back.
    """
    table, code, tally = chain.table, chain.code, chain.tally
    for walker in chain.walkers[first:end]:
        steps = code.steps[walker.first_step : walker.end_step]
        _copy_curves(steps, table, chain.spare)
        here = tallied(steps, table, tally)
        old = propose(walker, table, rng)
        run(Code(steps, code.places, code.numbers), table)
        if not accept(walker, table, old, tallied(steps, table, tally) - here, rng.random()):
            _copy_curves(steps, chain.spare, table)


@kernel
def _copy_curves(steps: Any, source: Floats, destination: Floats) -> None:
    for step in steps:
        own = slice(step.out, step.out + step.out_rows * step.size)
        values, copies = source[own], destination[own]
        for i in range(values.size):
            copies[i] = values[i]
