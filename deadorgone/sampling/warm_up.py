"""Warm-up: learn a mixture that resembles each block's posterior, starting from its peaks."""

import math

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.rounding import with_rounded_ages
from deadorgone.sampling.chains import Chains
from deadorgone.sampling.mixture import Mixture, mixture_of, refit, refit_with_regression
from deadorgone.sampling.start import climb, spread_at

# Each round: moves a chain, the share of them that are steps, and components to fit afterwards.
_ROUNDS = ((300, 0.6, 1), (400, 0.5, 2), (600, 0.3, 4), (900, 0.2, 5), (1300, 0.2, 5))
_SETTLED = 2  # rounds after which the chains show where the quadrature must be right
_GOOD_ENOUGH = 0.5  # the share of moves accepted at which a thrifty warm-up ends early
_NEGLIGIBLE_PEAK = 10.0  # this far below the highest, in log posterior
_MOST_POINTS = 8000
_INDEPENDENCE = 0.3  # what a place that a chain visited is worth, against an independent draw
MOST_COMPONENTS = 8
_LARGE = 200_000  # cells in the likelihood's table
_WORTHWHILE = 3  # how many times cheaper a step must be with rounded ages
_REHEARSAL, _MOST_REHEARSALS = (3000, 0.2, MOST_COMPONENTS), 4
_ALIKE = 1.5  # beyond this mismatch, what rounded ages taught would mislead
_ARRIVAL = 100  # moves from the rounded posterior into the exact one


def warm_up(chains: Chains, *, thrifty: bool = False) -> tuple[Mixture, ...]:
    """Return the mixtures, and leave the chains within the posterior.

    Many records make each step dear, and the ridges thin and slow to learn. So these are learnt
    at length with rounded ages. That shapes only the proposals: no such draw is kept.
    """
    exact, starts = chains.posterior, chains.positions.copy()
    if exact.histories is None and exact.likelihood.program.size > _LARGE:
        rounded = with_rounded_ages(exact)
        saving = exact.likelihood.program.size // rounded.likelihood.program.size
        if saving >= _WORTHWHILE and math.isfinite(chains.mismatch(rounded, starts[:, None])):
            chains.turn_to(rounded)
            rehearsals = (_REHEARSAL,) * min(saving // _WORTHWHILE, _MOST_REHEARSALS)
            mixtures, path = _adapt(chains, _ROUNDS + rehearsals, thrifty=False)
            chains.turn_to(exact)
            if chains.mismatch(rounded, path) < _ALIKE:
                chains.refine(path)
                chains.move(_ARRIVAL, mixtures, 0.5)
                return mixtures
            chains.positions = starts  # a poor likeness may have led them to a false peak
    return _adapt(chains, _ROUNDS, thrifty=thrifty)[0]


def _adapt(
    chains: Chains, rounds: tuple[tuple[int, float, int], ...], *, thrifty: bool
) -> tuple[tuple[Mixture, ...], Floats]:
    """Alternate between moving the chains and refitting the mixtures. Add the last path."""
    _climb_and_gather(chains, 0)  # once roughly, as the other blocks are not yet at their peaks
    others = [_climb_and_gather(chains, block) for block in range(1, len(chains.blocks))]
    mixtures = (_climb_and_gather(chains, 0), *others)
    paths = []
    for steps, step_share, components in rounds:
        paths.append(chains.move(steps, mixtures, step_share))
        if len(paths) == _SETTLED:
            chains.refine(paths[-1])
        mixtures = learn(chains, mixtures, np.concatenate(paths[-3:], axis=1), components)
        if thrifty and len(paths) > _SETTLED and _accepted(chains, paths[-1]) > _GOOD_ENOUGH:
            break
    return mixtures, paths[-1]


def _accepted(chains: Chains, paths: Floats) -> float:
    """Return the share of its moves that the stickiest block made."""
    moved = np.diff(paths, axis=1) != 0
    return min(moved[..., own.start].mean() for own in chains.columns if own.stop > own.start)


def learn(
    chains: Chains, mixtures: tuple[Mixture, ...], paths: Floats, components: int
) -> tuple[Mixture, ...]:
    """Refit each block's mixture to the paths, counting a place as often as a chain held it."""
    every = math.ceil(paths.shape[0] * paths.shape[1] / _MOST_POINTS)
    learnt = []
    for mixture, columns in zip(mixtures, chains.columns, strict=True):
        visits = np.concatenate(paths[:, ::every, columns])
        arrivals = np.flatnonzero(np.r_[True, (visits[1:] != visits[:-1]).any(axis=1)])
        counts = np.diff(np.r_[arrivals, len(visits)]).astype(float)
        worth = _INDEPENDENCE * counts.sum() ** 2 / (counts**2).sum()
        linear = np.array([p.linear for p in chains.posterior.parameters[columns]], dtype=bool)
        seen = (visits[arrivals], counts, components, worth)
        if linear.any():
            mixture = refit_with_regression(mixture, *seen, linear)
        elif visits.size:
            mixture = refit(mixture, *seen)
        learnt.append(mixture)
    return tuple(learnt)


def _climb_and_gather(chains: Chains, number: int) -> Mixture:
    """Take one block of each chain up to a peak, and put a component on each distinct peak."""
    block = chains.blocks[number]
    if not len(block.axes):
        return mixture_of(np.ones(1), np.zeros((1, 0)), np.zeros((1, 0, 0)))
    positions, table = chains.positions[:, chains.columns[number]], chains.tables()[0]
    tops = np.empty(len(positions))
    for chain, start in enumerate(positions):
        positions[chain], tops[chain] = climb(start, block, table)
    positions[tops < tops.max() - _NEGLIGIBLE_PEAK] = positions[np.argmax(tops)]

    peaks: list[Floats] = []
    spreads: list[Floats] = []
    for position in positions[np.argsort(-tops)]:
        offsets = [position - peak for peak in peaks]
        if all(d @ np.linalg.solve(s, d) > 1 for d, s in zip(offsets, spreads, strict=True)):
            peaks.append(position)
            spreads.append(spread_at(position, block, table))
    return mixture_of(np.ones(len(peaks)), np.array(peaks), np.array(spreads))
