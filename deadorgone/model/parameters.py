"""The parameters that a model estimates from one population's records, each with its prior."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone._jit import Floats
from deadorgone.errors import ModelError
from deadorgone.model import reporting
from deadorgone.model.catalogue import ALTERNATIVES, split_label
from deadorgone.model.definitions import BOTH, SEXES, Definition
from deadorgone.model.detection import detection
from deadorgone.model.distributions import Prior
from deadorgone.model.effects import Effects
from deadorgone.model.fates import Mask, past_alpha, reports_of, ways_of
from deadorgone.model.histories import Histories
from deadorgone.model.leaving import NATAL, SECONDARY, WAYS
from deadorgone.model.options import Model
from deadorgone.model.priors import allowed_range

# A Parameter's prior as the kernels read it.
SLOT = np.dtype(
    [("family", np.int64)] + [(name, np.float64) for name in ("first", "second", "lower", "upper")]
)


@dataclass(frozen=True)
class Parameter:
    """One estimated parameter of one sex, or of both."""

    name: str
    sex: str
    prior: Prior
    meaning: str = field(default="", compare=False)
    slope: str = field(default="", compare=False)  # these three as in its `Definition`
    unit: float = field(default=1.0, compare=False)
    linear: bool = field(default=False, compare=False)

    @property
    def label(self) -> str:
        """The name with its sex, such as ``c[male]``."""
        return f"{self.name}[{self.sex}]"

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest value that it can take."""
        return allowed_range(self.name, self.prior)

    def prior_density(self, values: ArrayLike) -> Floats:
        """Return the density of the prior, cut to `limits`."""
        family, numbers = self.prior.in_scipy
        below, above = family.cdf(self.limits, *numbers)
        values = np.asarray(values, dtype=float)
        inside = (values >= self.limits[0]) & (values <= self.limits[1])
        return np.where(inside, family.pdf(values, *numbers) / (above - below), 0.0)

    def prior_quantile(self, shares: ArrayLike) -> Floats:
        """Return quantiles of the prior, cut to `limits`. Uniform shares give prior draws."""
        family, numbers = self.prior.in_scipy
        below, above = family.cdf(self.limits, *numbers)
        return family.ppf(below + np.asarray(shares) * (above - below), *numbers)


def sexes_to_try(animals: pd.DataFrame, model: Model) -> dict[str, Mask]:
    """Mark the animals that may be of each sex. If nothing tells the sexes apart, there is one."""
    unknown = (animals["sex"] == "unknown").to_numpy()
    if model.pool_sexes and unknown.all() and len(model.dispersers) != 1:
        return {BOTH: unknown}
    masks = {sex: unknown | (animals["sex"] == sex).to_numpy() for sex in SEXES}
    return {sex: mask for sex, mask in masks.items() if mask.any()}


def free_parameters(
    model: Model, animals: pd.DataFrame, histories: Histories | None, effects: Effects, span: float
) -> tuple[Parameter, ...]:
    """List what the model estimates, by sex. A part that no record touches is left out."""
    wanted: dict[tuple[str, str], Definition] = {}
    reports = reports_of(animals, model, at_all_ages=histories is not None)
    recovery, tracked, *flags = reporting.DEFINITIONS
    for sex, own in sexes_to_try(animals, model).items():
        pooled = BOTH if model.pool_sexes else sex
        hazard = model.mortality
        parts = [(pooled, d) for d in hazard.definitions if d.name in hazard.names]
        leaves = sex in model.dispersers or (sex == BOTH and bool(model.dispersers))
        if leaves:
            parts += [(sex, d) for d in WAYS[NATAL] if model.stayers or d.name != "stay"]
        again = own & (ways_of(animals, sex, model) == SECONDARY)
        if (again if histories else again & past_alpha(animals, model)).any():
            stays = model.stayers and model.secondary == "all"
            parts += [(sex, d) for d in WAYS[SECONDARY] if stays or d.name != "secondary_stay"]
        if model.recovery:
            if reporting.DEAD in reports if histories else model.min_dispersal_age is not None:
                parts.append((pooled, recovery))
            if leaves and reporting.DISPERSED in reports[own]:
                parts.append((sex, tracked))
        if (reports[own] > reporting.MISSING).any():
            parts += [(sex, d) for d in flags]
        if histories:
            parts += [(pooled, d) for d in detections(model, histories) if d]
        shared = BOTH if model.shared_effects else pooled
        parts += [(shared, d) for d in effects.definitions("mortality")]
        parts += [(sex, d) for d in effects.definitions("leaving") if leaves]
        wanted |= {(d.name, owner): d for owner, d in parts}

    _refuse_idle_priors(model, list(wanted))
    parameters = []
    for sex in (BOTH, *SEXES) if model.pool_sexes else (*SEXES, BOTH):
        priors = model.prior_set.for_sex(sex, span)
        changed = {
            split_label(k)[0] for k, _ in model.prior_set.changes if sex in split_label(k)[1]
        }
        for (name, owner), d in wanted.items():
            prior = priors.get(name)
            if name.startswith("detection:") and name not in changed:
                prior = priors["detection"]
            elif prior is None and name not in ALTERNATIVES and d.weak:
                prior = d.weak(span)
            if owner == sex and prior:
                parameters.append(Parameter(name, sex, prior, d.meaning, d.slope, d.unit, d.linear))
    return tuple(parameters)


def detections(model: Model, histories: Histories) -> list[Definition | None]:
    """Define each survey's chance of detection. None stands for a chance that is 0 or unused."""
    used = histories.held & (np.arange(len(histories.times)) > histories.entry.min())
    if (histories.earliest < histories.latest).any():
        used = histories.held
    names = [f"detection:{time:.10g}" for time in histories.times]
    return [
        (detection(name) if model.detection_by_survey else detection()) if is_used else None
        for name, is_used in zip(names, used, strict=True)
    ]


def slots_of(parameters: tuple[Parameter, ...]) -> Any:
    """Return the parameters as an array of `SLOT`."""
    return np.array([(p.prior.family, *p.prior.numbers, *p.limits) for p in parameters], dtype=SLOT)


def _refuse_idle_priors(model: Model, wanted: list[tuple[str, str]]) -> None:
    """A prior that names an effect wrongly, or one sex of a shared parameter, would do nothing."""
    for label, _ in model.prior_set.changes:
        name, sexes = split_label(label)
        if (name, BOTH) in wanted and BOTH not in sexes:
            raise ModelError(f"The sexes share {name}, so {label} has no prior. Name it {name!r}.")
        if name.startswith(("mortality:", "leaving:")) and name not in dict(wanted):
            known = ", ".join(own for own in dict(wanted) if ":" in own) or "none"
            raise ModelError(f"There is a prior for {label}, but the effects are: {known}.")
