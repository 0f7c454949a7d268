"""`Design`: how a simulated population lives, and how it is watched."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from deadorgone.model.columns import SEXES
from deadorgone.model.schedules import Leaving, Siler
from deadorgone.simulate.checks import check_design
from deadorgone.simulate.traits import Traits, changed_traits

_PAPER_MORTALITY = {
    "female": Siler(-1.4, 0.65, 0.07, -3.8, 0.2),
    "male": Siler(-1.2, 0.7, 0.16, -3.5, 0.23),
}


@dataclass(frozen=True, kw_only=True)
class Design:
    """A simulated study. The defaults are those of Barthold et al. (2016), in years.

    The options from `mortality` to `flag_if_died` take one value for both sexes, or a
    dictionary such as ``{"female": 0.2, "male": 0.05}``. Change an existing design with
    `dataclasses.replace` or `with_parameters`.

    Parameters
    ----------
    births
        The number of animals born in the area during the study.
    female_share
        The chance that one of them is female.
    dispersing_sex
        "male", "female", "both" or "none".
    start_age
        The age from which `mortality` is measured. No animal dies before it.
    mortality : Siler or dict
        The hazard, which is the same inside and outside the area. By default, the paper's for
        each sex.
    leaving : Leaving or dict
        The age at natal dispersal.
    secondary : Leaving or dict, optional
        The age at which an immigrant leaves again, or None if none does.
    recovery, tracked
        The chances that a death in the area, and a departure from it, are confirmed.
    flag_if_left, flag_if_died
        The chances that an expert says "probably left" of a missing animal that could have
        left, when it did and when it died. None gives no opinions.
    immigration
        As many animals again are born outside. This is the chance that one which lives to
        leave home comes to the area.
    newcomers, newcomer_ages
        A fixed number of further immigrants of each dispersing sex, and the distribution of
        their ages at arrival. These ages say nothing of the other parameters.
    unsexed, unsexed_before
        The chance that a record from birth has no sex, if it ends before this age. Give two
        tuples for a chance that changes in steps with age.
    lost_at_start
        The share of births recorded as ending exactly at the start age, over and above
        `mortality`, as when a litter is seen only once.
    study_length
        Births are spread evenly over this time, and whoever is present at its end is `alive`.
        None follows every animal until it dies or leaves.
    lead_in
        Births go on at the same rate for this long before the study, so that some animals are
        first seen when already grown.
    rounding
        Recorded ages are rounded to a multiple of this. 0 leaves them exact.

    Notes
    -----
    The default `Model` conditions on who is first seen at what age. Its likelihood is the whole
    likelihood, as simulation-based calibration needs, if that does not depend on the parameters
    (`immigration` and `lead_in` are 0, with any number of `newcomers`), and `rounding` is 0.
    Unsexed records do no harm, because their chance depends only on the recorded last age.
    """

    births: int = 2000
    female_share: float = 0.5
    dispersing_sex: str = "male"
    start_age: float = 0.0
    mortality: Siler | Mapping[str, Siler] = field(default_factory=_PAPER_MORTALITY.copy)
    leaving: Leaving | Mapping[str, Leaving] = field(default=Leaving(1.75, 10.0, 3.0))
    secondary: Leaving | Mapping[str, Leaving | None] | None = None
    recovery: float | Mapping[str, float] = 0.05
    tracked: float | Mapping[str, float] = 0.0
    flag_if_left: float | Mapping[str, float | None] | None = None
    flag_if_died: float | Mapping[str, float | None] | None = None
    immigration: float = 1.0
    newcomers: int = 0
    newcomer_ages: Leaving | None = None
    unsexed: float | tuple[float, ...] = 0.0
    unsexed_before: float | tuple[float, ...] = 1.0
    lost_at_start: float = 0.0
    study_length: float | None = None
    lead_in: float = 0.0
    rounding: float = 0.0

    def __post_init__(self) -> None:
        check_design(self)

    def for_sex(self, sex: str) -> Traits:
        """Return the options of one sex. Its `leaving` is None if it does not disperse."""
        traits = self._given(sex)
        if self.dispersing_sex in (sex, "both"):
            return traits
        return Traits(traits.mortality, recovery=traits.recovery)

    def with_parameters(self, parameters: Mapping[str, float]) -> Design:
        """Return the design with new true values, labelled as in `Fit.draws`.

        ``{"c[male]": 0.2, "stay": 0.3}`` changes c for males, and `stay` for both sexes.
        """
        changed = {sex: changed_traits(self._given(sex), sex, parameters) for sex in SEXES}
        options: dict[str, Any] = {}
        for name in Traits._fields:
            female, male = (getattr(changed[sex], name) for sex in SEXES)
            options[name] = male if female == male else {"female": female, "male": male}
        return replace(self, **options)

    def _given(self, sex: str) -> Traits:
        options = (getattr(self, name) for name in Traits._fields)
        return Traits(*(value[sex] if isinstance(value, Mapping) else value for value in options))


#: The twelve designs of the paper's Figure 2, under names like "n500_confirmed1_unsexed30".
SCENARIOS = {
    f"n{births}_confirmed{confirmed}_unsexed{unsexed}": Design(
        births=births, recovery=confirmed / 100, unsexed=unsexed / 100
    )
    for births in (500, 2000)
    for unsexed in (0, 30)
    for confirmed in (1, 5, 10)
}

#: The idea of the paper's Figure S4: the area gains only half as many males as it loses.
HALF_IMMIGRANTS = Design(immigration=0.5)
