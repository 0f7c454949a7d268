"""The weak and the published priors, and a user's changes to them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from deadorgone.errors import ModelError
from deadorgone.model.catalogue import ALTERNATIVES, DEFINITIONS, limits_of, split_label
from deadorgone.model.distributions import Prior, parse_prior


def weak_priors(span: float) -> dict[str, Prior]:
    """Return priors scaled to a time span T, so that the unit of age does not matter."""
    return {d.name: d.weak(span) for d in DEFINITIONS.values() if d.weak}


def published_priors() -> dict[str, Prior]:
    """Return the priors of Barthold et al. (2016), which are for ages in years."""
    return {name: d.published for name, d in DEFINITIONS.items() if d.published}


def allowed_range(name: str, prior: Prior) -> tuple[float, float]:
    """Return the values that both the parameter and its prior allow."""
    (lowest, highest), (lower, upper) = limits_of(name), prior.support
    return max(lowest, lower), min(highest, upper)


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
        for label, prior in sorted(self.changes, key=lambda change: change[0].endswith("male]")):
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
    family, numbers = prior.in_scipy
    if not family.cdf(upper, *numbers) - family.cdf(lower, *numbers) > 1e-9:
        raise ModelError(
            f"{label} lies between {limits_of(name)[0]:g} and {limits_of(name)[1]:g}, where "
            f"{prior} has no weight. Move the prior into that range."
        )
    return name + "".join(label.rpartition(name)[2].split()), prior
