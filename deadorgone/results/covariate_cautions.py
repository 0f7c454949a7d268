"""Warnings that a covariate can be fitted, but does not say what its owner thinks."""

import re
import unicodedata
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone.errors import DataWarning, ModelError
from deadorgone.model.effects import Covariate
from deadorgone.model.posterior import At, Posterior
from deadorgone.records.phrases import quote, series

_NO_VALUE = {"na", "n/a", "#n/a", "nan", "null", "?", ".", "-"}
_MEASURE = re.compile(r"[-+]?[0-9]+([.,\s][0-9]+)+")
_CODE_FOR_BLANK = re.compile(r"-9+|9{2,}")
_FAR = 3  # times the range of the other values
_SAME_AS_OUTCOME, _FEWEST = 0.95, 20


def covariate_cautions(posterior: Posterior) -> Iterator[str]:
    """Look at each covariate of one population."""
    for column, covariate in posterior.effects.covariates.items():
        if column == "sex":
            continue
        if covariate.levels:
            found = [*_odd_levels(covariate.levels), *_unseen_levels(posterior, covariate)]
        else:
            found = [*_odd_numbers(posterior, column)]
        yield from (f"The covariate {column!r} {text}" for text in found)
    yield from _extrapolations(posterior, posterior.effects.reference, "covariate_reference")


def check_at(posterior: Posterior, at: At) -> None:
    """Refuse covariates that one population lacks, and warn of any far from its animals'."""
    name = posterior.records["population"].iloc[0]
    where = f"Population {name!r}: " * (name != "all")
    try:
        values = posterior.effects.at(at)
    except ModelError as error:
        raise ModelError(f"{where}{error}") from None
    for caution in _extrapolations(posterior, {c: values[c][0] for c in at or {}}, "at"):
        warnings.warn(where + caution, DataWarning, stacklevel=4)


def _extrapolations(posterior: Posterior, values: At, option: str) -> Iterator[str]:
    for column, value in (values or {}).items():
        covariate, own = posterior.effects.covariates[column], posterior.records[column]
        if not covariate.levels and max(own.min() - value, value - own.max()) > covariate.spread:
            yield (
                f"The value {value:g} that {option} gives to {column!r} is far outside the "
                f"records' {own.min():g} to {own.max():g}, so the results describe no animal that "
                "was watched. Check its unit, or choose a value in that range."
            )


def _odd_levels(levels: tuple[str, ...]) -> Iterator[str]:
    if blanks := [level for level in levels if level.lower() in _NO_VALUE]:
        yield (
            f"has {series(map(quote, blanks))}, which is fitted as a level. If it means not known, "
            "fill it in, remove those records, or write 'unknown' to keep it as a level."
        )
    measures = [level for level in levels if _MEASURE.fullmatch(level)]
    if measures and len(measures) + sum(map(str.isdigit, levels)) > max(len(levels) / 2, 2):
        yield (
            f"is text, so each of its {len(levels)} values, such as {quote(measures[0])}, is a "
            "level. If it is a measurement, write plain numbers, with no mark for thousands."
        )
    spellings: dict[str, list[str]] = {}
    for level in levels:
        key = " ".join(unicodedata.normalize("NFKC", level).casefold().split())
        spellings.setdefault(key, []).append(level)
    if twins := next((same for same in spellings.values() if len(same) > 1), None):
        yield (
            f"has {series(map(quote, twins))} as different levels. If they are one, spell them "
            "alike."
        )


def _unseen_levels(posterior: Posterior, covariate: Covariate) -> Iterator[str]:
    """A sex with its own coefficients learns nothing of a level that it never has."""
    model, records = posterior.model, posterior.records
    shared = model.shared_effects or model.pool_sexes
    sexes = [] if shared or covariate.column not in model.mortality_covariates else posterior.sexes
    leavers = model.dispersers if covariate.column in model.leaving_covariates else ()
    for sex in dict.fromkeys([*sexes, *leavers]):
        own = set(map(str, records.loc[records["sex"] == sex, covariate.column]))
        if not own or not (absent := [level for level in covariate.levels if level not in own]):
            continue
        text = f"is never {series(map(quote, absent))} in a {sex}, so for {sex}s the prior alone "
        if covariate.reference in absent:
            yield (
                f"{text}sets apart the reference, {quote(covariate.reference)}, which the curves "
                "and the headline describe. Choose a level that both sexes have, with "
                "covariate_reference (--covariate-reference)."
            )
        else:
            yield f"{text}gives that effect. Do not quote it, or join that level with another."


def _odd_numbers(posterior: Posterior, column: str) -> Iterator[str]:
    values = np.unique(posterior.records[column].to_numpy(float))
    for end, others in [(values[0], values[1:]), (values[-1], values[:-1])]:
        far = len(others) > 1 and np.abs(others - end).min() > _FAR * np.ptp(others)
        if far and _CODE_FOR_BLANK.fullmatch(f"{end:g}"):
            yield (
                f"has the value {end:g}, and otherwise runs from {others[0]:g} to {others[-1]:g}. "
                "If that is a code for not known, fill it in or remove those records."
            )
    animals = posterior.animals
    if "spell" in animals or len(animals) < _FEWEST:
        return
    first, last = animals["first_age"], animals["last_age"]
    times = pd.DataFrame({"first": first, "last": last, "watched": last - first})
    ranks = times.assign(value=animals[column].astype(float)).corr(method="spearman")["value"]
    # In a short study the last age follows the first, which is known in time to be a covariate.
    if (
        ranks[["last", "watched"]].max() > _SAME_AS_OUTCOME
        and not ranks["first"] > _SAME_AS_OUTCOME
    ):
        yield (
            "rises in step with how long each animal lasted. If it was measured at the end, or "
            "adds up over life, its effect is false and so are the curves. Use only what was "
            "known when a record began, with spells (--spells) for what changes."
        )
