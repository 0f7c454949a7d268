"""The kernels that build a record's likelihood from the curves: equations (5), (6) and (14).

Each is a step of a `Program`. It fills in a column of `out` for each column of `places`, which
say where in the `table` its inputs are. Ω = S·Q is the chance of being alive and at home, and m
and n are the covariates' multipliers of the two hazards. A loop of look-ups cannot vectorise, so
exp and log get loops of their own.
"""

import math

from deadorgone._jit import Floats, kernel
from deadorgone.model.program import Places
from deadorgone.model.vector_maths import exp, exprel, log


@kernel
def stretch(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """ln Ω(v)/Ω(u) = m·(H(u) − H(v)) + n·(ln Q(v) − ln Q(u))."""
    for i in range(out.shape[1]):
        survived = table[places[0, i]] * (table[places[1, i]] - table[places[2, i]])
        stayed = table[places[3, i]] * (table[places[4, i]] - table[places[5, i]])
        out[0, i] = survived + stayed


@kernel
def products(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """a·b·c + a′·b′·c′ + …: the ways to end, such as (1 − r)·m·μ + (1 − t)·n·q/Q."""
    for i in range(out.shape[1]):
        out[0, i] = 0.0
    for k in range(0, len(places), 3):  # the short loop outside, where starting it costs little
        for i in range(out.shape[1]):
            out[0, i] += table[places[k, i]] * table[places[k + 1, i]] * table[places[k + 2, i]]


@kernel
def plus_log(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """a + ln b: a record's stretches and its ending."""
    result = out[0]
    for i in range(result.size):
        result[i] = table[places[1, i]]
    for i in range(result.size):
        result[i] = log(result[i])
    for i in range(result.size):
        result[i] += table[places[0, i]]


@kernel
def sums(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """Σ weight·value, running on from each column that begins a group."""
    total = 0.0
    for i in range(out.shape[1]):
        total = (0.0 if numbers[1, i] else total) + numbers[0, i] * table[places[0, i]]
        out[0, i] = total


@kernel
def log_integrals(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """ln Σ weight·e^a·b·c over each group's nodes, at its last one. Row 1 gets the terms."""
    result, terms, first, size = out[0], out[1], 0, out.shape[1]
    while first < size:
        end, top = first + int(numbers[1, first]), -math.inf
        for i in range(first, end):
            terms[i] = table[places[0, i]]
            top = terms[i] if terms[i] > top else top
        group = terms[first:end]
        for i in range(group.size):
            group[i] = exp(group[i] - top)
        total = 0.0
        for i in range(first, end):
            term = numbers[0, i] * terms[i] * table[places[1, i]] * table[places[2, i]]
            terms[i] = term if term > 0.0 else 0.0  # at an age that none reach, 0·∞ is 0
            total += terms[i]
        result[end - 1], first = top + log(total), end


@kernel
def losses(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """e^a and 1 − e^a: the chances of lasting through a stretch, and of not."""
    lasted, lost = out[0], out[1]
    for i in range(lost.size):
        lost[i] = table[places[0, i]]
    for i in range(lost.size):
        a = lost[i]
        lasted[i], lost[i] = exp(a), -a * exprel(a)


@kernel
def causes(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """The shares of a window's losses that are deaths, ∫m·μ·Ω, and departures, ∫n·q/Q·Ω.

    After m and n come H, μ, ln Q and q/Q at each node. The losses themselves are known exactly,
    so sharing them out leaves nothing to cancel.
    """
    died, left, omega, size = out[0], out[1], out[2], out.shape[1]
    for i in range(size):
        died[i], left[i] = 0.0, 0.0
    for node in range(len(numbers)):
        k = 2 + 4 * node
        for i in range(size):  # relative to the first node, so that not all can underflow
            survived = table[places[0, i]] * (table[places[2, i]] - table[places[k, i]])
            omega[i] = survived + table[places[1, i]] * (
                table[places[k + 2, i]] - table[places[4, i]]
            )
        for i in range(size):
            omega[i] = numbers[node, i] * exp(omega[i])
        for i in range(size):
            died[i] += omega[i] * table[places[k + 1, i]]
            left[i] += omega[i] * table[places[k + 3, i]]
    for i in range(size):
        dying, leaving = table[places[0, i]] * died[i], table[places[1, i]] * left[i]
        share = 1.0 / (dying + leaving)
        died[i], left[i] = (dying * share, leaving * share) if share > 0.0 else (1.0, 0.0)


@kernel
def either_sex(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """ln(share·L(female) + (1 − share)·L(male)), from the logarithms of all four."""
    result, gap = out[0], out[1]
    for i in range(result.size):
        female, male = table[places[0, i]] + numbers[0, i], table[places[1, i]] + numbers[1, i]
        result[i], gap[i] = max(female, male), female - male
    for i in range(result.size):
        result[i] += log(1.0 + exp(-abs(gap[i])))
