"""One population's posterior: its records, its parameters and their priors, ready to sample."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.errors import ModelError
from deadorgone.model.columns import NAMES, NATAL, RANGES, SECONDARY, SEXES, empty_theta
from deadorgone.model.layout import lay_out
from deadorgone.model.lifespan import lifespan_measures
from deadorgone.model.likelihood import empty_curves, total_log_likelihood
from deadorgone.model.options import Model
from deadorgone.model.parameters import free_parameters, slots_of
from deadorgone.model.priors import ALTERNATIVES, split_label
from deadorgone.model.selection import select_records
from deadorgone.model.states import add_state_chances
from deadorgone.records import read_records


class Posterior:
    """The posterior of equation (7) for one population's standard records.

    `values` are always in the order of `parameters`, along the last axis.
    """

    def __init__(self, records: pd.DataFrame, model: Model) -> None:
        self.model = model
        self.records, self.left_out, self.notes = select_records(records, model)
        exposure = self.records["last_age"].to_numpy(dtype=float) - model.start_age
        if not (exposure > 0).any():
            where = f" of population {records['population'].iloc[0]!r}" if len(records) else ""
            raise ModelError(
                f"No record{where} lasts beyond the start age, {model.start_age:g}. Lower "
                "start_age, or check that it is in the same unit as the ages."
            )
        self.span = model.prior_span or float(np.quantile(exposure, 0.95)) or float(exposure.max())
        self.data, self.places = lay_out(self.records, model)
        self.parameters = free_parameters(model, self.data, self.span)
        self.slots = slots_of(self.parameters)
        self.sexes = tuple(dict.fromkeys(parameter.sex for parameter in self.parameters))

    def theta(self, values: Floats) -> Floats:
        """Return the kernels' table θ for one set of values, or for each of many."""
        theta = np.tile(empty_theta(), (*np.shape(values)[:-1], 1, 1))
        theta[..., self.slots["sex"], self.slots["column"]] = values
        for first in (NATAL, SECONDARY):
            shape, rate, _, delay = np.moveaxis(theta[..., first : first + 4], -1, 0)
            theta[..., first + 1] = np.where(np.isnan(delay), rate, shape / delay)
        return theta

    def values_from(self, named: Mapping[str, float]) -> Floats:
        """Put values named like ``c[male]``, or ``c`` for both sexes, in the parameters' order."""
        given: dict[tuple[str, str], float] = {}
        for label, value in sorted(dict(named).items(), key=lambda item: "[" in item[0]):
            if label.startswith("life_expectancy"):  # so that a row of Fit.draws() can be given
                continue
            name, sexes = split_label(label)
            if not RANGES[name][0] <= value <= RANGES[name][1]:
                lower, upper = RANGES[name]
                raise ModelError(f"{label} must be {lower:g} to {upper:g}, but got {value}.")
            given |= {(name, sex): float(value) for sex in sexes}
        for (name, sex), value in list(given.items()):
            shape = given.get((name.split("_")[0] + "_shape", sex))
            if name in ALTERNATIVES and shape is not None and value > 0:
                given.setdefault((ALTERNATIVES[name], sex), shape / value)
        if absent := [p.label for p in self.parameters if (p.name, p.sex) not in given]:
            raise ModelError(f"The model also needs a value for {', '.join(absent)}.")
        return np.array([given[p.name, p.sex] for p in self.parameters])

    def log_likelihoods(self, values: Floats) -> Floats:
        """Return each distinct record's log-likelihood, with a row for each set of values.

        Index the columns with `places` to get a column for each animal.
        """
        curves = empty_curves(self.data)
        thetas = self.theta(np.atleast_2d(values))
        table = np.empty((len(thetas), len(self.data.counts)))
        for row, theta in enumerate(thetas):
            total_log_likelihood(theta, self.data, curves)
            table[row] = curves.log_records
        return table

    def state_chances(self, values: Floats) -> tuple[Floats, Floats]:
        """Return each animal's P(dispersed) and P(female), averaged over the sets of values."""
        curves = empty_curves(self.data)
        thetas = self.theta(np.atleast_2d(values))
        sums = np.zeros((2, len(self.data.counts)))
        for theta in thetas:
            add_state_chances(theta, self.data, curves, sums[0], sums[1])
        p_dispersed, p_female = np.minimum(sums[:, self.places] / len(thetas), 1.0)
        # A known departure counts as one even where the model can only censor it.
        return np.where(self.records["fate"] == "dispersed", 1.0, p_dispersed), p_female

    def named(self, values: Floats) -> dict[tuple[str, str], Floats]:
        """Return values by (name, sex), adding the rate or mean delay that the others imply."""
        named = {(p.name, p.sex): values[..., i] for i, p in enumerate(self.parameters)}
        for (name, sex), value in list(named.items()):
            if name in ALTERNATIVES:
                named[ALTERNATIVES[name], sex] = named[name.split("_")[0] + "_shape", sex] / value
        return {(n, sex): named[n, sex] for sex in SEXES for n in NAMES if (n, sex) in named}

    def reported(self, values: Floats) -> dict[tuple[str, str], Floats]:
        """Return `named` values, with each sex's life expectancy at the start age."""
        named = self.named(values)
        reported: dict[tuple[str, str], Floats] = {}
        for sex in self.sexes:
            mortality = self.theta(values)[..., SEXES.index(sex), :5]
            years = lifespan_measures(mortality.reshape(-1, 5)).life_expectancy
            reported |= {key: value for key, value in named.items() if key[1] == sex}
            reported["life_expectancy", sex] = years.reshape(mortality.shape[:-1])
        return reported


def log_likelihood(
    records: pd.DataFrame, model: Model, parameters: Mapping[str, float]
) -> pd.DataFrame:
    """Evaluate the likelihood of each record at given parameter values.

    Parameters
    ----------
    records
        Anything that `read_records` takes.
    model
        The assumptions.
    parameters
        Values by label, such as ``{"a0[male]": -1.2, "recovery": 0.1, ...}``. A label with no
        sex serves both. Values that the model does not use are ignored.

    Returns
    -------
    DataFrame
        The records that the model fits, with `log_likelihood`, `p_dispersed` and `p_female`.
    """
    tables = []
    for _, population in read_records(records).groupby("population", sort=False):
        posterior = Posterior(population, model)
        values = posterior.values_from(parameters)
        p_dispersed, p_female = posterior.state_chances(values)
        tables.append(
            posterior.records.assign(
                log_likelihood=posterior.log_likelihoods(values)[0, posterior.places],
                p_dispersed=p_dispersed,
                p_female=p_female,
            )
        )
    return pd.concat(tables).sort_index()
