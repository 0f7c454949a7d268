"""One population's posterior: its records, its parameters and their priors, ready to sample."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, Ints
from deadorgone.errors import ModelError
from deadorgone.model import unknowns
from deadorgone.model.catalogue import ALTERNATIVES, limits_of, split_label
from deadorgone.model.definitions import BOTH
from deadorgone.model.effects import Effects
from deadorgone.model.fates import age_errors, alpha_of, gone_by
from deadorgone.model.field_options import refuse_with_papers
from deadorgone.model.histories import Histories, select_histories
from deadorgone.model.leaving import NATAL, SECONDARY, WAYS, Departure
from deadorgone.model.likelihood import Likelihood
from deadorgone.model.mortality import Mortality
from deadorgone.model.options import Model
from deadorgone.model.parameters import free_parameters, sexes_to_try
from deadorgone.model.quadrature import FINENESS
from deadorgone.model.selection import select_records
from deadorgone.records.captures import is_captures

At = Mapping[str, Any] | None


class Posterior:
    """The posterior of equation (7) for one population's standard records or capture histories.

    `values` are always in the order of `parameters`, along the last axis. `records` are the
    fitted rows, and `animals` the same with each animal's spells as one row. `sexes` are those
    with a hazard of their own. `nodes` is the fineness of any quadrature.
    """

    def __init__(
        self,
        records: pd.DataFrame,
        model: Model,
        *,
        nodes: int = FINENESS[0],
        instant_deaths: bool = False,
    ) -> None:
        self.model, self.nodes, self.instant_deaths = model, nodes, instant_deaths
        self.histories: Histories | None = None
        if is_captures(records):
            selection, self.histories = select_histories(records, model)
        elif model.detection_by_survey or model.marked_at_birth:
            raise ModelError(
                "detection_by_survey and marked_at_birth are for capture histories, and these "
                "records have no surveys. Turn them off, or read the file with read_captures."
            )
        else:
            selection = select_records(records, model, instant_deaths=instant_deaths)
        self.records, self.left_out, self.animals, self.stretches, notes, self.cautions = selection
        exposure = gone_by(self.animals, model) - model.start_age
        if not (exposure > 0).any():
            where = f" of population {records['population'].iloc[0]!r}" if len(records) else ""
            raise ModelError(
                f"No record{where} lasts beyond the start age, {model.start_age:g}. Lower "
                "start_age, or check that it is in the same unit as the ages. " + " ".join(notes)
            )
        self.uncertain_ages = np.less(*age_errors(self.animals))
        refuse_with_papers(model, self.field_records)
        self.watched_span = float(np.quantile(exposure, 0.95)) or float(exposure.max())
        self.span = model.prior_span or self.watched_span
        columns = {"mortality": model.mortality_covariates, "leaving": model.leaving_covariates}
        self.effects = Effects(self.records, columns, model.covariate_reference)
        self.notes = notes + self.effects.notes
        self.parameters = free_parameters(
            model, self.animals, self.histories, self.effects, self.span
        )
        self.sexes = (BOTH,) if model.pool_sexes else tuple(sexes_to_try(self.animals, model))

    @property
    def field_records(self) -> list[str]:
        """Name the kinds of record here that the papers' model does not take."""
        if self.histories:
            return ["capture histories"]
        last = self.animals["last_age"].to_numpy(dtype=float)
        kinds = {
            "exit windows (gone_by_age)": not np.allclose(
                gone_by(self.animals, self.model), last, 1e-9, 0
            ),
            "uncertain ages (birth bounds)": self.uncertain_ages.any(),
            "spells": "spell" in self.records,
        }
        return [kind for kind, present in kinds.items() if present]

    @cached_property
    def likelihood(self) -> Likelihood:
        """The records laid out for the kernels."""
        return Likelihood(self, self.nodes)

    def refine(self, finer: Likelihood) -> None:
        """Use a finer quadrature from now on."""
        self.nodes, self.__dict__["likelihood"] = finer.nodes, finer

    def __getstate__(self) -> dict[str, Any]:
        # The likelihood holds addresses, which mean nothing in another process.
        return {name: value for name, value in vars(self).items() if name != "likelihood"}

    @property
    def places(self) -> Ints:
        """Each animal's place among the distinct records."""
        return self.likelihood.places

    @property
    def counts(self) -> Floats:
        """How many animals share each distinct record."""
        return self.likelihood.counts

    def log_likelihoods(self, values: Floats) -> Floats:
        """Return each distinct record's log-likelihood, with a row for each set of values.

        Index the columns with `places` to get a column for each animal.
        """
        return self.likelihood.at(values, self.likelihood.records)

    def draw_unknowns(self, values: Floats, rng: np.random.Generator) -> unknowns.Completed:
        """Draw each animal's sex, age and end, given one set of values."""
        return unknowns.draw_unknowns(self.likelihood, values, rng)

    def mortality(self, values: Floats, sex: str, at: At = None) -> Mortality:
        """Return a sex's hazard under each set of values, for an animal with these covariates."""
        own = self._of_sex(values, sex)
        return Mortality.of(self.model.mortality, own, self._multiplier("mortality", own, at))

    def leaving(
        self, values: Floats, sex: str, immigrant: bool = False, at: At = None
    ) -> Departure:
        """Return how a native or an immigrant of this sex leaves, if the model lets it."""
        own, ones = self._of_sex(values, sex), np.ones(len(np.atleast_2d(values)))
        shape, rate, stay, _ = (d.name for d in WAYS[SECONDARY if immigrant else NATAL])
        if shape not in own:
            return Departure(np.inf, np.ones((len(ones), 3)), ones)
        draws = np.column_stack([own[shape], own[rate], own.get(stay, 0 * ones)])
        multiplier = ones if immigrant else ones * self._multiplier("leaving", own, at)
        return Departure(alpha_of(self.model), draws, multiplier)

    def values_from(self, named: Mapping[str, float]) -> Floats:
        """Put values named like ``c[male]``, or ``c`` for both sexes, in the parameters' order."""
        given: dict[tuple[str, str], float] = {}
        for label, value in sorted(dict(named).items(), key=lambda item: item[0].endswith("male]")):
            if label.startswith("life_expectancy"):  # so that a row of Fit.draws() can be given
                continue
            name, sexes = split_label(label)
            lower, upper = limits_of(name)
            if not lower <= value <= upper:
                raise ModelError(f"{label} must be {lower:g} to {upper:g}, but got {value}.")
            given |= {(name, sex): float(value) for sex in sexes}
        for (name, sex), value in list(given.items()):
            shape = given.get((name.split("_")[0] + "_shape", sex))
            if name in ALTERNATIVES and shape is not None and value > 0:
                given.setdefault((ALTERNATIVES[name], sex), shape / value)
        if absent := [p.label for p in self.parameters if (p.name, p.sex) not in given]:
            raise ModelError(f"The model also needs a value for {', '.join(absent)}.")
        return np.array([given[p.name, p.sex] for p in self.parameters])

    def named(self, values: Floats) -> dict[tuple[str, str], Floats]:
        """Return values by (name, sex), adding the rate or mean delay that the others imply."""
        given = {(p.name, p.sex): values[..., i] for i, p in enumerate(self.parameters)}
        ways, named = {own[0].name: own for own in WAYS.values()}, {}
        for (name, sex), value in given.items():
            named[name, sex] = value
            for other in (d.name for d in ways.get(name, ())):
                if (other, sex) in given:
                    named[other, sex] = given[other, sex]
                elif other in ALTERNATIVES:
                    named[other, sex] = value / given[ALTERNATIVES[other], sex]
        return named

    def reported(self, values: Floats) -> dict[tuple[str, str], Floats]:
        """Return `named` values, with each sex's life expectancy at the start age."""
        named, rows = self.named(values), values.reshape(-1, values.shape[-1])
        reported: dict[tuple[str, str], Floats] = {}
        for sex in dict.fromkeys(sex for _, sex in named):
            reported |= {key: value for key, value in named.items() if key[1] == sex}
            if sex in self.sexes:
                years = self.mortality(rows, sex).lifespan().life_expectancy
                reported["life_expectancy", sex] = years.reshape(values.shape[:-1])
        return reported

    def _of_sex(self, values: Floats, sex: str) -> dict[str, Floats]:
        named = self.named(np.atleast_2d(values))
        return {name: draws for (name, owner), draws in named.items() if owner in (sex, BOTH)}

    def _multiplier(self, kind: str, own: dict[str, Floats], at: At) -> Any:
        rows = self.effects.z(kind, self.effects.at(at))
        names = [definition.name for definition in self.effects.definitions(kind)]
        return np.exp(sum(own[name] * z for name, z in zip(names, rows, strict=True)))
