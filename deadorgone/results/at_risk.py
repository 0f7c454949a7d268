"""Time at risk and disappearances by age class, as recorded and as each draw expects them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from deadorgone._jit import Floats
from deadorgone.results.cohorts import Cohort

_CLASSES = 12


class Tallies(NamedTuple):
    """A row for each draw and a column for each age class."""

    time_at_risk: Floats
    observed: Floats
    expected: Floats


def age_classes(start_age: float, oldest: float) -> Floats:
    """Return the edges of twelve classes, narrowest among the young."""
    edges = start_age + (oldest - start_age) * np.linspace(0, 1, _CLASSES + 1) ** 2
    edges[-1] = oldest  # rounding must not drop the oldest animal
    return edges


def tally(
    completed: Iterable[list[Cohort]], edges: Floats, start_age: float
) -> dict[tuple[str, str], Tallies]:
    """Return the tallies of each sex and origin. A class runs up to and including its end."""
    draws = []
    for cohorts in completed:
        groups: dict[tuple[str, str], Floats] = {}
        for cohort in cohorts:
            counts = cohort.by_class(edges)
            if edges[0] == start_age:  # deaths at the start, where the model keeps them
                counts[1, 0] += (cohort.lost & (cohort.exit == start_age)).sum()
            key = cohort.sex, cohort.origin
            groups[key] = groups.get(key, 0.0) + counts
        draws.append(groups)
    nobody = np.zeros((3, len(edges) - 1))
    keys = sorted({key for own in draws for key in own}, key=lambda k: (k[0], k[1] != "native"))
    return {
        key: Tallies(*np.stack([own.get(key, nobody) for own in draws], axis=1)) for key in keys
    }
