"""Warnings, given before any sampling, that a model's options do not suit the records."""

import math
from collections.abc import Iterator
from itertools import pairwise

from deadorgone.model.definitions import BOTH
from deadorgone.model.fates import age_errors, gone_by, open_natives, opinions_of
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.results.covariate_cautions import covariate_cautions

_YEARS_AT_MOST = 60  # a span beyond this is unlikely to be in years, or to suit lions' priors


def prior_cautions(model: Model) -> list[str]:
    """Warn of priors that were chosen for one species."""
    if model.prior_set.base != "published" and not model.state_prior:
        return []
    return [
        "The published priors belong to lions, and can make the life expectancy of another "
        "species several times too long or too short. Except to reproduce the papers, use "
        "Model(...) with its weak priors and no state prior (leave out --published)."
    ]


def model_cautions(posterior: Posterior) -> list[str]:
    """List the ways in which the model's options do not suit one population's records."""
    model, records, cautions = posterior.model, posterior.animals, []
    if prior_cautions(model) and records["last_age"].quantile(0.95) > _YEARS_AT_MOST:
        cautions.append(
            f"Ages reach {records['last_age'].max():g}, but the published priors and state prior "
            "are for lions aged in years. Give ages in years, or use the default model."
        )
    if model.expert in ("certain", "filter"):
        undecided = open_natives(records, model)
        if undecided.any() and not opinions_of(records)[0].any():
            cautions.append(
                f"The expert flags no animal as having left, so expert={model.expert!r} counts all "
                f"{undecided.sum():,} missing natives old enough to leave as dead. Fill in the "
                "expert column, or use expert='ignored'."
            )
    return [*cautions, *_unwatched_classes(posterior), *covariate_cautions(posterior)]


def _unwatched_classes(posterior: Posterior) -> Iterator[str]:
    """Name the age classes of a piecewise hazard in which none of a sex was watched."""
    model, stretches = posterior.model, posterior.stretches
    if not model.age_breaks or posterior.histories:
        return
    least, most = (error[stretches.animal] for error in age_errors(posterior.animals))
    until = gone_by(posterior.records, model)[stretches.row] + most
    sexes = posterior.animals["sex"].to_numpy()[stretches.animal]
    classes = pairwise([model.start_age, *model.age_breaks, math.inf])
    for number, (lower, upper) in enumerate(classes):
        there = set(sexes[(stretches.entry + least < upper) & (until > lower)])
        for sex in posterior.sexes:
            if not there or (sex != BOTH and not there & {sex, "unknown"}):
                ages = f"from {lower:g} to {upper:g}" if upper < math.inf else f"past {lower:g}"
                yield (
                    f"No {'animal' if sex == BOTH else sex} was watched at ages {ages}, so "
                    f"m{number}[{sex}] is only its prior. Drop a break from age_breaks "
                    "(--age-breaks)."
                )
