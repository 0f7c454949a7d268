"""`Fit`: a fitted model and its tables."""

from __future__ import annotations

import os
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone._jit import Floats
from deadorgone.errors import InputError
from deadorgone.model.populations import in_given_order
from deadorgone.model.posterior import At
from deadorgone.results import contrasts, life_tables, summaries
from deadorgone.results.checks import check_table, headline_table
from deadorgone.results.contents import Contents
from deadorgone.results.covariate_cautions import check_at
from deadorgone.results.overview import overview
from deadorgone.results.run import Run


class Fit:
    """The result of `fit` or `load`. Ages are since birth, in the unit of the records.

    Attributes
    ----------
    model : Model
        The assumptions.
    records : DataFrame
        All the records that were given, fitted or not.
    populations : tuple of str
        Their names: ``("all",)`` if the records name none.
    seed : int
        The seed, which was drawn at random if none was given.
    sampler : str
        ``"default"`` or ``"gibbs"``.
    converged : bool
        Whether every parameter reached the target ESS and an R-hat of at most 1.01.
    notes : tuple of str
        What was assumed, left out or recoded.
    warnings : tuple of str
        What may mislead, in the records or in the draws, each with its remedy.
    """

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.model, self.records = contents.model, contents.records
        self.seed, self.sampler = contents.settings.seed, contents.settings.sampler
        self.notes, self.warnings = contents.notes, contents.warnings
        self.populations = tuple(contents.runs)
        self.converged = bool(self.diagnostics()["converged"].all())

    def checks(self, refit: bool = False) -> pd.DataFrame:
        """Test the records against the model, and the draws for convergence.

        Each `check`, `population` and `sex` has whether it `passed`, the `finding`, and a
        `remedy` if it did not. `refit` adds `immigrants_leave`, which fits the records again.
        """
        return check_table(self.contents, refit=refit)

    def headline(self, *, level: float = 0.95) -> pd.DataFrame:
        """Return the one figure that the records support for each `population` and `sex`.

        The `measure` is `life_expectancy` at the start age, unless the check `ages_watched`
        fails. Then it is `years_lived`: the mean time lived before `age_to` by an animal alive
        at `age_from`. Each has a `mean`, `sd`, `lower`, `upper`, a `label` in words, and
        the animals that it `describes`.
        """
        return headline_table(self.contents, _checked_level(level))

    def summary(self, *, level: float = 0.95) -> pd.DataFrame:
        """Summarise each parameter, and life expectancy at the start age.

        The columns are `population`, `sex`, `parameter`, `mean`, `sd`, the credible interval
        `lower` to `upper`, the bulk effective sample size `ess`, and `r_hat`.
        """
        return self._stacked(lambda run: summaries.parameter_table(run, _checked_level(level)))

    def curves(
        self,
        ages: ArrayLike | None = None,
        *,
        level: float = 0.95,
        at: At = None,
    ) -> pd.DataFrame:
        """Return the fitted curves, with a row for each `population`, `sex` and `age`.

        Each curve has its posterior mean, and a credible band in columns that end in `_lower`
        and `_upper`:

        - `hazard`, `survival` from the start age, and `death_density`, their product;
        - `yearly_survival`, the chance of living one more unit of age;
        - `still_home` and `leaving_density`, Q and q for a native that does not die first;
        - `secondary_density`, q for an immigrant.

        Without `ages`, they run until 95% of that sex are dead. They describe an animal with the
        covariates in `at`, such as ``{"habitat": "wood"}``, and the reference values of the rest.
        With pooled sexes, the curves of leaving are the mean of the sexes that leave.
        """
        chosen = None if ages is None else self._checked_ages(ages)
        self._check_at(at)
        return self._stacked(
            lambda run: summaries.curve_table(run, chosen, _checked_level(level), at)
        )

    def lifespan(
        self,
        age: ArrayLike | None = None,
        *,
        level: float = 0.95,
        at: At = None,
    ) -> pd.DataFrame:
        """Summarise the life left at one or more ages: by default, at the start age.

        Each `measure` (`life_expectancy`, `lifespan_equality` and `gini`) has a `mean`, `sd`,
        `lower` and `upper` for each `population`, `sex` and `age`. `at` is as in `curves`.
        """
        ages = self._checked_ages(self.model.start_age if age is None else age)
        self._check_at(at)
        return self._stacked(
            lambda run: summaries.lifespan_table(run, ages, _checked_level(level), at)
        )

    def life_table(
        self, ages: ArrayLike | None = None, *, level: float = 0.95, at: At = None
    ) -> pd.DataFrame:
        """Return the fitted life table, with a row for each `population`, `sex` and `age`.

        `l` is the share alive of those at the start age, `q` the chance of dying by `age_to`,
        `p` that of living to it, and `e` the life expectancy. Each has a `_lower` and an
        `_upper`. `at_risk` counts the animals under watch at that age, whatever their covariates.
        Without `ages`, rows are at round ages until 95% are dead. `at` is as in `curves`.
        """
        chosen = None if ages is None else self._checked_ages(ages)
        self._check_at(at)
        return self._stacked(
            lambda run: life_tables.life_table(run, chosen, _checked_level(level), at)
        )

    def ageing_rate(self, ages: ArrayLike | None = None, *, level: float = 0.95) -> pd.DataFrame:
        """Summarise d ln μ/dx for each `population`, `sex` and `age`, with `p_positive`.

        At 0.1 the risk of death grows by about a tenth in a unit of age. Covariates do not change
        it. Without `ages`, it is given at three that were watched.
        """
        chosen = None if ages is None else self._checked_ages(ages)
        return contrasts.ageing_table(self.contents, chosen, _checked_level(level))

    def contrasts(
        self, ages: ArrayLike | None = None, *, level: float = 0.95, at: At = None
    ) -> pd.DataFrame:
        """Compare the sexes within each `population`, and the populations within each `sex`.

        Each row is `first` less `second`, with a `mean`, `sd`, `lower`, `upper`, and the
        probability `p_positive`. The `measure` is `life_expectancy` at the start age, or the
        `log_hazard` at each `age`: by default, three that were watched. `watched` says whether
        both groups were watched at the ages that the row rests on. Where they were not for life
        expectancy, `years_lived` between `age` and `age_to` is given too.

        Both groups have the covariates in the column `at`. Those not given in the argument `at`
        are the reference values or, between populations, their mean and a level that both have.
        """
        chosen = None if ages is None else self._checked_ages(ages)
        self._check_at(at)
        return contrasts.contrast_table(self.contents, chosen, _checked_level(level), at)

    def fate_counts(self, *, level: float = 0.95) -> pd.DataFrame:
        """Estimate how many of each `population`'s `missing` animals met each `fate`.

        That is `dispersed` or `died`, or in a capture study `present` but unseen. The interval,
        `lower` to `upper`, allows for the parameters and for each animal's own luck.
        """
        return self._stacked(lambda run: summaries.fate_counts(run, _checked_level(level)))

    def fates(self, *, level: float = 0.95) -> pd.DataFrame:
        """Return the fitted animals, in the order and with the index that they were given in.

        `p_dispersed` is the posterior chance that the animal left, and `p_female` that it is
        female. A capture history also has `p_died`, and `p_present` for being still there at the
        last survey. Uncertain ages get an `estimated_first_age`, with a `_lower` and an `_upper`.
        An animal with several spells has the row of its last, and the first age of its first.
        """
        runs = self.contents.runs.values()
        tables = [summaries.fate_table(run, _checked_level(level)) for run in runs]
        return in_given_order(tables, self.records)

    def left_out(self) -> pd.DataFrame:
        """Return the records that were not fitted, with the reason in `left_out_because`."""
        tables = [run.posterior.left_out for run in self.contents.runs.values()]
        return in_given_order(tables, self.records)

    def draws(self, population: str | None = None) -> pd.DataFrame:
        """Return one population's draws, by `chain` and `draw`, in columns such as `c[male]`."""
        run = self.contents.run(population)
        index = pd.MultiIndex.from_product(
            [range(size) for size in run.values.shape[:2]], names=["chain", "draw"]
        )
        columns = {f"{name}[{sex}]": draws.ravel() for (name, sex), draws in run.reported.items()}
        return pd.DataFrame(columns, index=index)

    def diagnostics(self) -> pd.DataFrame:
        """Return each population's lowest `ess`, highest `r_hat`, and whether it `converged`.

        `draws` were kept of each chain's `steps`, which include its warm-up.
        """
        rows = [
            {
                "population": name,
                "chains": run.values.shape[0],
                "draws": run.values.shape[1],
                "steps": run.steps,
                "ess": run.diagnosis.ess.min(),
                "r_hat": run.diagnosis.r_hat.max(),
                "converged": run.diagnosis.meets(self.contents.settings.target_ess),
            }
            for name, run in self.contents.runs.items()
        ]
        return pd.DataFrame(rows)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the whole fit to a NetCDF file, which `load` and ArviZ open."""
        from deadorgone.results import storage

        storage.write(self.contents, path, overwrite=overwrite)

    def to_arviz(self) -> Any:
        """Return the draws with each animal's log-likelihood, for ``arviz.loo(fit.to_arviz())``."""
        from deadorgone.results.arviz_tree import arviz_tree

        return arviz_tree(self.contents)

    def __repr__(self) -> str:
        return overview(self.contents)

    def _stacked(self, table_of: Callable[[Run], pd.DataFrame]) -> pd.DataFrame:
        tables = {name: table_of(run) for name, run in self.contents.runs.items()}
        return pd.concat(tables, names=["population"]).reset_index(level=0).reset_index(drop=True)

    def _check_at(self, at: At) -> None:
        for run in self.contents.runs.values():
            check_at(run.posterior, at)

    def _checked_ages(self, ages: ArrayLike) -> Floats:
        try:
            numbers = np.asarray(ages, dtype=float).ravel()
        except (TypeError, ValueError):
            numbers = np.empty(0)
        if not numbers.size:
            raise InputError(f"Give an age or a list of ages, not {ages!r}.")
        if (wrong := numbers[~np.isfinite(numbers) | (numbers < self.model.start_age)]).size:
            raise InputError(
                f"The fit says nothing of age {wrong[0]:g}. Give ages since birth, from the "
                f"start age, {self.model.start_age:g}, upwards."
            )
        return numbers


def load(path: str | os.PathLike[str]) -> Fit:
    """Open a fit written by `Fit.save`, by this version of the package or an earlier one.

    Raises
    ------
    FitFileError
        If the file is absent, damaged, not a fit, or from a newer version.
    """
    from deadorgone.results import storage

    return Fit(storage.read(path))


def _checked_level(level: float) -> float:
    if not isinstance(level, Real) or not 0 < level < 1:
        raise InputError(f"level must be between 0 and 1, such as 0.95, but got {level!r}.")
    return level
