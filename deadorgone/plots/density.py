"""Smooth densities of posteriors and priors that respect a parameter's limits."""

from __future__ import annotations

import math

import numpy as np

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.model.catalogue import limits_of
from deadorgone.plots.series import Series

POINTS = 300
PRIOR_DRAWS = 4000


def density(
    values: Floats, name: str, span: tuple[float, float] | None = None
) -> tuple[Floats, Floats]:
    """Return a kernel density estimate, reflected at the limits so that no weight leaks out."""
    finite = values[np.isfinite(values)]
    if not len(finite) or not np.ptp(finite):
        raise InputError(f"The draws of {name} do not vary, so they have no density to plot.")
    lowest, highest = limits_of(name)
    left, lower, upper, right = np.quantile(finite, [0.001, 0.25, 0.75, 0.999])
    # Silverman's rule, from the quartiles so that a long tail does not flatten the peak.
    width = ((upper - lower) / 1.349 or finite.std()) * len(finite) ** -0.2
    span = span or (max(left - 2 * width, lowest), min(right + 2 * width, highest))
    x = np.linspace(*span, POINTS)
    # Binning first keeps the cost the same for any number of draws.
    reach = (max(x[0] - 4 * width, lowest), min(x[-1] + 4 * width, highest))
    counts, edges = np.histogram(finite, 2 * POINTS, reach)
    centres, width = (edges[1:] + edges[:-1]) / 2, max(width, edges[1] - edges[0])
    images = [centres] + [2 * limit - centres for limit in (lowest, highest) if np.isfinite(limit)]
    bumps = sum(np.exp(-0.5 * ((x[:, None] - image) / width) ** 2) for image in images)
    return x, bumps @ counts / (len(values) * width * math.sqrt(2 * math.pi))


def prior_density(series: Series, name: str, draws: Floats) -> tuple[Floats, Floats]:
    """Return a prior's density over the range of the draws and the prior's own middle 80%."""
    posterior = series.fit.contents.run(series.population).posterior
    seen = np.quantile(draws[np.isfinite(draws)], [0.001, 0.999])

    def span(middle: Floats) -> tuple[float, float]:
        return min(seen[0], middle[0]), max(seen[1], middle[1])

    for parameter in posterior.parameters:
        if (parameter.name, parameter.sex) == (name, series.sex):
            middle = parameter.prior_quantile([0.1, 0.9])
            lowest, highest = parameter.limits
            margin = np.ptp(middle) / 7  # takes in the whole of a flat prior
            wider = np.clip(middle + np.array([-margin, margin]), lowest, highest)
            x = np.linspace(*span(wider), POINTS)
            height = parameter.prior_density(x)
            return x[np.isfinite(height)], height[np.isfinite(height)]

    # The same shares for each sex, so that sexes with equal priors get equal curves.
    own = [p for p in posterior.parameters if p.sex == series.sex]
    values = np.ones((PRIOR_DRAWS, len(posterior.parameters)))
    for parameter in own:
        shares = np.random.default_rng(list(parameter.name.encode())).random(PRIOR_DRAWS)
        values[:, posterior.parameters.index(parameter)] = parameter.prior_quantile(shares)
    if name == "life_expectancy":
        implied = posterior.mortality(values, series.sex).lifespan().life_expectancy
    else:
        implied = posterior.named(values)[name, series.sex]
    return density(implied, name, span(np.quantile(implied[np.isfinite(implied)], [0.1, 0.9])))
