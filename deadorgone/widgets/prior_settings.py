"""The priors widget's slider settings, and the priors that they stand for."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from deadorgone.model.distributions import LogNormal, Normal, Prior
from deadorgone.model.options import HAZARD_PARAMETERS
from deadorgone.model.priors import published_priors, weak_priors

Settings = dict[str, Any]

SILER = HAZARD_PARAMETERS["siler"]
SETTINGS = (*(f"{name}_{moment}" for name in SILER for moment in ("mean", "sd")), "log_normal")


def presets(span: float) -> dict[str, Settings]:
    """Return the settings behind the widget's buttons, for ages that span this long."""
    weak = weak_priors(span)
    wide = weak | {
        "a0": Normal(1 - math.log(span), 3),
        "a1": LogNormal(math.log(10 / span), 1),
        "c": Normal(0, 8 / span),
        "b0": Normal(-1.5 - math.log(span), 3),
        "b1": LogNormal(math.log(3 / span), 1),
    }
    named = {"Weak": weak, "Published": published_priors(), "Wide": wide}
    return {label: settings_of(priors) for label, priors in named.items()}


def halfway(first: Settings, second: Settings) -> Settings:
    """Return normal priors with each mean and sd midway between those of two settings."""
    return {name: (first[name] + second[name]) / 2 for name in SETTINGS} | {"log_normal": False}


def settings_of(priors: Mapping[str, Prior]) -> Settings:
    """Return each prior's mean and sd. A log-normal's are those of the parameter itself."""
    settings: Settings = {"log_normal": isinstance(priors["a1"], LogNormal)}
    for name in SILER:
        mean, sd = priors[name]._numbers()
        if isinstance(priors[name], LogNormal):
            mean = math.exp(mean + sd**2 / 2)
            sd = mean * math.sqrt(math.expm1(sd**2))
        settings |= {f"{name}_mean": float(mean), f"{name}_sd": float(sd)}
    return settings


def priors_of(settings: Settings) -> dict[str, Prior]:
    """Return the prior of each Siler parameter: the inverse of `settings_of`."""
    priors: dict[str, Prior] = {}
    for name in SILER:
        mean, sd = settings[f"{name}_mean"], settings[f"{name}_sd"]
        if settings["log_normal"] and name in ("a1", "b1"):
            variance = math.log1p((sd / mean) ** 2)
            priors[name] = LogNormal(math.log(mean) - variance / 2, math.sqrt(variance))
        else:
            priors[name] = Normal(mean, sd)
    return priors
