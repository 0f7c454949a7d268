"""Warnings, given before any sampling, that a model's options do not suit the records."""

from deadorgone.model.fates import open_natives, opinions_of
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
    return [*cautions, *covariate_cautions(posterior)]
