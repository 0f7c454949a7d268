"""The warnings that a fit can carry, each with its numbers and a remedy."""

from deadorgone.model.posterior import Posterior
from deadorgone.model.selection import ages_of, open_natives, opinions_of
from deadorgone.results.contents import Settings
from deadorgone.results.run import Run
from deadorgone.sampling.diagnostics import HIGHEST_R_HAT

_YEARS_AT_MOST = 60  # a span beyond this is unlikely to be in years, or to suit lions' priors
_MOSTLY = 2 / 3


def model_cautions(posterior: Posterior) -> list[str]:
    """List the ways in which the model's options do not suit one population's records."""
    model, records, cautions = posterior.model, posterior.records, []
    published = model.prior_set.base == "published"
    at_start = ages_of(records, "last_age", model) == model.start_age
    deaths = (at_start & records["fate"].isin(["dead", "missing"])).sum()
    if deaths and model.hazard == "siler" and not published:
        cautions.append(
            f"Deaths exactly at the start age are kept ({deaths:,} of them). They make the "
            "likelihood unbounded, and the weak priors may let a0 and a1 run to a false peak. "
            "Turn deaths_at_start off, or move the start age."
        )
    if (published or model.state_prior) and records["last_age"].quantile(0.95) > _YEARS_AT_MOST:
        cautions.append(
            f"Ages reach {records['last_age'].max():g}, but the published priors and state prior "
            "are for lions aged in years. Give ages in years, or use the default model."
        )
    oldest = records["fate"][records["last_age"] - model.start_age >= posterior.span]
    alive = (oldest == "alive").sum()
    if not published and model.prior_span is None and alive > _MOSTLY * max(len(oldest), 3):
        cautions.append(
            f"Of the {len(oldest):,} oldest animals, {alive:,} were alive when observation ended. "
            "The study may be shorter than a lifetime, and then the weak priors, scaled to a span "
            f"of {posterior.span:.3g}, make life seem too short. Set prior_span to the time from "
            "the start age that few animals outlive."
        )
    undecided = open_natives(records, model)
    if (
        model.expert in ("certain", "filter")
        and undecided.any()
        and not opinions_of(records)[0].any()
    ):
        cautions.append(
            f"The expert flags no animal as having left, so expert={model.expert!r} counts all "
            f"{undecided.sum():,} missing natives old enough to leave as dead. Fill in the expert "
            "column, or use expert='ignored'."
        )
    return cautions


def convergence_caution(run: Run, settings: Settings) -> str:
    """Say how far the chains are from converging, and what to do."""
    labels = [f"{name}[{sex}]" for name, sex in run.reported]
    ess, r_hat = run.diagnosis
    if settings.schedule is None:
        remedy = (
            f"Raise max_steps (now {settings.max_steps:,}). If that does not help, the records "
            "may not determine that parameter: give it a tighter prior, or fit a simpler hazard."
        )
    else:
        remedy = (
            "One-at-a-time updates mix slowly: use a longer GibbsSchedule that keeps more draws, "
            "or the default sampler."
        )
    return (
        f"The chains have not converged after {run.steps:,} steps each. The lowest ESS is "
        f"{ess.min():,.0f}, for {labels[ess.argmin()]} (wanted: {settings.target_ess:,}), and the "
        f"highest R-hat is {r_hat.max():.3f}, for {labels[r_hat.argmax()]} (wanted: at most "
        f"{HIGHEST_R_HAT}). {remedy}"
    )
