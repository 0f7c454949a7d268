"""A model's assumptions in plain words."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from deadorgone.model.options import Model
from deadorgone.records.phrases import series

if TYPE_CHECKING:
    from deadorgone.results.fitted import Fit

_FALLS, _FLAT = "one that falls through youth", "one that never changes"
_AGEING = {
    "gompertz": "rises exponentially with age",
    "weibull": "rises or falls as a power of age",
    "logistic": "rises with age and then levels off",
}
_SHAPES = {"siler": ("gompertz", "bathtub"), "makeham": ("gompertz", "makeham")}
ARRIVALS = {
    "ignored": "An immigrant's age on arrival is not used to learn when natives leave.",
    "published": "An immigrant's age on arrival is taken as an age at leaving, with no allowance "
    "for those that died on the way.",
    "selected": "An immigrant's age on arrival is taken as an age at leaving, allowing for those "
    "that died before they could arrive.",
}
SECONDARY = {
    "none": "An immigrant never leaves again, so one that is gone has died.",
    "flagged": "A missing immigrant may have left again only if the expert flagged it.",
    "all": "Any immigrant of a sex that leaves may leave again, on a schedule of its own.",
}
EXPERT = {
    "ignored": "The expert's opinions on missing natives are not used.",
    "certain": "The expert is always right: flagged natives left, and the other missing ones died.",
    "filter": "Only natives that the expert flagged may have left; the other missing ones died.",
    "noisy": "The expert's opinion is evidence that may be wrong, and its error rates are "
    "estimated.",
}


def features_of(fit: Fit) -> set[str]:
    """Name the parameters that a fit estimates, and the kinds of record that it holds."""
    features: set[str] = set()
    for run in fit.contents.runs.values():
        posterior, animals = run.posterior, run.posterior.animals
        kinds = {
            "immigrants": animals["immigrant"].any(),
            "unsexed": (animals["sex"] == "unknown").any(),
            "opinions": animals["expert"].notna().any(),
            "captures": posterior.histories is not None,
            "windows": any(kind.startswith("exit windows") for kind in posterior.field_records),
            "uncertain ages": posterior.uncertain_ages.any(),
            "spells": "spells" in posterior.field_records,
        }
        features |= {kind for kind, found in kinds.items() if found}
        features |= {parameter.name for parameter in posterior.parameters}
    model = fit.model
    if model.pool_sexes and len(model.dispersers) != 1 and "sex" not in model.mortality_covariates:
        features.discard("unsexed")  # their sex then hardly matters
    return features


def who_leaves(model: Model) -> str:
    """Return "males", "females" or "animals of either sex"."""
    return "animals of either sex" if len(model.dispersers) == 2 else f"{model.dispersing_sex}s"


def hazard_name(model: Model) -> str:
    """Return the hazard as a paper would name it, such as "Weibull-Makeham"."""
    proper = ("siler", "makeham", "gompertz", "weibull")
    name = "-".join(p.capitalize() if p in proper else p for p in model.hazard.split("-"))
    return "piecewise-constant" if name == "piecewise" else name


def breaks_in_words(model: Model, unit: str) -> str:
    """Return "1, 2 and 4 years"."""
    return f"{series((f'{age:g}' for age in model.age_breaks), limit=99)} {unit}"


def assumptions(model: Model, features: Collection[str], unit: str) -> dict[str, str]:
    """Return the assumptions that bear on a fit with these `features_of`, by topic."""
    leaving = "dispersal_shape" in features
    topics = {
        "Sightings": _sightings(model, features),
        "Ages": "An age known only to a range is summed over that range. Births are taken to be "
        "spread evenly through time, so that a native is likelier to be young than old."
        if "uncertain ages" in features
        else "Each animal's age is known exactly.",
        "Mortality": _mortality(model, leaving, unit),
        "Covariates": _covariates(model, features),
        "Leaving": _leaving(model, features, unit),
        "Confirmed deaths": _confirmations(model, features, unit),
    }
    if "immigrants" in features:
        wait = f"{model.settling_time:g} {unit} after it arrives"
        topics["Immigrants"] = (
            f"An immigrant counts only from {wait}, so passers-by do not count."
            if model.settling_time
            else "An immigrant counts from its first sighting."
        ) + f" {ARRIVALS[model.arrivals]} {SECONDARY[model.secondary]}" * leaving
    if leaving and ("opinions" in features or model.expert != "ignored"):
        topics["Opinions"] = EXPERT[model.expert]
    if "unsexed" in features:
        topics["Unsexed animals"] = (
            f"Before its record is weighed, an unsexed animal has a {model.female_share:.0%} "
            "chance of being female."
        )
    topics["Priors"] = _priors(model, leaving, unit)
    return {topic: text for topic, text in topics.items() if text}


def _sightings(model: Model, features: Collection[str]) -> str:
    if "captures" in features:
        return (
            f"At {'each' if model.detection_by_survey else 'every'} survey, all animals"
            f"{'' if model.pool_sexes else ' of a sex'} that are alive and in the area have the "
            "same chance of being seen, whatever their age or past sightings. "
            + "Each survey has its own chance. " * model.detection_by_survey
            + "A known birth counts as a sighting. " * model.marked_at_birth
            + "Marks are never lost or misread, and no animal comes back once it has left."
        )
    ending = (
        "Where a record says by when the animal was gone, it died or left between its last "
        "sighting and then. Any other ended at its last sighting, unless it is recorded as alive."
        if "windows" in features
        else "The age at which it was last seen is the age at which it died or left, unless it is "
        "recorded as alive."
    )
    gaps = " A gap between an animal's spells is time in which it was not watched."
    seen = "An animal that is alive and in the study area is seen whenever it is looked for."
    return f"{seen} {ending}{gaps * ('spells' in features)}"


def _mortality(model: Model, leaving: bool, unit: str) -> str:
    family, _, shape = model.hazard.partition("-")
    family, shape = _SHAPES.get(family, (family, shape))
    if family == "constant":
        risk = "is the same at every age"
    elif family == "piecewise":
        risk = f"is constant within age classes, and changes at {breaks_in_words(model, unit)}"
    else:
        parts = [_FALLS] * (shape == "bathtub") + [_FLAT, f"one that {_AGEING[family]}"]
        risk = f"is a sum of parts: {series(parts)}" if shape else _AGEING[family]
        risk += f" (the {hazard_name(model)} model)"
    who = "The sexes of a population share one" if model.pool_sexes else "Each sex has its own"
    outside = (
        " It is the same inside and outside the area, so any extra danger of the journey is not "
        "measured."
    )
    return (
        f"The risk of death {risk}. {who} curve, which does not change with the date or differ "
        f"between individuals{', except through the covariates' * bool(model.mortality_covariates)}"
        f".{outside * leaving}"
    )


def _covariates(model: Model, features: Collection[str]) -> str:
    acts = {"the risk of death": model.mortality_covariates}
    acts["a native's rate of leaving"] = model.leaving_covariates
    if not (parts := [f"{on} by {series(own, limit=99)}" for on, own in acts.items() if own]):
        return ""
    shared = model.mortality_covariates and (model.shared_effects or model.pool_sexes)
    return (
        f"The model scales {', and '.join(parts)}. Each factor is the same at all ages, and each "
        "unit of a number multiplies it by the same amount. "
        + ("The sexes share the effects on death. " if shared else "Each sex has its own effects. ")
        + f"A covariate is fixed {'within each spell' if 'spells' in features else 'for life'}. "
        "An effect is an association, and need not be a cause."
    )


def _leaving(model: Model, features: Collection[str], unit: str) -> str:
    if "dispersal_shape" not in features:
        return (
            "None of these animals can leave, so every one that is gone has died. If some did "
            "leave, mortality is overestimated, and survival is only apparent survival."
        )
    return (
        f"Only {who_leaves(model)} older than {model.min_dispersal_age:g} {unit} leave, after a "
        "delay that follows a gamma distribution. "
        + (
            "Some never leave, and their share is estimated."
            if model.stayers
            else "All of them leave in the end, unless they die first."
        )
        + " Any other animal that is gone has died."
    )


def _confirmations(model: Model, features: Collection[str], unit: str) -> str:
    if "recovery" in features:
        every = "Every death"
        if "captures" not in features:
            every += f" past the age of {model.min_dispersal_age:g} {unit}"
        return (
            f"{every} in the area has the same chance of being confirmed, whatever the animal's "
            f"age or origin. The chance is estimated{'' if model.pool_sexes else ' for each sex'}"
            + (", as is that of confirming a departure." * ("tracked" in features) or ".")
        )
    if "dispersal_shape" in features:
        return "That no body was found is not taken as a sign that an animal left."
    return ""


def _priors(model: Model, leaving: bool, unit: str) -> str:
    if model.prior_set.base == "published":
        text = (
            "The priors are those of Barthold et al. (2016a). They were chosen for lions with ages "
            "in years, and are narrow enough to move the answer."
        )
    elif model.prior_span:
        text = f"The priors are wide, and scaled to a life span of {model.prior_span:g} {unit}."
    else:
        text = (
            "The priors are wide, and scaled to the span of ages in each population's records. If "
            "animals live much longer than any was followed, that span is too short and so is life "
            "expectancy: give --prior-span the time from the start age that few outlive."
        )
    if changes := model.prior_set.changes:
        listed = "; ".join(f"{label} ~ {prior}" for label, prior in changes)
        text += f" These were replaced: {listed}."
    if model.state_prior and leaving:
        text += (
            " As published, each open fate is also weighted by its odds under the published "
            "priors. More records do not wash this weight out."
        )
    return text
