"""A mixture of Student t distributions, fitted to warm-up draws and used to propose new ones.

One ellipse cannot follow a curved ridge. Several, laid end to end along it, can.
"""

from typing import Any, NamedTuple

import numpy as np

from deadorgone._jit import Floats

DEGREES_OF_FREEDOM = 7.0
_PULL = 3.0  # a component's last shape counts as this many points for each coordinate
_SAFETY_WEIGHT = 0.1


class Mixture(NamedTuple):
    """Each array has an entry for each component."""

    weights: Floats
    centres: Floats
    roots: Floats  # lower-triangular L, where L·Lᵀ is the scale matrix
    inverse_roots: Floats
    log_heights: Floats  # ln(weight / det L)
    degrees: float


def mixture_of(
    weights: Floats, centres: Floats, spreads: Floats, degrees: float = DEGREES_OF_FREEDOM
) -> Mixture:
    """Build a mixture from its components' weights, centres and scale matrices."""
    weights = weights / weights.sum()
    roots = np.linalg.cholesky(spreads).astype(float, order="C")
    log_heights = np.log(weights) - np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)
    centres, inverses = np.ascontiguousarray(centres), np.linalg.inv(roots).astype(float, order="C")
    return Mixture(weights, centres, roots, inverses, log_heights, degrees)


def refit(
    mixture: Mixture, points: Floats, counts: Floats, components: int, worth: float, rounds: int = 5
) -> Mixture:
    """Fit to counted points by expectation-maximisation, from the mixture so far.

    The points are `worth` that many independent ones. Each component's scale matrix is pulled
    towards its last, so that one with few points cannot collapse.
    """
    size = points.shape[1]
    counts = counts * worth / counts.sum()
    mixture = _split(mixture, points, counts, components)
    old_centres, old_spreads = mixture.centres, _spreads(mixture)
    pull = _PULL * size
    for _ in range(rounds):
        shares, distances = _memberships(mixture, points)
        shares *= counts
        # A t is a normal with an uncertain scale, under which far points count for less.
        grips = shares * (mixture.degrees + size) / (mixture.degrees + distances)
        centres = (grips @ points + old_centres) / (grips.sum(axis=1) + 1)[:, None]
        scatter = []
        for centre, grip in zip(centres, grips, strict=True):
            offsets = (points - centre) * np.sqrt(grip)[:, None]
            scatter.append(offsets.T @ offsets)
        members = shares.sum(axis=1)
        spreads = (np.array(scatter) + pull * old_spreads) / (members + pull)[:, None, None]
        mixture = mixture_of(
            members + 0.1 * worth / len(members), centres, spreads, mixture.degrees
        )
    return mixture


def refit_with_regression(
    mixture: Mixture, points: Floats, counts: Floats, components: int, worth: float, linear: Any
) -> Mixture:
    """Fit components to the other coordinates, and the `linear` ones by a regression on those.

    Effects of covariates are near normal. A free shape for them in every component would take
    more points to learn than warm-up has, and heavy tails in many dimensions are seldom accepted.
    """
    rest, degrees = ~linear, DEGREES_OF_FREEDOM + linear.sum() / 2
    own = _spreads(mixture)[:, rest][:, :, rest]
    curved = mixture_of(mixture.weights, mixture.centres[:, rest], own, degrees)
    curved = refit(curved, points[:, rest], counts, components, worth)

    learnt = worth / (worth + _PULL * points.shape[1])
    old_centre, old_spread = _as_one(mixture)
    centre = learnt * np.average(points, axis=0, weights=counts) + (1 - learnt) * old_centre
    spread = learnt * np.cov(points.T, aweights=counts, ddof=0) + (1 - learnt) * old_spread
    slopes = np.linalg.solve(spread[rest][:, rest], spread[rest]).T
    residual = (spread - slopes @ spread[rest]) * np.outer(linear, linear)
    centres = centre + (curved.centres - centre[rest]) @ slopes.T
    return mixture_of(
        curved.weights, centres, slopes @ _spreads(curved) @ slopes.T + residual, degrees
    )


def with_safety_net(mixture: Mixture) -> Mixture:
    """Add a broad component. A chain sticks where the mixture is thinner than the posterior."""
    spreads, (centre, overall) = _spreads(mixture), _as_one(mixture)
    return mixture_of(
        np.r_[mixture.weights * (1 - _SAFETY_WEIGHT), _SAFETY_WEIGHT],
        np.vstack([mixture.centres, centre]),
        np.concatenate([spreads, 2 * overall[None]]),
        mixture.degrees,
    )


def _as_one(mixture: Mixture) -> tuple[Floats, Floats]:
    centre = mixture.weights @ mixture.centres
    offsets = mixture.centres - centre
    apart = offsets[:, :, None] * offsets[:, None, :]
    return centre, np.tensordot(mixture.weights, _spreads(mixture) + apart, 1)


def _spreads(mixture: Mixture) -> Floats:
    return mixture.roots @ mixture.roots.transpose(0, 2, 1)


def _memberships(mixture: Mixture, points: Floats) -> tuple[Floats, Floats]:
    """Return each component's share of each point, and the point's squared distance from it."""
    distances = np.empty((len(mixture.weights), len(points)))
    for k, (centre, inverse) in enumerate(zip(mixture.centres, mixture.inverse_roots, strict=True)):
        standard = (points - centre) @ inverse.T
        distances[k] = np.einsum("ij,ij->i", standard, standard)
    power = (mixture.degrees + points.shape[1]) / 2
    log_parts = mixture.log_heights[:, None] - power * np.log1p(distances / mixture.degrees)
    parts = np.exp(log_parts - log_parts.max(axis=0))
    return parts / parts.sum(axis=0), distances


def _split(mixture: Mixture, points: Floats, counts: Floats, components: int) -> Mixture:
    """Halve the heaviest components, each across the direction in which it is most lopsided."""
    weights, centres = list(mixture.weights), list(mixture.centres)
    spreads = list(_spreads(mixture))
    shares, distances = _memberships(mixture, points)
    for k in np.argsort(-mixture.weights)[: max(components - len(weights), 0)]:
        standard = (points - centres[k]) @ mixture.inverse_roots[k].T
        share = shares[k] * counts / (shares[k] * counts + 1e-300).sum()
        standard -= share @ standard
        lean = (share * (distances[k] - share @ distances[k])) @ standard
        shift = 0.5 * mixture.roots[k] @ lean / (np.linalg.norm(lean) + 1e-300)
        weights[k] /= 2
        spreads[k] = spreads[k] - np.outer(shift, shift)
        weights.append(weights[k])
        spreads.append(spreads[k])
        centres.append(centres[k] + shift)
        centres[k] = centres[k] - shift
    return mixture_of(np.array(weights), np.array(centres), np.array(spreads), mixture.degrees)
