"""The parameters that a model estimates from one population's records, each with its prior."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deadorgone._jit import Floats
from deadorgone.model import likelihood
from deadorgone.model.columns import NAMES, SEXES
from deadorgone.model.distributions import Prior
from deadorgone.model.likelihood import Data
from deadorgone.model.options import HAZARD_PARAMETERS, Model
from deadorgone.model.priors import allowed_range

# A Parameter as the kernels read it.
SLOT = np.dtype(
    [(name, np.int64) for name in ("sex", "column", "family")]
    + [(name, np.float64) for name in ("first", "second", "lower", "upper")]
)


@dataclass(frozen=True)
class Parameter:
    """One estimated parameter of one sex."""

    name: str
    sex: str
    prior: Prior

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
        family, numbers = self.prior._scipy()
        below, above = family.cdf(self.limits, *numbers)
        values = np.asarray(values, dtype=float)
        inside = (values >= self.limits[0]) & (values <= self.limits[1])
        return np.where(inside, family.pdf(values, *numbers) / (above - below), 0.0)

    def prior_quantile(self, shares: ArrayLike) -> Floats:
        """Return quantiles of the prior, cut to `limits`. Uniform shares give prior draws."""
        family, numbers = self.prior._scipy()
        below, above = family.cdf(self.limits, *numbers)
        return family.ppf(below + np.asarray(shares) * (above - below), *numbers)


def free_parameters(model: Model, data: Data, span: float) -> tuple[Parameter, ...]:
    """List what the model estimates. A part that no record touches is left out."""
    parameters = []
    for row, sex in enumerate(SEXES):
        reports = data.terms["report"][data.terms["sex"] == row]
        if not len(reports):
            continue
        names = set(HAZARD_PARAMETERS[model.hazard])
        if sex in model.dispersers:
            names |= {"dispersal_shape", "dispersal_rate", "dispersal_delay"}
            names |= {"stay"} if model.stayers else set()
        if data.delay_starts[2 * row + 2] > data.delay_starts[2 * row + 1]:
            names |= {"secondary_shape", "secondary_rate", "secondary_delay"}
            names |= {"secondary_stay"} if model.stayers and model.secondary == "all" else set()
        if model.recovery and model.min_dispersal_age is not None:
            names.add("recovery")
            if sex in model.dispersers and likelihood.DISPERSED in reports:
                names.add("tracked")
        if (reports > likelihood.MISSING).any():
            names |= {"flag_if_left", "flag_if_died"}
        priors = model.prior_set.for_sex(sex, span)
        parameters += [
            Parameter(name, sex, priors[name]) for name in NAMES if name in names & set(priors)
        ]
    return tuple(parameters)


def slots_of(parameters: tuple[Parameter, ...]) -> Any:
    """Return the parameters as an array of `SLOT`."""
    rows = [
        (SEXES.index(p.sex), NAMES.index(p.name), p.prior._family, *p.prior._numbers(), *p.limits)
        for p in parameters
    ]
    return np.array(rows, dtype=SLOT)
