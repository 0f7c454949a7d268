"""A paragraph of methods to adapt, and the Python that repeats a fit."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import fields
from typing import TYPE_CHECKING

from deadorgone._version import __version__
from deadorgone.model.options import Model
from deadorgone.records.phrases import count, series
from deadorgone.report.assumptions import who_leaves

if TYPE_CHECKING:
    from deadorgone.results.fitted import Fit

ARRIVALS = {
    "ignored": "Immigrants entered the analysis at their age of arrival.",
    "published": "Immigrants' ages at arrival were treated as ages at dispersal.",
    "selected": "Immigrants' ages at arrival were treated as ages at dispersal, conditional on "
    "survival to arrival.",
}
SECONDARY = {
    "none": "Immigrants were assumed not to disperse again.",
    "flagged": "Missing immigrants flagged by an observer could have dispersed again.",
    "all": "Immigrants could disperse again, at ages following a second gamma distribution.",
}
EXPERT = {
    "certain": "Missing natives that an observer judged to have left were treated as dispersed, "
    "and the rest as dead.",
    "filter": "Only missing natives that an observer judged to have left could have dispersed.",
    "noisy": "An observer's opinions on missing natives were treated as fallible evidence.",
}


def start_in_words(model: Model, unit: str) -> str:
    """Return "birth" or "age 0.25 years"."""
    return f"age {model.start_age:g} {unit}" if model.start_age else "birth"


def methods(fit: Fit, estimated: Collection[str], present: Collection[str], unit: str) -> str:
    """Describe a fit as a paper would. The arguments are those of `assumptions`."""
    model, populations = fit.model, len(fit.populations)
    name = model.hazard if model.hazard == "constant" else model.hazard.capitalize()
    sentences = [
        f"We estimated age-specific mortality from {start_in_words(model, unit)} for "
        f"{count(len(fit.fates()), 'animal')}"
        + (f" in {populations} populations, each fitted separately," if populations > 1 else "")
        + " with a Bayesian model based on Barthold et al. (2016a, b), as implemented in "
        f"deadorgone {__version__}.",
        f"Mortality followed a {name} hazard with "
        f"{count(len(model.mortality.names), 'parameter')} per sex, allowing for left "
        "truncation and right censoring.",
    ]
    if "dispersal_shape" in estimated:
        sentences.append(
            f"Native {who_leaves(model)} that disappeared after age {model.min_dispersal_age:g} "
            f"{unit} could have died or dispersed, with a gamma-distributed delay from that age "
            "to dispersal."
        )
        extras = {
            "stay": "the share that never disperses",
            "recovery": "the probability that a death was confirmed",
            "tracked": "the probability that a dispersal was confirmed",
        }
        if also := [words for name, words in extras.items() if name in estimated]:
            sentences.append(f"Extending the published model, we also estimated {series(also)}.")
        if "immigrants" in present:
            sentences += [ARRIVALS[model.arrivals], SECONDARY[model.secondary]]
        if model.expert in EXPERT:
            sentences.append(EXPERT[model.expert])
        if model.state_prior:
            sentences.append("Dispersal states had the prior of Barthold et al. (2016a).")
    else:
        sentences.append("All animals that disappeared were treated as dead.")
    if "unsexed" in present:
        sentences.append(
            f"Unsexed animals were female with a prior probability of {model.female_share:g}."
        )
    priors = "weakly informative" if model.prior_set.base == "weak" else "the published"
    changes = series((f"{label} ~ {prior}" for label, prior in model.prior_set.changes), limit=99)
    sentences.append(f"We used {priors} priors{f', except {changes}' if changes else ''}.")
    return " ".join([*sentences, _sampling(fit)])


def _sampling(fit: Fit) -> str:
    table = fit.diagnostics()
    sampler = (
        "Metropolis-within-Gibbs sampling"
        if fit.sampler == "gibbs"
        else "Markov chain Monte Carlo, with unknown fates and sexes summed out"
    )
    verdict = "" if fit.converged else " [The chains did not converge: rerun before you publish.]"
    return (
        f"We ran {count(table['chains'].max(), 'chain')} of {sampler}; the largest R-hat was "
        f"{table['r_hat'].max():.3f} and the smallest bulk effective sample size "
        f"{table['ess'].min():,.0f}. We report posterior means and 95% credible intervals.{verdict}"
    )


def model_as_code(model: Model) -> str:
    """Return the call that makes this model, with every option spelt out."""
    values = {field.name: repr(getattr(model, field.name)) for field in fields(model)}
    if changes := model.prior_set.changes:
        listed = {label: repr(prior) for label, prior in changes}
        values["priors"] = f"dg.Priors({model.prior_set.base!r}, {listed!r})"
    return "dg.Model(\n" + "".join(f"    {name}={text},\n" for name, text in values.items()) + ")"
