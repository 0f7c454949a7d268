"""The terms of animals that are looked for at surveys, and not always seen."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.model import factors
from deadorgone.model.curves import Curves, Who, sum_of
from deadorgone.model.detection import tabulate_detection
from deadorgone.model.fates import reports_of
from deadorgone.model.histories import Histories
from deadorgone.model.program import ONE, ZERO, Program, distinct
from deadorgone.model.quadrature import spread
from deadorgone.model.reporting import MISSING
from deadorgone.model.terms import Terms, ages_between, summed_over_age

_CUT_AT_LANDMARKS = 5  # nodes; a coarser rule would gain less than the cuts cost


def surveyed_terms(
    curves: Curves, animals: pd.DataFrame, histories: Histories, who: Who, p: Ints
) -> Terms:
    """Lay out one sex's histories. `p` is the place of each survey's chance of detection."""
    model, program = curves.model, curves.program
    times, _, _, found, entry, last, earliest, latest = histories
    log_seen, log_missed, missed, missed_before = program.curve(tabulate_detection, times, p, 4)
    report = reports_of(animals, model, at_all_ages=True)
    native = ~animals["immigrant"].to_numpy(dtype=bool)
    weighted = (earliest < latest) & (native | np.isinf(earliest))  # W = Ω; for the rest, W = 1
    own, of_life = distinct([found, entry, last, report, earliest, latest, native, *who])

    # A birth is tried as the age that it gives at the first survey. All records then share their
    # nodes, and with evenly spaced surveys, each age at one survey is another's at the next.
    elapsed = times - times[1]
    landmarks = np.r_[0.0, curves.landmarks if curves.rule.nodes >= _CUT_AT_LANDMARKS else []]
    least = times[1] - latest[own]
    oldest = curves.rule.reach + max(least.max(), 0.0)
    most = np.where(np.isinf(earliest[own]), oldest, times[1] - earliest[own])
    cuts = np.unique(np.round(landmarks[:, None] - elapsed[1:], 9))
    ages = ages_between(least, most, cuts, curves.rule)
    animal, born = own[ages.record], ages.value

    def age(born: Floats, survey: Ints) -> Floats:
        return np.maximum(np.round(born + elapsed[np.minimum(survey, len(times) - 1)], 10), 0.0)

    at_entry, at_last, each = age(born, entry[animal]), age(born, last[animal]), who.take(animal)
    lived = curves.stretch(np.where(weighted[animal], model.start_age, at_entry), at_last, each)
    ending, lost = np.empty(len(born), dtype=np.int64), report[animal] == MISSING
    closed = age(born, last[animal] + 1)[~lost]
    ending[~lost] = curves.ending(at_last[~lost], closed, report[animal][~lost], each.take(~lost))
    ending[lost] = _never_seen_again(
        curves, born[lost], last[animal][lost], each.take(lost), age, missed
    )

    tried, several = animal[ages.uncertain], ages.uncertain
    reached = np.where(weighted[tried], at_entry[several], model.start_age)
    log_w = curves.stretch(np.full(len(tried), model.start_age), reached, who.take(tried))
    # A native of this age would have been missed at each survey between its birth and now.
    since = np.where(native[tried], np.searchsorted(elapsed, -born[several]), found[tried])
    unseen = _missed_between(program, missed_before[since], missed_before[found[tried]])
    result, share = summed_over_age(curves, ages, lived, ending, log_w, unseen)

    sightings = _sightings(program, histories, p, log_seen, log_missed)
    records, of_animal = distinct([of_life, sightings])
    both = np.r_[result[of_life[records]], sightings[records]]
    result = sum_of(program, np.tile(np.arange(len(records)), 2), both)
    shift = np.where(several, at_entry - animals["first_age"].to_numpy()[animal], 0.0)
    return Terms(of_life, result[of_animal], ages.record, shift, ages.width, share, ending)


def _never_seen_again(
    curves: Curves,
    born: Floats,
    last: Ints,
    who: Who,
    age: Callable[[Floats, Ints], Floats],
    missed: Ints,
) -> Ints:
    """Work back from the last survey: it ended in this interval, or was missed at the next."""
    lives, of_life = distinct([born, *who])
    final = len(missed) - 1
    first = np.full(len(lives), final)
    np.minimum.at(first, of_life, last)
    life, rank = spread(final - first)
    survey, birth = first[life] + rank, born[lives][life]
    begin, end = age(birth, survey), age(birth, survey + 1)
    died, left, lasted = curves.window(begin, end, who.take(lives[life]))
    chance = np.full((len(lives), final + 1), curves.present)
    for j in reversed(range(final)):
        now = survey == j
        later = (missed[j + 1], lasted[now], chance[life[now], j + 1])
        chance[life[now], j] = curves.ways_to_end(
            begin[now], end[now], MISSING, (ONE, died[now]), (ONE, left[now]), later
        )
    return chance[of_life, last]


def _missed_between(program: Program, before: Ints, after: Ints) -> Ints:
    """Return the product of 1 − p between two surveys, from the sums of logarithms up to each."""
    pairs, copy = distinct([before, after])
    group, signs = np.tile(np.arange(len(pairs)), 2), np.repeat([1.0, -1.0], len(pairs))
    logarithm = sum_of(program, group, np.r_[after[pairs], before[pairs]], signs)
    return program.look_up(factors.losses, [logarithm], rows=2)[0][copy]


def _sightings(
    program: Program, histories: Histories, p: Ints, log_seen: Ints, log_missed: Ints
) -> Ints:
    """Return ln of the product of p or 1 − p, over the surveys at which it was surely there."""
    surveys = np.arange(len(p))
    there = (surveys > histories.entry[:, None]) & (surveys <= histories.last[:, None])
    alike, kind = distinct([p])  # surveys with one chance are counted together
    tally = np.eye(len(alike))[kind]
    counts = np.hstack([(there & histories.seen) @ tally, (there & ~histories.seen) @ tally])
    rows, copy = distinct(counts.T)
    counts = np.column_stack([counts[rows], np.ones(len(rows))])  # so that no sum is empty
    row, column = np.nonzero(counts)
    places = np.r_[log_seen[alike], log_missed[alike], ZERO]
    return sum_of(program, row, places[column], counts[row, column])[copy]
