"""The fits behind the priors widget: made on the spot, or read from those that ship with it."""

from __future__ import annotations

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import deadorgone as dg
from deadorgone.errors import ConvergenceWarning, DataWarning, InputError
from deadorgone.model.posterior import Posterior
from deadorgone.widgets.pooled_draws import Sample
from deadorgone.widgets.prior_settings import (
    LEAVING,
    SILER,
    Groups,
    halfway,
    presets,
    priors_of,
    settings_of,
)
from deadorgone.widgets.prior_subject import Subject

SMALL_STUDY = 150
DRAWS_A_FIT = 700
STORED = Path(__file__).with_name("simulated_draws.npz")


class PriorFits:
    """A subject's records, a small study drawn from them, and the groups of priors that can move.

    A plan, such as ``{"male": "Published"}``, names the preset of each group that leaves its start.
    """

    def __init__(self, subject: Subject, seed: int) -> None:
        whole = Posterior(subject.records, subject.model)
        self.sex, self.seed, self.span = subject.sex, seed, whole.span
        # Both studies share one time span, so that a preset means the same for each.
        self.model = replace(whole.model, prior_span=whole.span)
        animals = whole.records["id"].drop_duplicates()
        self.records = {len(animals): subject.records}
        if len(animals) > SMALL_STUDY:
            chosen = subject.records["id"].isin(animals.sample(SMALL_STUDY, random_state=seed))
            self.records = {SMALL_STUDY: subject.records[chosen]} | self.records

        smallest = Posterior(self.records[min(self.records)], self.model)
        labels = {parameter.label for parameter in smallest.parameters}
        if f"a0[{self.sex}]" not in labels:
            raise InputError(f"The model fits no Siler hazard to {self.sex}s alone in this study.")
        sexes = sorted(("female", "male"), key=lambda sex: sex != self.sex)
        self.sex_of = {sex: sex for sex in sexes if f"a0[{sex}]" in labels}
        if leavers := [sex for sex in sexes if f"dispersal_shape[{sex}]" in labels]:
            self.sex_of["leaving"] = leavers[0]

        self.presets: dict[str, Groups] = {}
        self.start: Groups = {}
        for group, sex in self.sex_of.items():
            buttons = presets(self.span, group, stayers=self.model.stayers)
            priors = self.model.prior_set.for_sex(sex, self.span)
            own = settings_of(priors, group, stayers=self.model.stayers)
            if own or group == self.sex:
                self.presets[group] = buttons
                self.start[group] = buttons["Weak"] | ({} if group == self.sex else own)

    def priors(self, groups: Groups) -> dg.Priors:
        """Return the model's priors, with those of `sex` and of each group that has moved."""
        given = self.model.prior_set
        changes = dict(given.changes)
        for group, settings in groups.items():
            if group == self.sex or settings != self.start[group]:
                sex = self.sex_of[group]
                if group == "leaving":
                    for either in ("dispersal_rate", "dispersal_delay"):
                        changes.pop(f"{either}[{sex}]", None)
                changes |= {f"{name}[{sex}]": one for name, one in priors_of(settings).items()}
        return dg.Priors(given.base, changes)

    def fit(
        self, size: int, groups: Groups, kept: int = DRAWS_A_FIT, *, checks: bool = False
    ) -> tuple[dg.Fit, Sample]:
        """Fit one study under some settings, and keep evenly spaced draws."""
        model = replace(self.model, priors=self.priors(groups))
        with warnings.catch_warnings():
            # The widget reports convergence itself, and the Fit keeps every warning.
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.simplefilter("ignore", DataWarning)
            fit = dg.fit(
                self.records[size],
                model,
                seed=self.seed,
                target_ess=400,
                progress=False,
                checks=checks,
            )
        draws = fit.draws()[[f"{name}[{self.sex_of[group]}]" for group, name in self._columns()]]
        spaced = np.unique(np.linspace(0, len(draws) - 1, kept).astype(int))
        return fit, Sample(self._labelled(draws.to_numpy()[spaced]), groups, fit.converged)

    def fresh_samples(self, size: int) -> list[Sample]:
        """Fit a study under each preset of `sex`. Other groups' presets may need a refit."""
        plans = [{self.sex: label} for label in self._labels(size)]
        return [self.fit(size, self._planned(plan))[1] for plan in plans]

    def stored_samples(self, size: int) -> list[Sample]:
        """Return the lion analogue's fits, which `store` made under every group's presets."""
        with np.load(STORED) as stored:
            return [
                Sample(self._labelled(stored[f"{size} {plan}"].astype(float)), self._planned(plan))
                for plan in self._every_plan(size)
            ]

    def store(self, path: Path) -> None:
        """Make the fits that `stored_samples` reads."""
        arrays = {}
        for size in self.records:
            for plan in self._every_plan(size):
                _, sample = self.fit(size, self._planned(plan), kept=350 if plan else 1000)
                if not sample.converged:
                    raise RuntimeError(f"The fit of {size} animals under {plan} did not converge.")
                arrays[f"{size} {plan}"] = sample.draws.to_numpy(np.float32)
        np.savez_compressed(path, **arrays)  # type: ignore[arg-type]

    def _labels(self, size: int) -> list[str]:
        # In a small study two posteriors lie apart, and a reader will slide between them.
        between = ["Halfway"] if size == min(self.records) else []
        return ["Weak", "Published", "Wide", *between]

    def _every_plan(self, size: int) -> list[dict[str, str]]:
        groups = ("female", "male", "leaving")
        alone = [{group: label} for group in groups for label in self._labels(size)[1:]]
        together = [dict.fromkeys(groups[:count], "Published") for count in (2, 3)]
        return [{}, *(plan for plan in alone if plan != {"leaving": "Halfway"}), *together]

    def _planned(self, plan: dict[str, str]) -> Groups:
        groups = dict(self.start)
        for group, label in plan.items():
            buttons = self.presets[group]
            groups[group] = buttons.get(label) or halfway(buttons["Weak"], buttons["Published"])
        return groups

    def _columns(self) -> list[tuple[str, str]]:
        leaving = [name for name in LEAVING if name != "stay" or self.model.stayers]
        return [
            (group, name)
            for group in sorted(self.start)
            for name in (leaving if group == "leaving" else SILER)
        ]

    def _labelled(self, draws: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(draws, columns=pd.MultiIndex.from_tuples(self._columns()))
