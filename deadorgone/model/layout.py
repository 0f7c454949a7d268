"""Turn one population's records into the arrays that the likelihood reads.

Every option that changes which factors a record has is decided here, once, so that the
kernels hold formulas and no cases.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.model import likelihood
from deadorgone.model.columns import FEMALE, MALE, SEXES
from deadorgone.model.hazard import mortality_curves
from deadorgone.model.leaving import leaving_curves
from deadorgone.model.likelihood import TERM, Data
from deadorgone.model.options import Model
from deadorgone.model.priors import published_priors
from deadorgone.model.selection import (
    ages_of,
    alpha_of,
    modelled_fates,
    open_natives,
    opinions_of,
)

_UNKNOWN = 2


def lay_out(fitted: pd.DataFrame, model: Model) -> tuple[Data, Ints]:
    """Return the distinct records as `Data`, and the place of each animal among them."""
    features = _features(fitted, model)
    order = np.lexsort(features.T[::-1])
    is_new = np.r_[True, (np.diff(features[order], axis=0) != 0).any(axis=1)]
    place = np.empty(len(fitted), dtype=np.int64)
    place[order] = np.cumsum(is_new) - 1
    distinct = features[order][is_new]

    unsexed = distinct[:, 0] == _UNKNOWN
    sex, last, first, report, immigrant, flagged = np.vstack([distinct, distinct[unsexed]]).T
    terms = np.zeros(len(sex), dtype=TERM)
    as_male = np.arange(len(sex)) >= len(distinct)
    terms["sex"] = np.where(sex == _UNKNOWN, np.where(as_male, MALE, FEMALE), sex)
    terms["report"] = report
    share = np.where(as_male, 1 - model.female_share, model.female_share)
    terms["log_share"] = np.where(sex == _UNKNOWN, np.log(share), 0.0)

    alpha, start = alpha_of(model), model.start_age
    disperses = np.isin(terms["sex"], [SEXES.index(name) for name in model.dispersers])
    natal = disperses & (immigrant == 0)
    settler = disperses & (immigrant == 1)
    again = settler & (model.secondary == "all")
    again |= settler & (flagged == 1) & (first > alpha)
    arrived = settler & (first > alpha) & (model.arrivals != "ignored")
    terms["selected"] = arrived & (model.arrivals == "selected")
    terms["state_prior"] = 1.0
    if model.state_prior:
        undecided = (natal | again) & (report >= likelihood.MISSING)
        terms["state_prior"][undecided] = state_prior_odds(last[undecided], model)

    # A selected arrival's factor S(x_F) cancels its late entry.
    entry = np.where(terms["selected"], 0.0, np.maximum(first - start, 0.0))
    by_sex = terms["sex"].astype(np.int64)
    x, x_starts, (terms["entry"], terms["exit"]) = _index(
        2, [(by_sex, entry), (by_sex, last - start)], first_place=0
    )
    way = np.where(natal | again, 2 * by_sex + again, -1)
    # As published, a flagged immigrant is not conditioned on having stayed until it arrived.
    conditioned = natal | (model.secondary == "all")
    known_home = np.maximum(first, start)
    delays, delay_starts, (terms["home_from"], terms["home_to"], terms["arrival"]) = _index(
        4,
        [
            (np.where(conditioned & (known_home > alpha), way, -1), known_home - alpha),
            (np.where(last > alpha, way, -1), last - alpha),
            (np.where(arrived, 2 * by_sex, -1), first - alpha),
        ],
        first_place=1,
    )
    counts = np.bincount(place).astype(float)
    selected = bool(terms["selected"].any())
    return Data(x, x_starts, delays, delay_starts, terms, counts, alpha - start, selected), place


def state_prior_odds(last_age: Floats, model: Model) -> Floats:
    """Return w = g/((1 − G)·μ) at the means of the published priors, from equation (12)."""
    mean = {name: prior._numbers()[0] for name, prior in published_priors().items()}
    mortality = np.array([mean[name] for name in ("a0", "a1", "c", "b0", "b1")])
    leaving = np.array([mean["dispersal_shape"], mean["dispersal_rate"], 0.0])
    _, leaving_hazard = leaving_curves(last_age - alpha_of(model), leaving)
    mu, _ = mortality_curves(last_age - model.start_age, mortality)
    return leaving_hazard[0] / mu[0]


def _features(fitted: pd.DataFrame, model: Model) -> Floats:
    """Return a row for each animal of all that its likelihood depends on."""
    sex = pd.Categorical(fitted["sex"], categories=[*SEXES, "unknown"]).codes
    first, last = ages_of(fitted, "first_age", model), ages_of(fitted, "last_age", model)
    immigrant = fitted["immigrant"].to_numpy(dtype=bool)
    fate = modelled_fates(fitted, model)
    flagged, unflagged = opinions_of(fitted)
    judged = open_natives(fitted, model) & (model.expert == "noisy")
    reports = {
        likelihood.ALIVE: fate == "alive",
        likelihood.DISPERSED: fate == "dispersed",
        likelihood.DIED_YOUNG: last <= alpha_of(model),
        likelihood.DEAD: fate == "dead",
        likelihood.MISSING_FLAGGED: judged & flagged,
        likelihood.MISSING_UNFLAGGED: judged & unflagged,
    }
    report = np.select(list(reports.values()), list(reports), likelihood.MISSING)
    may_move_on = flagged & immigrant & (fate == "missing") & (model.secondary == "flagged")
    return np.column_stack([sex, last, first, report, immigrant, may_move_on]).astype(float)


def _index(
    groups: int, uses: list[tuple[Ints, Floats]], first_place: int
) -> tuple[Floats, Ints, list[Ints]]:
    """List each group's distinct values, and place each use's values among them.

    A use is a group and a value for each term. Group −1 gets place 0.
    """
    blocks, starts = [np.zeros(first_place)], [first_place]
    places = [np.zeros(len(group), dtype=np.int64) for group, _ in uses]
    for wanted in range(groups):
        block = np.unique(np.concatenate([values[group == wanted] for group, values in uses]))
        for place, (group, values) in zip(places, uses, strict=True):
            place[group == wanted] = starts[-1] + np.searchsorted(block, values[group == wanted])
        blocks.append(block)
        starts.append(starts[-1] + len(block))
    return np.concatenate(blocks), np.array(starts, dtype=np.int64), places
