"""Where to put the nodes that sum out an uncertain age, or the moment of an exit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats, Ints

# Nodes to a piece. A fit samples with the first that the next does not contradict.
FINENESS = (2, 3, 5, 8, 12)
PRECISE = 8


class Pieces(NamedTuple):
    """Parts of ranges, in order."""

    owner: Ints  # the range that each belongs to
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Rule:
    """Gauss-Legendre rules on short pieces, which lengthen beyond the span of the records."""

    nodes: int
    start: float  # the start age
    span: float  # of the records
    prior_span: float

    @property
    def reach(self) -> float:
        """How far an open bound runs. If Ω is not negligible there, a finer rule shows it."""
        return self.start + max(self.span, self.prior_span) * self.nodes**2 / 2

    def pieces(self, lower: Floats, upper: Floats, cuts: Floats) -> Pieces:
        """Divide each range at its row of `cuts`, and then further where it is too long."""
        cuts = np.broadcast_to(cuts, (len(lower), np.shape(cuts)[-1]))
        inner = np.sort(np.clip(cuts, lower[:, None], upper[:, None]), axis=1)
        edges = np.column_stack([lower, inner, upper])
        owner, column = np.nonzero(np.diff(edges, axis=1) > 0)
        lower, upper = edges[owner, column], edges[owner, column + 1]
        begin, end = self._warped(lower), self._warped(upper)
        counts = np.maximum(np.ceil((end - begin) * (3 + self.nodes) - 1e-6), 1).astype(np.int64)
        whole, part = spread(counts)
        step = ((end - begin) / counts)[whole]
        return Pieces(
            owner[whole],
            np.where(part == 0, lower[whole], self._unwarped(begin[whole] + part * step)),
            np.where(
                part + 1 == counts[whole],
                upper[whole],
                self._unwarped(begin[whole] + (part + 1) * step),
            ),
        )

    def points(self, pieces: Pieces) -> tuple[Floats, Floats]:
        """Return the nodes and their weights, with a row for each piece."""
        shares, weights = np.polynomial.legendre.leggauss(self.nodes)
        shares, weights = (shares + 1) / 2, weights / 2
        if self.nodes >= PRECISE:  # crowd them after a cut, where a curve may rise like a root
            shares, weights = shares**2, 2 * shares * weights
        width = (pieces.upper - pieces.lower)[:, None]
        return pieces.lower[:, None] + width * shares, width * weights

    def _warped(self, ages: Floats) -> Floats:
        spans = (ages - self.start) / self.span
        return np.where(spans > 0, np.arcsinh(spans), spans)

    def _unwarped(self, warped: Floats) -> Floats:
        return self.start + self.span * np.where(warped > 0, np.sinh(np.maximum(warped, 0)), warped)


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """Give each of some groups `counts` members. Return each member's group, and its rank in it."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]
