"""Where to start: random points from the priors, and the posterior's peaks above them."""

import numpy as np

from deadorgone._jit import Floats
from deadorgone.errors import ModelError
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.coordinates import ROOT
from deadorgone.sampling.target import Block, heights

_CANDIDATES = 30
_SLOPE_STEP = 1e-6


def random_start(posterior: Posterior, rng: np.random.Generator) -> Floats:
    """Return the best of a few draws from the priors' central parts, as parameter values."""
    values = np.column_stack(
        [p.prior_quantile(rng.uniform(0.05, 0.95, _CANDIDATES)) for p in posterior.parameters]
    )
    fits = posterior.log_likelihoods(values) @ posterior.counts
    if not np.isfinite(fits).any():
        raise ModelError(
            "The records are impossible at every starting value drawn from the priors. The "
            "published priors, and any that you set, must suit the unit of age: use "
            "priors='weak', which suits any unit."
        )
    return values[np.argmax(np.where(np.isfinite(fits), fits, -np.inf))]


def climb(start: Floats, block: Block, table: Floats) -> tuple[Floats, float]:
    """Return the coordinates and the log posterior of the peak above `start`."""
    from scipy.optimize import minimize

    # The optimiser knows no limits, so it sees the logarithm of a coordinate that has one.
    bounded = block.axes["scale"] == ROOT
    nudges = np.vstack([np.zeros(len(start)), _SLOPE_STEP * np.eye(len(start))])

    def coordinates(free: Floats) -> Floats:
        return np.where(bounded, np.exp(np.minimum(free, 300.0)), free)

    def depth_and_slope(free: Floats) -> tuple[float, Floats]:
        depths = np.minimum(-heights(coordinates(free + nudges), block, table), 1e300)
        # A logarithm keeps the cliffs far from the peak from wrecking the line search.
        excess = np.maximum(depths - first_depth, 0.0)
        depths = np.minimum(depths, first_depth) + np.log1p(excess)
        return depths[0], (depths[1:] - depths[0]) / _SLOPE_STEP

    first_depth = -heights(start[None], block, table)[0]
    free = np.where(bounded, np.log(np.where(bounded, start, 1.0)), start)
    options = {"maxcor": 30, "ftol": 1e-3 / max(abs(first_depth), 1e3), "maxiter": 300}
    result = minimize(depth_and_slope, free, jac=True, method="L-BFGS-B", options=options)  # type: ignore[call-overload]
    return coordinates(result.x), -float(result.fun)


def spread_at(peak: Floats, block: Block, table: Floats) -> Floats:
    """Return the covariance of the normal distribution that has the peak's curvature."""
    size = len(peak)
    unit = np.where(block.axes["scale"] == ROOT, peak, 1.0)
    steps = np.vstack([np.zeros(size), np.diag(1e-3 * unit)])
    i, j = np.triu_indices(size + 1)
    grid = np.zeros((size + 1, size + 1))
    grid[i, j] = grid[j, i] = heights(peak + steps[i] + steps[j], block, table)
    with np.errstate(invalid="ignore"):
        bends = grid[1:, :1] + grid[:1, 1:] - grid[1:, 1:] - grid[0, 0]
    curvatures, directions = np.linalg.eigh(np.where(np.isfinite(bends), bends, 0.0) / 1e-6)
    variances = 1 / np.maximum(np.abs(curvatures), 0.25)  # warm-up widens what is too narrow
    return (directions * variances) @ directions.T * np.outer(unit, unit)
