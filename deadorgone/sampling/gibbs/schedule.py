"""How long the Gibbs sampler runs, and which of its steps are kept."""

from dataclasses import dataclass

from deadorgone.errors import InputError, whole_number

_FEWEST_DRAWS = 4  # R-hat splits a chain in two, and needs a variance from each half


@dataclass(frozen=True)
class GibbsSchedule:
    """The length of each chain of ``sampler="gibbs"``. The default is Barthold et al.'s (2016).

    Parameters
    ----------
    steps
        Steps in each chain, burn-in included. A step updates every parameter and state once.
    burn_in
        The first steps, which tune the proposals and are then thrown away.
    thin
        After burn-in, one step in this many is kept.
    """

    steps: int = 15_000
    burn_in: int = 5_000
    thin: int = 20

    def __post_init__(self) -> None:
        for name, lowest in (("steps", 1), ("burn_in", 0), ("thin", 1)):
            object.__setattr__(self, name, whole_number(name, getattr(self, name), lowest))
        if self.draws < _FEWEST_DRAWS:
            raise InputError(
                f"steps={self.steps}, burn_in={self.burn_in} and thin={self.thin} keep "
                f"{max(self.draws, 0)} of each chain's steps, and at least {_FEWEST_DRAWS} are "
                f"needed. Raise steps to {self.burn_in + _FEWEST_DRAWS * self.thin} or more, or "
                "lower burn_in or thin."
            )

    @property
    def draws(self) -> int:
        """The number of draws that each chain keeps."""
        return (self.steps - self.burn_in) // self.thin
