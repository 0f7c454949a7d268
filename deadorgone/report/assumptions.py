"""A model's assumptions in plain words."""

from __future__ import annotations

from collections.abc import Collection

from deadorgone.model.options import Model

HAZARDS = {
    "siler": "The risk of death is the sum of three parts: one that falls through youth, one that "
    "never changes, and one that rises with age (the Siler model).",
    "makeham": "The risk of death is a constant plus a part that rises with age, with no extra "
    "risk for the young (the Makeham model).",
    "gompertz": "The risk of death rises exponentially with age, with no extra risk for the young "
    "(the Gompertz model).",
    "constant": "The risk of death is the same at every age.",
}
ARRIVALS = {
    "ignored": "Immigrants count towards mortality from the age at which they arrive. That age is "
    "not used to learn when natives leave.",
    "published": "An immigrant's age on arrival is taken as an age at leaving, with no allowance "
    "for those that died on the way.",
    "selected": "An immigrant's age on arrival is taken as an age at leaving, allowing for those "
    "that died before they could arrive.",
}
SECONDARY = {
    "none": "An immigrant never leaves again, so one that vanishes has died.",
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
# What each row of `analysis.sensitivity` changes, and the flag that does the same.
ALTERNATIVES = {
    "all missing died": ("Nobody left unseen.", ""),
    "all missing left": ("Every missing animal that could have left did.", ""),
    "no native stays for life": ("All natives leave, unless they die first.", "--no-stayers"),
    "some natives stay for life": ("A share never leaves.", "--stayers"),
    "unfound bodies are no clue": ("Vanishing does not hint at leaving.", "--no-recovery"),
    "unfound bodies are a clue": ("Vanishing with no body hints at leaving.", "--recovery"),
    "arrival ages are leaving ages": ("Immigrants show when natives leave.", "--arrivals selected"),
    "arrival ages are no clue": (
        "Immigrants do not show when natives leave.",
        "--arrivals ignored",
    ),
    "immigrants may leave again": ("A missing immigrant may be alive.", "--secondary all"),
    "immigrants never leave again": ("A missing immigrant has died.", "--secondary none"),
    "expert opinions are a clue": ("They count as fallible evidence.", "--expert noisy"),
    "expert opinions are no clue": ("They are not used.", "--expert ignored"),
    "no state prior": ("Open fates get no weight from the published priors.", "--no-state-prior"),
}


def who_leaves(model: Model) -> str:
    """Return "males", "females" or "animals of either sex"."""
    return "animals of either sex" if len(model.dispersers) == 2 else f"{model.dispersing_sex}s"


def assumptions(
    model: Model, estimated: Collection[str], present: Collection[str], unit: str
) -> dict[str, str]:
    """Return the assumptions that bear on a fit, by topic.

    `estimated` names its parameters, and `present` lists which of "immigrants", "unsexed" and
    "opinions" its records hold.
    """
    leaving = "dispersal_shape" in estimated
    topics = {
        "Sightings": "An animal that is alive and in the study area is always seen, and its age "
        "is known. The age at which it was last seen is the age at which it died or left, unless "
        "it is recorded as alive.",
        "Mortality": f"{HAZARDS[model.hazard]} Each sex of each population has its own curve, "
        "which does not change with the date or differ between individuals.",
    }
    if leaving:
        topics["Mortality"] += (
            " It is the same inside and outside the area, so any extra danger of the journey is "
            "not measured."
        )
        topics["Leaving"] = (
            f"Only {who_leaves(model)} older than {model.min_dispersal_age:g} {unit} leave, after "
            "a delay that follows a gamma distribution. "
            + (
                "Some never leave, and their share is estimated."
                if model.stayers
                else "All of them leave in the end, unless they die first."
            )
            + " Any other animal that vanished has died."
        )
    else:
        topics["Leaving"] = (
            "None of these animals can leave, so every one that vanished has died. If some did "
            "leave, mortality is overestimated."
        )
    if "recovery" in estimated:
        topics["Confirmed deaths"] = (
            f"Past the age of {model.min_dispersal_age:g} {unit}, each death has the same chance "
            "of being confirmed, whatever the animal's age or origin. The chance is estimated for "
            "each sex"
            + (", as is that of confirming a departure." * ("tracked" in estimated) or ".")
        )
    elif leaving:
        topics["Confirmed deaths"] = (
            "That no body was found is not taken as a sign that an animal left."
        )
    if leaving and "immigrants" in present:
        topics["Immigrants"] = f"{ARRIVALS[model.arrivals]} {SECONDARY[model.secondary]}"
    if leaving and ("opinions" in present or model.expert != "ignored"):
        topics["Opinions"] = EXPERT[model.expert]
    if "unsexed" in present:
        topics["Unsexed animals"] = (
            f"Before its record is weighed, an unsexed animal has a {model.female_share:.0%} "
            "chance of being female."
        )
    topics["Priors"] = _priors(model, leaving, unit)
    return topics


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
            "expectancy: give --prior-span the age that few outlive."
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
