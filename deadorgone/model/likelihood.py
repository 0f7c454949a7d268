"""One population's likelihood as a program, with each record's sex summed out."""

from __future__ import annotations

import math
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from deadorgone._jit import Floats, Ints
from deadorgone.model import factors
from deadorgone.model.curves import Curves, Who, sum_of
from deadorgone.model.definitions import BOTH, SEXES, Definition
from deadorgone.model.effects import multipliers
from deadorgone.model.fates import ways_of
from deadorgone.model.leaving import NATAL
from deadorgone.model.parameters import detections, sexes_to_try
from deadorgone.model.program import ONE, ZERO, Code, Program, distinct, evaluate, packed
from deadorgone.model.quadrature import Rule
from deadorgone.model.selection import Stretches
from deadorgone.model.surveyed import surveyed_terms
from deadorgone.model.terms import Terms
from deadorgone.model.watched import watched_terms

if TYPE_CHECKING:
    from deadorgone.model.posterior import Posterior

_CELLS_PER_CALL = 30_000_000  # Python sees Ctrl-C only between calls to a kernel


class Components:
    """A program that holds a posterior's parameters, and each sex's curves and multipliers."""

    def __init__(self, posterior: Posterior, nodes: int) -> None:
        self.posterior, self.nodes, self.program = posterior, nodes, Program()
        self.weights = self.program.constants(np.ones(3))  # on being present, dying and leaving
        self.parameters = self.program.constants(np.zeros(len(posterior.parameters)))
        self._places = {
            (p.name, p.sex): int(place)
            for p, place in zip(posterior.parameters, self.parameters, strict=True)
        }
        model, stretches = posterior.model, posterior.stretches
        rule = Rule(nodes, model.start_age, posterior.watched_span, posterior.span)
        self.animals, self.curves, self.stretches, self.who = {}, {}, {}, {}
        for sex, own in sexes_to_try(posterior.animals, model).items():
            self.animals[sex], rows = np.flatnonzero(own), own[stretches.animal]
            row, animal = stretches.row[rows], stretches.animal[rows]
            ages = stretches.entry[rows], stretches.last[rows]
            self.stretches[sex] = Stretches(row, (np.cumsum(own) - 1)[animal], *ages)
            place_of = partial(self.place_of, sex=sex)
            self.curves[sex] = Curves(self.program, model, rule, place_of, self.weights)
            way = ways_of(posterior.animals, sex, model)[animal]
            m = self._multipliers("mortality", sex, row, np.ones(len(row), dtype=bool))
            self.who[sex] = Who(way, m, self._multipliers("leaving", sex, row, way == NATAL))

    def place_of(self, definition: Definition, sex: str) -> int:
        """Return the place of a parameter, or of its stand-in if it is not estimated."""
        for owner in (sex, BOTH):
            if (definition.name, owner) in self._places:
                return self._places[definition.name, owner]
        return int(self.program.constants(definition.absent)[0])

    def _multipliers(self, kind: str, sex: str, rows: Ints, acted_on: np.ndarray) -> Ints:
        effects, places = self.posterior.effects, np.full(len(rows), ONE)
        if effects.columns[kind]:
            values = self.posterior.records.iloc[rows[acted_on]].assign(sex=sex)
            betas = [self.place_of(d, sex) for d in effects.definitions(kind)]
            places[acted_on] = self.program.look_up(multipliers, betas, effects.z(kind, values))[0]
        return places


class Likelihood(Components):
    """`records` are the places of the distinct records' log-likelihoods, and `total` of their sum.

    `counts` says how many animals share each record, and `places` which is each animal's.
    """

    def __init__(self, posterior: Posterior, nodes: int) -> None:
        super().__init__(posterior, nodes)
        self.terms = {sex: self._terms(sex) for sex in self.curves}
        self.as_sex = {sex: np.full(len(posterior.animals), ZERO) for sex in (*SEXES, BOTH)}
        for sex, terms in self.terms.items():
            self.as_sex[sex][self.animals[sex]] = terms.log_likelihood
        groups = [(posterior.animals["sex"] == sex).to_numpy() for sex in (*SEXES, "unknown")]
        self.unsexed = groups[-1] & (BOTH not in self.terms)
        each = np.select(groups, list(self.as_sex.values()))
        share, pair = posterior.model.female_share, [self.as_sex[s][self.unsexed] for s in SEXES]
        each[self.unsexed] = self.program.look_up(
            factors.either_sex, pair, [math.log(share), math.log(1 - share)], rows=2
        )[0]
        first, self.places = distinct([each, groups[0]])
        self.records, self.counts = each[first], np.bincount(self.places).astype(float)
        # A total for each sex, so that moving one sex's parameters leaves the other's alone.
        totals = [
            sum_of(self.program, np.zeros(own.sum(), int), self.records[own], self.counts[own])
            for own in (group[first] for group in groups)
        ]
        parts = np.concatenate(totals)
        self.total = int(sum_of(self.program, np.zeros(len(parts), int), parts)[0])

    @property
    def approximate(self) -> bool:
        """Whether any step is a quadrature."""
        return any(s.kernel in (factors.causes, factors.log_integrals) for s in self.program.steps)

    @cached_property
    def code(self) -> Code:
        """All the steps, ready to run."""
        return packed(self.program.steps)

    def at(self, values: Floats, places: ArrayLike, weights: Floats | float = 1.0) -> Floats:
        """Return what the table holds at these places, with a row for each set of values."""
        values, table = np.array(values, dtype=float, order="C", ndmin=2), self.program.table()
        table[self.weights] = weights
        places = np.array(places, dtype=np.int64)
        out = np.empty((len(values), len(places)))
        batch = max(_CELLS_PER_CALL // len(table), 1)
        for first in range(0, len(values), batch):
            rows = slice(first, first + batch)
            evaluate(self.code, table, self.parameters, values[rows], places, out[rows])
        return out

    def table_at(self, values: Floats) -> Floats:
        """Return the whole table at one set of values."""
        table = self.program.table()
        none = np.empty(0, dtype=np.int64)
        evaluate(self.code, table, self.parameters, np.array([values]), none, np.empty((1, 0)))
        return table

    def _terms(self, sex: str) -> Terms:
        posterior, curves, who = self.posterior, self.curves[sex], self.who[sex]
        animals = posterior.animals.iloc[self.animals[sex]]
        if posterior.histories is None:
            return watched_terms(curves, sex, animals, self.stretches[sex], who)
        chances = detections(posterior.model, posterior.histories)
        p = np.array([self.place_of(d, sex) if d else ZERO for d in chances])
        return surveyed_terms(curves, animals, posterior.histories.take(self.animals[sex]), who, p)
