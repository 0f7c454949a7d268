"""The weak and the published priors, and a user's changes to them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import log

from deadorgone.errors import ModelError
from deadorgone.model.columns import NAMES, RANGES, SEXES
from deadorgone.model.distributions import (
    Beta,
    HalfNormal,
    LogNormal,
    Normal,
    Prior,
    Uniform,
    parse_prior,
)

# A gamma has two free parameters, so a prior goes on its rate or on its mean delay.
ALTERNATIVES = {"dispersal_rate": "dispersal_delay", "secondary_rate": "secondary_delay"}
ALTERNATIVES |= {delay: rate for rate, delay in ALTERNATIVES.items()}

_CHANCES: dict[str, Prior] = {
    "stay": Uniform(0, 1),
    "secondary_stay": Uniform(0, 1),
    "recovery": Uniform(0, 1),
    "tracked": Uniform(0, 1),
    "flag_if_left": Beta(8, 2),
    "flag_if_died": Beta(2, 8),
}


def weak_priors(span: float) -> dict[str, Prior]:
    """Return priors scaled to a time span T, so that the unit of age does not matter."""
    shape, delay = LogNormal(log(5), 0.6), LogNormal(log(span / 5), 0.6)
    return {
        "a0": Normal(1 - log(span), 1.5),
        "a1": LogNormal(log(10 / span), 0.75),
        "c": HalfNormal(2 / span),
        "b0": Normal(-1.5 - log(span), 1.5),
        "b1": LogNormal(log(3 / span), 0.5),
        "dispersal_shape": shape,
        "dispersal_delay": delay,
        "secondary_shape": shape,
        "secondary_delay": delay,
        **_CHANCES,
    }


def published_priors() -> dict[str, Prior]:
    """Return the priors of Barthold et al. (2016), which are for ages in years."""
    shape, rate = Normal(8, 2), Normal(2, 1)
    return {
        "a0": Normal(-3, 0.5),
        "a1": Normal(0.2, 0.25),
        "c": Normal(0, 0.25),
        "b0": Normal(-4, 0.5),
        "b1": Normal(0.01, 0.25),
        "dispersal_shape": shape,
        "dispersal_rate": rate,
        "secondary_shape": shape,
        "secondary_rate": rate,
        **_CHANCES,
    }


def split_label(label: str) -> tuple[str, tuple[str, ...]]:
    """Split ``c[male]`` into its name and its sex. A bare ``c`` stands for both sexes."""
    match = re.fullmatch(r"(\w+)(?:\[(female|male)\])?", str(label).replace(" ", ""))
    if match and match[1] in NAMES:
        return match[1], (match[2],) if match[2] else SEXES
    close = difflib.get_close_matches(str(label).partition("[")[0], NAMES, n=1)
    hint = f" Did you mean '{close[0]}' or '{close[0]}[male]'?" if close else ""
    raise ModelError(
        f"{label!r} is not a parameter.{hint} The names are {', '.join(NAMES)}; "
        "add [female] or [male] for one sex."
    )


def allowed_range(name: str, prior: Prior) -> tuple[float, float]:
    """Return the values that both the parameter and its prior allow."""
    return max(RANGES[name][0], prior._range()[0]), min(RANGES[name][1], prior._range()[1])


@dataclass(frozen=True, init=False)
class Priors:
    """A set of priors, with some of them replaced.

    Parameters
    ----------
    base
        ``"weak"`` or ``"published"``.
    changes : dict, optional
        A prior for each parameter to change, such as ``{"c[male]": HalfNormal(0.1)}``. A name
        with no sex changes both sexes. A prior on a rate replaces that on its mean delay, and
        the other way round.
    """

    base: str
    changes: tuple[tuple[str, Prior], ...]

    def __init__(self, base: str = "weak", changes: Mapping[str, Prior | str] | None = None):
        if base not in ("weak", "published"):
            raise ModelError(
                f"priors={base!r} is not known. Use 'weak', 'published' or a dictionary such "
                "as {'c[male]': HalfNormal(0.1)}."
            )
        checked = dict(_checked(label, prior) for label, prior in dict(changes or {}).items())
        for label in checked:
            name, bracket, sex = label.partition("[")
            if (other := ALTERNATIVES.get(name, "") + bracket + sex) in checked:
                raise ModelError(f"{label} and {other} determine each other: keep one prior.")
        object.__setattr__(self, "base", base)
        object.__setattr__(self, "changes", tuple(sorted(checked.items())))

    def for_sex(self, sex: str, span: float) -> dict[str, Prior]:
        """Return the prior of each parameter of one sex, given the weak priors' time span."""
        priors = weak_priors(span) if self.base == "weak" else published_priors()
        # Sorting puts "c" before "c[male]", so the more specific change wins.
        for label, prior in sorted(self.changes, key=lambda change: "[" in change[0]):
            name, sexes = split_label(label)
            if sex in sexes:
                priors.pop(ALTERNATIVES.get(name, ""), None)
                priors[name] = prior
        return priors


def _checked(label: str, given: Prior | str) -> tuple[str, Prior]:
    name, _ = split_label(label)
    prior = parse_prior(given) if isinstance(given, str) else given
    if not isinstance(prior, Prior):
        raise ModelError(f"The prior for {label} is {given!r}. Give one such as Normal(0, 1).")
    lower, upper = allowed_range(name, prior)
    family, numbers = prior._scipy()
    if not family.cdf(upper, *numbers) - family.cdf(lower, *numbers) > 1e-9:
        raise ModelError(
            f"{label} lies between {RANGES[name][0]:g} and {RANGES[name][1]:g}, where {prior} "
            "has no weight. Move the prior into that range."
        )
    return label.replace(" ", ""), prior
