"""The options that go beyond the papers: their checks, and what they cannot be combined with."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from deadorgone.errors import ModelError
from deadorgone.model.hazards import HAZARDS

if TYPE_CHECKING:
    from deadorgone.model.options import Model

_OPTIONS = ("pool_sexes", "mortality_covariates", "leaving_covariates", "settling_time")
_OPTIONS_FOR_CAPTURES = ("detection_by_survey", "marked_at_birth")


class Reference(dict[str, Any]):
    """A dictionary that can be hashed, as the rest of a `Model` can."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def check_field_options(model: Model) -> None:
    """Put a new model's lists in their standard form, and refuse options that contradict."""
    for name in ("age_breaks", "mortality_covariates", "leaving_covariates"):
        given = getattr(model, name)
        several = isinstance(given, Iterable) and not isinstance(given, str)
        object.__setattr__(model, name, tuple(given) if several else (given,) * (given is not None))
    _check_breaks(model)
    _check_covariates(model)
    refuse_with_papers(model, field_options_of(model))


def field_options_of(model: Model) -> list[str]:
    """Name the options in use that the papers' model does not have."""
    used = [name for name in (*_OPTIONS, *_OPTIONS_FOR_CAPTURES) if getattr(model, name)]
    published_hazard = model.mortality.kernel is HAZARDS["siler"].kernel
    return used if published_hazard else [f"hazard={model.hazard!r}", *used]


def papers_parts_of(model: Model, *, gibbs: bool = False) -> list[str]:
    """Name the parts in use that exist only to reproduce the papers."""
    parts = {
        "state_prior": model.state_prior,
        f"arrivals={model.arrivals!r}": model.arrivals != "ignored",
        "secondary='flagged'": model.secondary == "flagged",
        "priors='published'": model.prior_set.base == "published",
        "sampler='gibbs'": gibbs,
    }
    return [name for name, chosen in parts.items() if chosen]


def refuse_with_papers(model: Model, used: list[str], *, gibbs: bool = False) -> None:
    """Refuse anything in `used` beside those parts."""
    if used and (named := papers_parts_of(model, gibbs=gibbs)):
        raise ModelError(
            f"{' and '.join(named)} exist{'s' * (len(named) == 1)} only to reproduce the papers, "
            f"and cannot be combined with {' or '.join(used)}. Use the default "
            f"{'sampler' if gibbs else 'model'}, or do without the latter."
        )


def _check_breaks(model: Model) -> None:
    breaks = model.age_breaks
    if bool(breaks) != (model.hazard == "piecewise"):
        raise ModelError(
            "hazard='piecewise' and age_breaks go together: give both, as in "
            "age_breaks=[1, 2, 4] (--age-breaks 1,2,4), or neither."
        )
    numbers = all(isinstance(age, Real) and not isinstance(age, bool) for age in breaks)
    if not numbers or not all(a < b for a, b in pairwise([model.start_age, *breaks, math.inf])):
        raise ModelError(
            f"age_breaks is {list(breaks)!r}. Give ages since birth, in rising order and above "
            f"the start age, {model.start_age:g}."
        )
    object.__setattr__(model, "age_breaks", tuple(map(float, breaks)))


def _check_covariates(model: Model) -> None:
    for name in ("mortality_covariates", "leaving_covariates"):
        columns = getattr(model, name)
        if not all(isinstance(c, str) for c in columns) or len(set(columns)) < len(columns):
            raise ModelError(f"{name} is {list(columns)!r}. Give column names, each once.")
    if "sex" in model.leaving_covariates or (
        "sex" in model.mortality_covariates and not model.pool_sexes
    ):
        raise ModelError(
            "Each sex has parameters of its own, so 'sex' cannot be a covariate too. It can be "
            "one of mortality under pool_sexes=True (--pool-sexes)."
        )
    if model.leaving_covariates and not model.dispersers:
        raise ModelError(
            "leaving_covariates is given, but under dispersing_sex='none' no animal leaves. "
            "Name the sex that does, or drop these covariates."
        )
    reference = {} if model.covariate_reference is None else model.covariate_reference
    if not isinstance(reference, Mapping):
        raise ModelError(
            f"covariate_reference is {reference!r}. Give a dictionary, such as {{'mass': 100}}."
        )
    for column in reference:
        if column not in (*model.mortality_covariates, *model.leaving_covariates):
            raise ModelError(
                f"covariate_reference names {column!r}, which is not a covariate. Add it to "
                "mortality_covariates or leaving_covariates, or drop it."
            )
    plain = {k: v.item() if isinstance(v, np.generic) else v for k, v in reference.items()}
    plain = {k: v if isinstance(v, str | Real) else str(v) for k, v in plain.items()}
    object.__setattr__(model, "covariate_reference", Reference(plain) or None)
