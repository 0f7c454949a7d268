"""The priors widget: what a prior implies, and what it changes."""

from __future__ import annotations

import warnings
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import traitlets

import deadorgone as dg
from deadorgone.errors import ConvergenceWarning, DataWarning, InputError
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.model.priors import Priors
from deadorgone.widgets.base import BookWidget, Number, bundle
from deadorgone.widgets.pooled_draws import Sample, pooled
from deadorgone.widgets.prior_settings import SETTINGS, SILER, Settings, halfway, presets, priors_of
from deadorgone.widgets.prior_subject import Subject, subject_of

if TYPE_CHECKING:
    import pandas as pd

SMALL_STUDY = 150
DRAWS_A_FIT = 700


class PriorsWidget(BookWidget):
    """Sliders for one sex's Siler priors, with the prior and posterior that they give.

    The records, and a random 150 of them, are fitted once under each preset. Moving a slider
    reweights those draws; where too few carry the weight, the widget says so and shows no
    posterior. In Jupyter a button refits, and the sliders are the attributes `a0_mean`, `a0_sd`
    and so on. `log_normal` is the tick box, and `animals` the size of the study shown.

    Parameters
    ----------
    records, model
        One population's records and a model with a Siler hazard. By default, the simulated
        lion analogue's larger population from the age of 0.25 years. The published preset
        suits ages in years only.
    sex
        The sex whose priors move. All other priors stay as the model has them.
    seed
        Chooses the small study, and seeds the fits.
    """

    _esm = bundle("priors.js")

    a0_mean, a0_sd = Number(), Number(0, strict=True)
    a1_mean, a1_sd = Number(0, strict=True), Number(0, strict=True)
    c_mean, c_sd = Number(0), Number(0, strict=True)
    b0_mean, b0_sd = Number(), Number(0, strict=True)
    b1_mean, b1_sd = Number(0, strict=True), Number(0, strict=True)
    log_normal = traitlets.Bool().tag(sync=True)
    animals = traitlets.Int().tag(sync=True)

    _subject: Any = traitlets.Unicode().tag(sync=True)
    _start_age = Number()
    _span = Number()
    _truth: Any = traitlets.Dict(None, allow_none=True).tag(sync=True)
    _presets: Any = traitlets.Dict().tag(sync=True)
    _studies: Any = traitlets.List().tag(sync=True)
    _refitting = traitlets.Bool().tag(sync=True)

    def __init__(
        self,
        records: pd.DataFrame | None = None,
        model: Model | None = None,
        *,
        sex: str = "male",
        seed: int = 1,
    ) -> None:
        subject = subject_of(records, model, sex)
        whole = Posterior(subject.records, subject.model)
        # Both studies share one time span, so that a preset means the same for each.
        self._source: Subject = subject._replace(model=replace(whole.model, prior_span=whole.span))
        self._seed = seed
        self._records = {len(whole.records): subject.records}
        if len(whole.records) > SMALL_STUDY:
            chosen = whole.records.sample(SMALL_STUDY, random_state=seed).index
            self._records = {SMALL_STUDY: subject.records.loc[chosen.sort_values()]} | self._records
        starts = presets(whole.span)
        self._samples = {
            size: [self._fit(size, settings)[1] for settings in starts.values()]
            for size in self._records
        }
        # In a small study these two posteriors lie apart, and a reader will slide between them.
        smallest, between = min(self._records), halfway(starts["Weak"], starts["Published"])
        self._samples[smallest].append(self._fit(smallest, between)[1])
        super().__init__(
            **starts["Weak"],
            animals=smallest,
            _subject=subject.title,
            _start_age=subject.model.start_age,
            _span=whole.span,
            _truth=subject.truth and asdict(subject.truth),
            _presets=starts,
            _studies=[_study(size, samples) for size, samples in self._samples.items()],
        )

    @property
    def priors(self) -> Priors:
        """The model's priors with the sliders' changes, for ``Model(..., priors=...)``."""
        return self._priors_at(self._settings())

    def refit(self) -> dg.Fit:
        """Fit the study shown under the sliders' priors, show the result, and return it."""
        size, settings = self.animals, self._settings()
        fit, sample = self._fit(size, settings)
        self._show(_study(size, [*self._samples[size], sample]) | {"refit": settings})
        return fit

    def _settings(self) -> Settings:
        return {name: getattr(self, name) for name in SETTINGS}

    def _priors_at(self, settings: Settings) -> Priors:
        given, sex = self._source.model.prior_set, self._source.sex
        moved = {f"{name}[{sex}]": prior for name, prior in priors_of(settings).items()}
        return Priors(given.base, dict(given.changes) | moved)

    def _fit(self, size: int, settings: Settings) -> tuple[dg.Fit, Sample]:
        model = replace(self._source.model, priors=self._priors_at(settings))
        with warnings.catch_warnings():
            # The widget reports convergence itself, and the Fit keeps every warning.
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.simplefilter("ignore", DataWarning)
            fit = dg.fit(
                self._records[size], model, seed=self._seed, target_ess=400, progress=False
            )
        draws = fit.draws()[[f"{name}[{self._source.sex}]" for name in SILER]].to_numpy()
        spaced = np.unique(np.linspace(0, len(draws) - 1, DRAWS_A_FIT).astype(int))
        return fit, Sample(draws[spaced], priors_of(settings), fit.converged)

    def _show(self, study: dict[str, Any]) -> None:
        size = study["animals"]
        self._studies = [study if old["animals"] == size else old for old in self._studies]

    @traitlets.validate("animals")
    def _check_animals(self, proposal: Any) -> int:
        if proposal.value not in self._records:
            sizes = " or ".join(map(str, self._records))
            raise InputError(f"animals must be {sizes}, not {proposal.value}.")
        return proposal.value

    @traitlets.observe("_refitting")
    def _on_button(self, change: Any) -> None:
        if not change.new:
            return
        try:
            self.refit()
        except InputError as error:
            unchanged = _study(self.animals, self._samples[self.animals])
            self._show(unchanged | {"problems": [f"The refit failed. {error}"]})
        finally:
            self._refitting = False


def _study(size: int, samples: list[Sample]) -> dict[str, Any]:
    """Return what the browser needs of one study."""
    doubt = "A fit behind these draws did not converge, so the posterior may be wrong."
    return {
        "animals": size,
        "draws": pooled(samples),
        "problems": [] if all(sample.converged for sample in samples) else [doubt],
    }
