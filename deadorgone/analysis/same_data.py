"""Whether two fits' likelihoods are densities of the same observations.

Only then can their scores be compared: a model that also has to predict an arrival age or an
opinion scores lower for that reason alone.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.errors import ModelError
from deadorgone.model.definitions import SEXES
from deadorgone.model.fates import (
    age_errors,
    ages_of,
    alpha_of,
    gone_by,
    modelled_fates,
    open_natives,
    opinions_of,
    past_alpha,
)
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior

# What can differ between two readings of one record, and the options that decide it.
_READINGS = {
    "fate": ("they read different fates into", ("expert", "secondary", "dispersing_sex")),
    "arrival": ("only one predicts the age at arrival of", ("arrivals", "dispersing_sex")),
    "confirmation": ("only one predicts whether the fate was confirmed for", ("recovery",)),
    "opinion": ("they do not predict the same expert's opinion for", ("expert", "dispersing_sex")),
    "flag": ("only one is told who may have left again, for", ("secondary", "dispersing_sex")),
    "weight": ("the state prior puts a different weight on", ("state_prior", "dispersing_sex")),
}


def refuse_different_data(
    names: tuple[str, str], posteriors: tuple[Posterior, Posterior]
) -> tuple[Ints, Ints]:
    """Raise a `ModelError` unless both models predict the same things about the same animals.

    Return an order for each one's animals that pairs them, however their rows were sorted.
    """
    opening = f"{names[0]!r} and {names[1]!r} cannot be compared by leave-one-out"
    models = posteriors[0].model, posteriors[1].model
    if differing := _differing(models, ("start_age", "settling_time", "marked_at_birth")):
        raise ModelError(
            f"{opening}: they follow the animals from different ages ({differing}). "
            "Refit with one setting."
        )
    observed = [_observed(posterior) for posterior in posteriors]
    orders = _pairing(posteriors, observed)
    one, other = (table[order] for table, order in zip(observed, orders, strict=True))
    if one.shape != other.shape or not np.allclose(one, other, 1e-7, 1e-7, equal_nan=True):
        differing = _differing(models, ("deaths_at_start",))
        raise ModelError(
            f"{opening}: they were fitted to different records of population "
            f"{posteriors[0].animals['population'].iloc[0]!r} ({len(one):,} and {len(other):,} "
            "animals"
            + (f"; {differing}" if differing else "")
            + "). Fit both to the same animals, with the same ages, windows, sightings and fates."
        )
    first, second = map(_readings, posteriors)
    for reading, (problem, options) in _READINGS.items():
        if count := int((first[reading][orders[0]] != second[reading][orders[1]]).sum()):
            differing = _differing(models, (*options, "min_dispersal_age"))
            remedy = (
                f" ({differing}). Refit with the same setting, or compare the estimates instead."
                if differing
                else ". Fit both to the same records, with the same expert column."
            )
            raise ModelError(f"{opening}: {problem} {count:,} record{'s' * (count > 1)}{remedy}")
    return orders


def reweighted(posterior: Posterior) -> bool:
    """Say whether the state prior touches any record, whose score is then not a probability."""
    return bool(_readings(posterior)["weight"].any())


def _observed(posterior: Posterior) -> Floats:
    """Return a row of numbers for each animal, which cutting its life into spells leaves alone.

    A window makes a density a chance, so the same ages with other windows are other data.
    """
    animals, (_, animal, entry, last) = posterior.animals, posterior.stretches
    columns = [
        pd.Categorical(animals["sex"], [*SEXES, "unknown"]).codes,
        pd.Categorical(animals["fate"], ["alive", "dead", "dispersed", "missing"]).codes,
        animals["immigrant"].to_numpy(dtype=float),
        entry[np.diff(animal, prepend=-1) > 0],
        animals["last_age"].to_numpy(dtype=float),
        gone_by(animals, posterior.model),
        *age_errors(animals),
        # These two tell how long any gaps between spells are, and where.
        np.bincount(animal, last - entry),
        np.bincount(animal, np.sqrt(last) - np.sqrt(entry)),
    ]
    if histories := posterior.histories:
        columns += [*np.where(histories.held, histories.seen * histories.times, np.nan).T]
        columns += [*histories.seen.T]
    return np.column_stack(columns)


def _pairing(posteriors: tuple[Posterior, Posterior], observed: list[Floats]) -> tuple[Ints, Ints]:
    """Sort by what was observed, and animals that are alike in that by their covariates and ids."""
    used = [column for own in posteriors for column in own.effects.covariates]
    shared = [c for c in (*used, "expert", "id") if all(c in own.animals for own in posteriors)]
    orders = []
    for posterior, numbers in zip(posteriors, observed, strict=True):
        texts = [pd.factorize(posterior.animals[c].map(str), sort=True)[0] for c in shared]
        orders.append(np.lexsort([*numbers.round(6).T, *texts][::-1]))
    return orders[0], orders[1]


def _readings(posterior: Posterior) -> dict[str, np.ndarray]:
    """Return, for each animal, what its likelihood is a density of or is conditioned on."""
    records, model = posterior.animals, posterior.model
    alpha, fate = alpha_of(model), modelled_fates(records, model)
    old_enough = past_alpha(records, model)
    immigrant = records["immigrant"].to_numpy(dtype=bool)
    disperses = records["sex"].isin([*model.dispersers, "unknown"]).to_numpy()
    disperses = disperses & bool(model.dispersers)
    arrived = disperses & immigrant & (ages_of(records, "first_age", model) > alpha)
    flagged, unflagged = opinions_of(records)
    judged = open_natives(records, model) & (model.expert == "noisy")
    told = arrived & flagged & (fate == "missing") & (model.secondary == "flagged")
    may_leave = disperses & (~immigrant | told | (model.secondary == "all"))
    weighted = may_leave & old_enough & (fate == "missing") & model.state_prior
    confirmed = old_enough & model.recovery
    if posterior.histories:  # where recovery holds at all ages, if any death was confirmed
        confirmed = np.array(any(p.name == "recovery" for p in posterior.parameters))
    return {
        "fate": fate,
        "arrival": arrived & (model.arrivals != "ignored"),
        "confirmation": confirmed & (fate != "alive"),
        "opinion": judged * (flagged.astype(int) - unflagged),
        "flag": told,
        "weight": np.where(weighted, 1 + alpha, 0.0),  # the weight depends on α
    }


def _differing(models: tuple[Model, Model], options: tuple[str, ...]) -> str:
    pairs = {option: [getattr(model, option) for model in models] for option in options}
    return "; ".join(f"{name} is {a!r} and {b!r}" for name, (a, b) in pairs.items() if a != b)
