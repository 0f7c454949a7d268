"""A cheap likeness of a large posterior, on which a sampler can learn where to propose."""

from __future__ import annotations

import copy

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.fates import alpha_of, snapped
from deadorgone.model.posterior import Posterior

_AGES = ["first_age", "last_age", "gone_by_age", "min_first_age", "max_first_age"]
_CLASSES_PER_SPAN = 100


def with_rounded_ages(posterior: Posterior) -> Posterior:
    """Replace each age by the mean of a narrow age class, so that many records become alike.

    The parameters and priors stay. No two ages change order, and none crosses a landmark.
    """
    model, stretches = posterior.model, posterior.stretches
    columns = [name for name in _AGES if name in posterior.animals]
    written = [posterior.animals[name].to_numpy(dtype=float) for name in columns]
    ages = snapped(np.concatenate([stretches.entry, stretches.last, *written]), model)
    landmarks = np.sort([alpha_of(model), *model.age_breaks])
    inside = np.isfinite(ages) & (ages > model.start_age) & ~np.isin(ages, landmarks)
    width = posterior.watched_span / _CLASSES_PER_SPAN
    classes = (ages[inside] - model.start_age) // width + np.searchsorted(landmarks, ages[inside])
    ages[inside] = snapped(_class_means(ages[inside], classes), model)

    entry, last, rest = np.split(ages, np.array([1, 2]) * len(stretches.entry))
    likeness = copy.copy(posterior)  # without the likelihood, which is laid out anew
    likeness.stretches, likeness.cautions = stretches._replace(entry=entry, last=last), []
    likeness.animals = posterior.animals.assign(
        **dict(zip(columns, np.split(rest, len(columns)), strict=True))
    )
    return likeness


def _class_means(ages: Floats, classes: Floats) -> Floats:
    _, own = np.unique(classes, return_inverse=True)
    return (np.bincount(own, ages) / np.bincount(own))[own]
