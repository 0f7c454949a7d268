"""The priors widget: what a prior implies, and what it changes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import traitlets

import deadorgone as dg
from deadorgone.errors import InputError
from deadorgone.widgets.base import BookWidget, Number, bundle
from deadorgone.widgets.pooled_draws import Sample, pooled
from deadorgone.widgets.prior_fits import PriorFits
from deadorgone.widgets.prior_settings import SETTINGS, Groups
from deadorgone.widgets.prior_subject import subject_of

if TYPE_CHECKING:
    import pandas as pd


class PriorsWidget(BookWidget):
    """Sliders for the priors of each sex's hazard and of leaving, with what they imply and change.

    The records, and a random 150 of them, are fitted once under each preset; the default's fits
    ship with the module. Moving a slider reweights those draws. Where too few carry the weight,
    the widget says so and shows no posterior, and in Jupyter a button refits.

    In Jupyter the sliders of `sex` are the attributes `a0_mean`, `a0_sd` and so on, and its tick
    box is `log_normal`. `animals` is the size of the study shown, and `showing` the group of
    sliders: "male", "female" or "leaving". `priors` holds the changes to all three.

    Parameters
    ----------
    records, model
        One population's records and a model with a Siler hazard. By default, the simulated
        lion analogue's larger population from the age of 0.25 years. The published preset
        suits ages in years only.
    sex
        The sex shown first, which starts at the weak priors. The other groups start at the
        model's priors, and are left out if those are of a kind that no slider can set.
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
    showing = traitlets.Unicode().tag(sync=True)

    _subject: Any = traitlets.Unicode().tag(sync=True)
    _sex: Any = traitlets.Unicode().tag(sync=True)
    _others: Any = traitlets.Dict().tag(sync=True)
    _min_age = Number()
    _start_age = Number()
    _span = Number()
    _truth: Any = traitlets.Dict().tag(sync=True)
    _presets: Any = traitlets.Dict().tag(sync=True)
    _studies: Any = traitlets.List().tag(sync=True)
    _refitting = traitlets.Bool().tag(sync=True)

    def __init__(
        self,
        records: pd.DataFrame | None = None,
        model: dg.Model | None = None,
        *,
        sex: str = "male",
        seed: int = 1,
    ) -> None:
        subject = subject_of(records, model, sex)
        self._fits = fits = PriorFits(subject, seed)
        is_default = records is None and model is None and seed == 1
        samples = fits.stored_samples if is_default else fits.fresh_samples
        self._samples = {size: samples(size) for size in fits.records}
        super().__init__(
            **fits.start[sex],
            animals=min(fits.records),
            showing=sex,
            _subject=subject.title,
            _sex=sex,
            _others={group: start for group, start in fits.start.items() if group != sex},
            _min_age=subject.model.min_dispersal_age or 0,
            _start_age=subject.model.start_age,
            _span=fits.span,
            _truth=subject.truth,
            _presets=fits.presets,
            _studies=[_study(size, samples) for size, samples in self._samples.items()],
        )

    @property
    def priors(self) -> dg.Priors:
        """The model's priors with the sliders' changes, for ``Model(..., priors=...)``."""
        return self._fits.priors(self._settings())

    def refit(self) -> dg.Fit:
        """Fit the study shown under the sliders' priors, show the result, and return it."""
        size, settings = self.animals, self._settings()
        fit, sample = self._fits.fit(size, settings, checks=True)
        self._show(_study(size, [*self._samples[size], sample]) | {"refit": settings})
        return fit

    def _settings(self) -> Groups:
        return {self._sex: {name: getattr(self, name) for name in SETTINGS}} | self._others

    def _show(self, study: dict[str, Any]) -> None:
        size = study["animals"]
        self._studies = [study if old["animals"] == size else old for old in self._studies]

    @traitlets.validate("animals")
    def _check_animals(self, proposal: Any) -> int:
        if proposal.value not in self._fits.records:
            sizes = " or ".join(map(str, self._fits.records))
            raise InputError(f"animals must be {sizes}, not {proposal.value}.")
        return proposal.value

    @traitlets.validate("showing")
    def _check_showing(self, proposal: Any) -> str:
        if proposal.value not in self._fits.start:
            groups = " or ".join(map(repr, self._fits.start))
            raise InputError(f"showing must be {groups}, not {proposal.value!r}.")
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
