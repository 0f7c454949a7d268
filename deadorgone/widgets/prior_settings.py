"""The priors widget's slider settings, and the priors that they stand for.

The sliders come in groups: "female" and "male" for each sex's Siler hazard, and "leaving".
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import deadorgone as dg

Settings = dict[str, Any]
Groups = dict[str, Settings]

SILER = ("a0", "a1", "c", "b0", "b1")
LEAVING = ("dispersal_shape", "dispersal_delay", "stay")
SETTINGS = (*(f"{name}_{moment}" for name in SILER for moment in ("mean", "sd")), "log_normal")
# The tick box makes these log-normal.
_SKEWED = ("a1", "b1", "dispersal_shape", "dispersal_delay")


def presets(span: float, group: str = "male", *, stayers: bool = True) -> dict[str, Settings]:
    """Return the settings behind a group's buttons, for ages that span this long."""
    weak, published = (dg.Priors(base).for_sex("male", span) for base in ("weak", "published"))
    wide = weak | {
        "a0": dg.Normal(1 - math.log(span), 3),
        "a1": dg.LogNormal(math.log(10 / span), 1),
        "c": dg.Normal(0, 8 / span),
        "b0": dg.Normal(-1.5 - math.log(span), 3),
        "b1": dg.LogNormal(math.log(3 / span), 1),
        "dispersal_shape": dg.LogNormal(math.log(5), 1),
        "dispersal_delay": dg.LogNormal(math.log(span / 5), 1),
    }
    named = {"Weak": weak, "Published": published, "Wide": wide}
    found = {label: settings_of(priors, group, stayers=stayers) for label, priors in named.items()}
    # The tick box swaps the delay's sliders for the rate's, so both need somewhere to start.
    return {label: found["Published"] | found["Weak"] | own for label, own in found.items()}


def halfway(first: Settings, second: Settings) -> Settings:
    """Return normal Siler priors with each mean and sd midway between those of two settings."""
    return {name: (first[name] + second[name]) / 2 for name in SETTINGS} | {"log_normal": False}


def settings_of(priors: Mapping[str, Any], group: str, *, stayers: bool = True) -> Settings:
    """Return each prior's mean and sd, or nothing if the sliders cannot stand for the priors.

    A log-normal's mean and sd are those of the parameter itself.
    """
    skewed = isinstance(priors["dispersal_shape" if group == "leaving" else "a1"], dg.LogNormal)
    settings: Settings = {"log_normal": skewed}
    for name in _names(skewed, group == "leaving"):
        match priors.get(name), skewed and name in _SKEWED:
            case dg.LogNormal(log_mean, log_sd), True:
                mean = math.exp(log_mean + log_sd**2 / 2)
                sd = mean * math.sqrt(math.expm1(log_sd**2))
            case dg.Normal(mean, sd), False if mean > 0 or name not in _SKEWED:
                pass
            case dg.HalfNormal(sd), False if name == "c":
                mean = 0.0
            case _:
                return {}
        settings |= {f"{name}_mean": mean, f"{name}_sd": sd}
    if group == "leaving" and stayers:
        stay = dg.Beta(1, 1) if priors["stay"] == dg.Uniform(0, 1) else priors["stay"]
        if not isinstance(stay, dg.Beta) or min(astuple(stay)) < 1:
            return {}
        settings |= {"stay_a": stay.a, "stay_b": stay.b}
    return settings


def priors_of(settings: Settings) -> dict[str, Any]:
    """Return the prior of each of a group's parameters: the inverse of `settings_of`."""
    priors: dict[str, Any] = {}
    for name in _names(settings["log_normal"], "dispersal_shape_mean" in settings):
        mean, sd = settings[f"{name}_mean"], settings[f"{name}_sd"]
        if settings["log_normal"] and name in _SKEWED:
            variance = math.log1p((sd / mean) ** 2)
            priors[name] = dg.LogNormal(math.log(mean) - variance / 2, math.sqrt(variance))
        else:
            priors[name] = dg.Normal(mean, sd)
    if "stay_a" in settings:
        priors["stay"] = dg.Beta(settings["stay_a"], settings["stay_b"])
    return priors


def _names(skewed: bool, leaving: bool) -> tuple[str, ...]:
    """The weak priors describe leaving by its mean delay, and the published ones by its rate."""
    if leaving:
        return ("dispersal_shape", "dispersal_delay" if skewed else "dispersal_rate")
    return SILER
