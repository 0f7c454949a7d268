"""Paragraphs of methods to adapt, and the Python that repeats a fit."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING

import pandas as pd

from deadorgone._version import __version__
from deadorgone.analysis.alternatives import ALL_LEFT
from deadorgone.analysis.assumptions import AS_FITTED
from deadorgone.model.definitions import BOTH
from deadorgone.model.options import Model
from deadorgone.records.phrases import count, series
from deadorgone.report import numbers
from deadorgone.report.assumptions import breaks_in_words, hazard_name, who_leaves
from deadorgone.report.findings import sex_described
from deadorgone.results.checks import WORDS, values_in_words

if TYPE_CHECKING:
    from deadorgone.results.fitted import Fit

ARRIVALS = {
    "ignored": "",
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
REASONS = {
    "ends before the start age": "that ended before the start age",
    "may end before the start age": "that may have ended before the start age",
    "ends within the settling time": "of immigrants last seen within the settling time",
    "ends at the start age": "that ended exactly at the start age, with no time at risk",
    "dead at its first age": "of animals that were dead when first seen",
    "never seen": "of animals that were never seen",
    "not seen past the start age": "of animals not seen past the start age",
}
_RECORDS = {
    "spells": "An animal could contribute several spells, each with its own covariates.",
    "windows": "Exits known only to lie between two visits were treated as interval-censored.",
    "uncertain ages": "Ages known only to a range were integrated out, assuming even births.",
}
_ALSO_ESTIMATED = {
    "stay": "the share that never disperses",
    "recovery": "the probability that a death was confirmed",
    "tracked": "the probability that a dispersal was confirmed",
}


def start_in_words(model: Model, unit: str) -> str:
    """Return "age 0" or "age 0.25 years". "Birth" would hide any lost at age 0."""
    return f"age {model.start_age:g} {unit}" if model.start_age else "age 0"


def methods(
    fit: Fit, features: Collection[str], checks: pd.DataFrame, shifts: pd.DataFrame, unit: str
) -> list[str]:
    """Describe a fit as a paper would: its records, its model, its checks and its refits."""
    paragraphs = (
        _records(fit, unit),
        _model(fit, features, unit),
        _checks(fit, checks),
        _shifts(fit, shifts, unit),
    )
    return [" ".join(filter(None, sentences)) for sentences in paragraphs]


def _records(fit: Fit, unit: str) -> Iterator[str]:
    posteriors = {name: run.posterior for name, run in fit.contents.runs.items()}
    several = f" in {len(posteriors)} populations, each fitted separately," * (len(posteriors) > 1)
    yield (
        f"We estimated age-specific mortality from {start_in_words(fit.model, unit)} for "
        f"{count(sum(len(own.animals) for own in posteriors.values()), 'animal')}{several} with a "
        "Bayesian model based on Barthold et al. (2016a, b), as implemented in deadorgone "
        f"{__version__}."
    )
    reasons = fit.left_out()["left_out_because"].value_counts(sort=False)
    if excluded := [f"{count(n, 'record')} {REASONS.get(str(k), k)}" for k, n in reasons.items()]:
        yield f"We excluded {series(excluded)}."
    # The model's notes on these two are said in better words, here and with the covariates.
    said = [n[1:] for p in posteriors.values() for n in p.notes if n.startswith(("Left", "Curves"))]
    if notes := [note for note in fit.notes if not note.endswith(tuple(said))]:
        yield f"[To reword, on how the records were prepared: {' '.join(notes)}]"


def _model(fit: Fit, features: Collection[str], unit: str) -> Iterator[str]:
    model = fit.model
    breaks = f" and breaks at {breaks_in_words(model, unit)}" * bool(model.age_breaks)
    yield (
        f"Mortality followed a {hazard_name(model)} hazard with "
        f"{count(len(model.mortality.names), 'parameter')} "
        f"{'shared by the sexes' if model.pool_sexes else 'per sex'}{breaks}, allowing for left "
        "truncation and right censoring."
    )
    if "captures" in features:
        by = ["sex"] * (not model.pool_sexes) + ["survey"] * model.detection_by_survey
        varied = f"varied by {series(by)}" if by else "was constant"
        first = "first sighting" + " or known birth" * model.marked_at_birth
        yield f"Capture histories were conditioned on the {first}, and detection {varied}."
    yield from (sentence for kind, sentence in _RECORDS.items() if kind in features)
    yield from _covariates(fit)
    if "immigrants" in features:
        wait = f"{model.settling_time:g} {unit} after" if model.settling_time else "at"
        yield f"Immigrants entered the analysis {wait} their first sighting."
    if "dispersal_shape" in features:
        yield (
            f"Native {who_leaves(model)} that disappeared after age {model.min_dispersal_age:g} "
            f"{unit} could have died or dispersed, with a gamma-distributed delay from that age "
            "to dispersal."
        )
        if "immigrants" in features:
            yield from (ARRIVALS[model.arrivals], SECONDARY[model.secondary])
        yield EXPERT.get(model.expert, "")
        yield "Dispersal states had the prior of Barthold et al. (2016a)." * model.state_prior
    elif "captures" in features:
        yield "Dispersal was not modelled, so the estimates are of apparent survival."
    else:
        yield "All animals that disappeared were treated as dead."
    if also := [words for name, words in _ALSO_ESTIMATED.items() if name in features]:
        yield f"Extending the published model, we also estimated {series(also)}."
    if "unsexed" in features:
        yield f"Unsexed animals were female with a prior probability of {model.female_share:g}."
    priors = "weakly informative" if model.prior_set.base == "weak" else "the published"
    changes = series((f"{label} ~ {prior}" for label, prior in model.prior_set.changes), limit=99)
    yield f"We used {priors} priors{f', except {changes}' if changes else ''}."


def _covariates(fit: Fit) -> Iterator[str]:
    model = fit.model
    if columns := series(model.mortality_covariates, limit=99):
        shared = model.shared_effects or model.pool_sexes
        whose = "shared by the sexes" if shared else "for each sex"
        yield f"The hazard of death had proportional effects of {columns}, {whose}."
    if columns := series(model.leaving_covariates, limit=99):
        yield f"The hazard of natal dispersal had proportional effects of {columns}."
    for name, run in fit.contents.runs.items():
        if values := values_in_words(run.posterior.effects.reference):
            yield f"Curves{f' for {name}' * (name != 'all')} describe an animal with {values}."


def _checks(fit: Fit, checks: pd.DataFrame) -> Iterator[str]:
    table = fit.diagnostics()
    sampler = (
        "Metropolis-within-Gibbs sampling"
        if fit.sampler == "gibbs"
        else "Markov chain Monte Carlo, with unknown fates and sexes summed out"
    )
    yield (
        f"We ran {count(table['chains'].max(), 'chain')} of {sampler}; the largest R-hat was "
        f"{table['r_hat'].max():.3f} and the smallest bulk effective sample size "
        f"{table['ess'].min():,.0f}. We report posterior means and 95% credible intervals."
    )
    yield "Hazard ratios are posterior medians." * bool(
        fit.model.mortality_covariates or fit.model.leaving_covariates
    )
    yield "[The chains did not converge: rerun before you publish.]" * (not fit.converged)
    if checks["passed"].all():
        yield "The fit passed all of the package's checks that apply to it."
    for name, rows in checks[~checks["passed"]].groupby("check", sort=False):
        yield f"The fit failed the check '{name}': {WORDS[str(name)].failure}."
        for row in rows.to_dict("records"):
            who = _who(row["population"], row["sex"])
            yield f"{who[:1].upper()}{who[1:]}: {row['finding']}" if who else row["finding"]


def _shifts(fit: Fit, shifts: pd.DataFrame, unit: str) -> Iterator[str]:
    if (shifts["assumption"] == AS_FITTED).all():
        yield "We did not test the sensitivity of the results to other assumptions."
        return
    yield "We tested sensitivity by changing one assumption at a time."
    for _, own in shifts.groupby(["population", "sex"], sort=False):
        fitted, *others = own.to_dict("records")
        results = [
            f"{row['assumption']}"
            + " where the model allowed it" * (row["assumption"] == ALL_LEFT)
            + f", {numbers.estimate(row)}"
            + " but not converged" * (not row["converged"])
            for row in others
        ]
        who = _who(fitted["population"], sex_described(fit, fitted["sex"]))
        yield (
            f"{f'For {who}, the' if who else 'The'} {fitted.get('label', 'life expectancy')} was "
            f"{numbers.estimate(fitted)} {unit} as fitted"
            + f". The alternatives gave: {'; '.join(results)}" * bool(results)
            + "."
        )


def _who(population: str, sex: str) -> str:
    parts = [f"{sex}s"] * (sex not in ("all", BOTH))
    return " in ".join(parts + [f"population {population}"] * (population != "all"))


def model_as_code(model: Model) -> str:
    """Return the call that makes this model, with every option spelt out."""
    values = {field.name: repr(getattr(model, field.name)) for field in fields(model)}
    if changes := model.prior_set.changes:
        listed = {label: repr(prior) for label, prior in changes}
        values["priors"] = f"dg.Priors({model.prior_set.base!r}, {listed!r})"
    return "dg.Model(\n" + "".join(f"    {name}={text},\n" for name, text in values.items()) + ")"
