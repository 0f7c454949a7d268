"""The Metropolis-within-Gibbs sampler of Barthold et al. (2016), with explicit latent states.

`parameters` has sections a and b, `states` has sections c and d, and `run` takes them in turn.
"""

from typing import TYPE_CHECKING, Any

from deadorgone.sampling.gibbs.schedule import GibbsSchedule

if TYPE_CHECKING:
    from deadorgone.sampling.gibbs.run import sample

__all__ = ["GibbsSchedule", "sample"]


def __getattr__(name: str) -> Any:
    if name != "sample":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from deadorgone.sampling.gibbs.run import sample  # here, so that a schedule needs no numba

    return sample
