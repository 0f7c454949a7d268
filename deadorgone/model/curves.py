"""`Curves`: one sex's hazards as steps of a program, and the factors that they give a record."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints
from deadorgone.model import factors, reporting
from deadorgone.model.definitions import Definition
from deadorgone.model.fates import alpha_of
from deadorgone.model.leaving import SETTLED, WAYS, tabulate_leaving
from deadorgone.model.options import Model
from deadorgone.model.program import ONE, ZERO, Program
from deadorgone.model.quadrature import Rule


class Point(NamedTuple):
    """The places of the curves at some ages."""

    mu: Ints
    cumulative: Ints
    log_home: Ints
    leaving_hazard: Ints
    log_g: Ints


class Who(NamedTuple):
    """For some animals: their way of leaving, and the places of their two multipliers."""

    way: Ints
    m: Ints
    n: Ints

    def take(self, rows: Any) -> Who:
        """Return these animals."""
        return Who(self.way[rows], self.m[rows], self.n[rows])


class Curves:
    """Methods take ages since birth and return places. No curve is worked out twice at one age."""

    def __init__(
        self,
        program: Program,
        model: Model,
        rule: Rule,
        place_of: Callable[[Definition], int],
        weights: Ints,
    ) -> None:
        self.program, self.model, self.rule, self.place_of = program, model, rule, place_of
        self.alpha, self.present = alpha_of(model), weights[reporting.PRESENT]
        hazard = model.mortality
        self.landmarks = np.array([self.alpha, *model.age_breaks])  # where a curve is not smooth
        self.given = {way: list(map(place_of, own)) for way, own in WAYS.items()}
        self.mortality = [*map(place_of, hazard.definitions), *program.constants(hazard.breaks)]
        chances = [*map(place_of, reporting.DEFINITIONS), *weights[reporting.DIED :]]
        self.if_died, self.if_left = program.curve(
            reporting.report_chances, reporting.REPORTS, chances, 2
        )
        self._endings: list[tuple[Ints, Ints, Floats, Floats]] = []
        self._known: dict[int, tuple[Floats, Ints]] = {}

    def at(self, ages: Floats, way: Any) -> Point:
        """Return the curves at these ages. Up to α, and for the settled, Q = 1 and q = 0."""
        x = np.maximum(ages - self.model.start_age, 0.0)
        mortality = self._tabulated(SETTLED, self.model.mortality.kernel, x, self.mortality, 2)
        leaving = np.full((3, len(ages)), ZERO)
        for own, given in self.given.items():
            rows = (way == own) & (ages > self.alpha)
            delays = ages[rows] - self.alpha
            leaving[:, rows] = self._tabulated(own, tabulate_leaving, delays, given, 3)
        return Point(*mortality, *leaving)

    def stretch(self, begin: Floats, end: Floats, who: Who, conditioned: Any = True) -> Ints:
        """Return ln Ω(end)/Ω(begin). One not `conditioned` might have left before `begin`."""
        ways = np.r_[np.where(conditioned, who.way, SETTLED), who.way]
        point = self.at(np.r_[begin, end], ways)
        (before, after), (home, still) = np.split(point.cumulative, 2), np.split(point.log_home, 2)
        return self.program.look_up(factors.stretch, [who.m, before, after, who.n, still, home])[0]

    def ending(self, last: Floats, gone: Floats, report: Ints, who: Who, odds: Any = ONE) -> Ints:
        """Return the chance of what was reported, for an animal that was there at `last`.

        It ended at that moment, or by `gone` if that is later. `odds` are the state prior's.
        """
        places = np.full(len(last), self.present)
        windowed = (gone > last) & (report != reporting.ALIVE)
        exact = ~windowed & (report != reporting.ALIVE)
        point, own = self.at(last[exact], who.way[exact]), who.take(exact)
        weighted = np.where(odds == ONE, who.n, odds)[exact]
        dying, leaving = (own.m, point.mu), (weighted, point.leaving_hazard)
        places[exact] = self.ways_to_end(last[exact], last[exact], report[exact], dying, leaving)
        last, gone = last[windowed], gone[windowed]
        died, left, _ = self.window(last, gone, who.take(windowed))
        places[windowed] = self.ways_to_end(last, gone, report[windowed], (ONE, died), (ONE, left))
        return places

    def ways_to_end(
        self, last: Floats, gone: Floats, report: Any, dying: Any, leaving: Any, later: Any = ()
    ) -> Ints:
        """Add dying and leaving, each two factors and its report's chance, to ending `later`."""
        inputs = [self.if_died[report], *dying, self.if_left[report], *leaving, *later]
        places = self.program.look_up(factors.products, inputs)[0]
        padded = np.broadcast_arrays(places, *inputs, *[ZERO] * (9 - len(inputs)))[1:]
        self._endings.append((places, np.array(padded, dtype=np.uint32), last, gone))
        return places

    @cached_property
    def all_endings(self) -> tuple[Ints, Ints, Floats, Floats]:
        """Each sum of `ways_to_end`: its place, in rising order, its nine inputs, and its ages."""
        places, *rest = (np.concatenate(own, axis=-1) for own in zip(*self._endings, strict=True))
        places, first = np.unique(places, return_index=True)
        return places, rest[0][:, first], rest[1][first], rest[2][first]

    def window(self, begin: Floats, end: Floats, who: Who) -> tuple[Ints, Ints, Ints]:
        """Return D, E and Ω(end), each over Ω(begin): dying in the window, leaving, and neither."""
        look_up = self.program.look_up
        exposed = np.where(who.way == SETTLED, end, np.clip(self.alpha, begin, end))
        lasted, died, left = (np.full(len(begin), place) for place in (ONE, ZERO, ZERO))
        safe = exposed > begin  # until it can leave, every loss is a death
        kept = self.stretch(begin[safe], exposed[safe], who.take(safe))
        lasted[safe], died[safe] = look_up(factors.losses, [kept], rows=2)

        pieces = self.rule.pieces(exposed, end, self.landmarks)
        own, (nodes, weights) = who.take(pieces.owner), self.rule.points(pieces)
        kept = self.stretch(pieces.lower, pieces.upper, own)
        through, lost = look_up(factors.losses, [kept], rows=2)
        point = self.at(nodes.T.ravel(), np.tile(own.way, self.rule.nodes))
        read = np.array([point.cumulative, point.mu, point.log_home, point.leaving_hazard])
        read = np.concatenate(np.split(read, self.rule.nodes, axis=1))
        shares = weights.T / weights.sum(axis=1)
        dying, leaving, _ = look_up(factors.causes, [own.m, own.n, *read], [*shares], rows=3)

        rank = np.arange(len(lost)) - np.searchsorted(pieces.owner, pieces.owner)
        for turn in (rank == k for k in range(rank.max(initial=-1) + 1)):
            rows = pieces.owner[turn]
            for total, share in ((died, dying), (left, leaving)):
                added = [lasted[rows], lost[turn], share[turn], total[rows], ONE, ONE]
                total[rows] = look_up(factors.products, added)[0]
            lasted[rows] = look_up(factors.products, [lasted[rows], through[turn], ONE])[0]
        return died, left, lasted

    def _tabulated(self, curve: int, function: Any, x: Floats, given: Any, rows: int) -> Ints:
        known, places = self._known.get(curve, (np.empty(0), np.empty((rows, 0), dtype=np.int64)))
        if len(new := np.setdiff1d(x, known)):
            known = np.r_[known, new]
            places = np.hstack([places, self.program.curve(function, new, given, rows)])
            order = np.argsort(known, kind="stable")
            known, places = self._known[curve] = known[order], places[:, order]
        return places[:, np.searchsorted(known, x)]


def sum_of(program: Program, group: Ints, places: Ints, weights: Any = 1.0) -> Ints:
    """Return Σ weight·value for each of the groups 0, 1, …, none of which may be empty."""
    order = np.argsort(group, kind="stable")
    group, places, weights = (a[order] for a in np.broadcast_arrays(group, places, weights))
    begins, ends = np.diff(group, prepend=-1) > 0, np.diff(group, append=np.inf) > 0
    added, totals = ~(begins & ends & (weights == 1)), places.copy()  # a lone value is its own sum
    numbers = [weights[added], begins[added]]
    totals[added] = program.look_up(factors.sums, [places[added]], numbers, in_order=True)[0]
    return totals[ends]
