"""Age-specific mortality when a missing animal may have died or left."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from deadorgone._version import __version__
from deadorgone.errors import (
    CheckWarning,
    ConvergenceWarning,
    DataWarning,
    FitFileError,
    InputError,
    ModelError,
    RecordsError,
)

if TYPE_CHECKING:
    from deadorgone.model.distributions import Beta, HalfNormal, LogNormal, Normal, Uniform
    from deadorgone.model.options import Model
    from deadorgone.model.populations import log_likelihood
    from deadorgone.model.priors import Priors
    from deadorgone.model.schedules import Leaving, Logistic, Piecewise, Siler, Weibull
    from deadorgone.records import check_records, read_captures, read_records, split_periods
    from deadorgone.results.fitted import Fit, load
    from deadorgone.results.fitting import fit
    from deadorgone.sampling.gibbs.schedule import GibbsSchedule

# Each name is imported on first use, so that `deadorgone --help` need not wait for numba.
_HOMES = {
    "model.distributions": ("Beta", "HalfNormal", "LogNormal", "Normal", "Uniform"),
    "model.options": ("Model",),
    "model.populations": ("log_likelihood",),
    "model.priors": ("Priors",),
    "model.schedules": ("Leaving", "Logistic", "Piecewise", "Siler", "Weibull"),
    "records": ("check_records", "read_captures", "read_records", "split_periods"),
    "results.fitted": ("Fit", "load"),
    "results.fitting": ("fit",),
    "sampling.gibbs.schedule": ("GibbsSchedule",),
}
_SUBPACKAGES = ("analysis", "classical", "plots", "report", "simulate", "studies", "style")

__all__ = [
    "Beta",
    "CheckWarning",
    "ConvergenceWarning",
    "DataWarning",
    "Fit",
    "FitFileError",
    "GibbsSchedule",
    "HalfNormal",
    "InputError",
    "Leaving",
    "LogNormal",
    "Logistic",
    "Model",
    "ModelError",
    "Normal",
    "Piecewise",
    "Priors",
    "RecordsError",
    "Siler",
    "Uniform",
    "Weibull",
    "__version__",
    "check_records",
    "fit",
    "load",
    "log_likelihood",
    "read_captures",
    "read_records",
    "split_periods",
]


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return import_module(f"{__name__}.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES]
