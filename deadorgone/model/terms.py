"""The one shape of a record's likelihood, for one sex: a weighted sum over its age of a product.

L = Σ width·W·(stretches · ending) / Σ width·W, with a single term where the age is known.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints
from deadorgone.model import factors
from deadorgone.model.curves import Curves, sum_of
from deadorgone.model.fates import Mask
from deadorgone.model.program import ONE, Program
from deadorgone.model.quadrature import Rule


class Ages(NamedTuple):
    """The ages to try for some distinct records, in order of record and then of age."""

    record: Ints
    value: Floats
    width: Floats  # its weight in the quadrature: 0 where the age is known

    @property
    def uncertain(self) -> Mask:
        """Mark the ages that are one of several."""
        return self.width > 0


class Terms(NamedTuple):
    """One sex's records, as places in the table."""

    of_animal: Ints  # each animal's distinct record
    log_likelihood: Ints  # for each animal
    record: Ints  # from here on, an entry for each age that is tried
    shift: Floats  # what it adds to the record's written ages
    width: Floats
    share: Ints  # in proportion to its chance
    ending: Ints


def ages_between(least: Floats, most: Floats, cuts: Floats, rule: Rule) -> Ages:
    """Return quadrature nodes across each range, and the one value of a range with no width."""
    pieces = rule.pieces(least, most, cuts)
    (nodes, widths), known = rule.points(pieces), np.flatnonzero(least >= most)
    record = np.r_[known, np.repeat(pieces.owner, rule.nodes)]
    order = np.argsort(record, kind="stable")
    values, widths = np.r_[least[known], nodes.ravel()], np.r_[0.0 * known, widths.ravel()]
    return Ages(record[order], values[order], widths[order])


def summed_over_age(
    curves: Curves, ages: Ages, lived: Ints, ending: Ints, log_w: Ints, unseen: Ints
) -> tuple[Ints, Ints]:
    """Return each record's log-likelihood, and each age's share of it.

    W = e^`log_w`·`unseen` is given for the uncertain ages only, and `lived` includes its `log_w`.
    """
    program, several = curves.program, ages.uncertain
    result, share = np.empty(ages.record.max() + 1, dtype=np.int64), np.full(len(lived), ONE)
    known = program.look_up(factors.plus_log, [lived[~several], ending[~several]])
    result[ages.record[~several]] = known[0]
    record, width = ages.record[several], ages.width[several]
    above, share[several] = _integrals(
        program, record, width, lived[several], ending[several], unseen
    )
    below, _ = _integrals(program, record, width, log_w, ONE, unseen)
    group, signs = np.tile(np.arange(len(above)), 2), np.repeat([1.0, -1.0], len(above))
    result[np.unique(record)] = sum_of(program, group, np.r_[above, below], signs)
    return result, share


def _integrals(
    program: Program, record: Ints, width: Floats, *places: Ints | int
) -> tuple[Ints, Ints]:
    numbers = [width, np.bincount(record)[record]]
    totals, terms = program.look_up(factors.log_integrals, places, numbers, rows=2, in_order=True)
    return totals[np.diff(record, append=np.inf) > 0], terms
