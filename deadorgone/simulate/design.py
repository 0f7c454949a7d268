"""`Design`: how a simulated population lives, and how it is watched."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from deadorgone.model.definitions import SEXES
from deadorgone.model.schedules import Leaving, Siler
from deadorgone.simulate.checks import check_design
from deadorgone.simulate.covariates import Covariates, effect_names, reference
from deadorgone.simulate.hazards import Hazard, hazard_parameters
from deadorgone.simulate.traits import (
    NAMES,
    Traits,
    acting_traits,
    changed_traits,
    given_traits,
    values_of_sex,
)

_PAPER_MORTALITY = {
    "female": Siler(-1.4, 0.65, 0.07, -3.8, 0.2),
    "male": Siler(-1.2, 0.7, 0.16, -3.5, 0.23),
}


@dataclass(frozen=True, kw_only=True)
class Design:
    """A simulated study. The defaults are those of Barthold et al. (2016), in years.

    The options from `mortality` to `flag_if_died`, and `detection`, take one value for both
    sexes, or a dictionary such as ``{"female": 0.2, "male": 0.05}``. Change an existing
    design with `dataclasses.replace` or `with_parameters`.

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
    mortality : Siler, another hazard, or dict
        The hazard, which is the same inside and outside the area. By default, the paper's for
        each sex. Any object with the `cumulative_hazard` and `life_expectancy` of `Siler` will do.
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
    covariates
        Each column's distribution: ``{"mass": Normal(100, 15), "habitat": ["plain", "wood"]}``.
        Levels are equally common, or have shares: ``{"plain": 0.7, "wood": 0.3}``.
    effects
        Log hazard ratios under a fit's labels, measured from `covariate_reference`:
        ``{"mortality:mass": -0.02, "leaving:habitat=wood[male]": 0.7}``. The rest are 0.
    changing
        ``{"habitat": 2.0}`` draws that covariate afresh at ages 2, 4, 6, ... The records then
        have a row for each spell.
    birth_interval
        Births come in pulses this far apart, one as the study opens. None spreads them evenly.
    visit_interval
        Each animal is looked for at this interval from its first sighting, and when the study
        ends. A record then ends at the last visit that found it, and has a `gone_by_age`.
    unaged, age_range
        The chance that a native's birth is known only to a period of this length, or with None,
        not at all. Without `surveys`, only those born before the study can be unaged.
    passers_by, passing_time
        Further immigrants of each dispersing sex, which move on unnoticed after a stay of up to
        this long. They arrive at `newcomer_ages`, or else at the ages of leaving.
    surveys, detection
        The times of surveys, from 0 when the study opens, and the chance that one sees an animal
        which is there (or a tuple, with a chance for each). The records are then the capture
        histories of the animals that were ever seen.

    Notes
    -----
    The default `Model` conditions on who is first seen at what age. Its likelihood is the whole
    likelihood, as simulation-based calibration needs, if that does not depend on the parameters
    (`immigration` and `lead_in` are 0, with any number of `newcomers`), and `rounding` is 0.
    Unsexed records do no harm, because their chance depends only on the recorded last age.

    The model for an uncertain age weights each age by the chance of being alive and at home.
    That is exact here, given a `lead_in` of a lifetime: births are even, the periods are fixed
    in the calendar, and being unaged is independent of age. It would not be for immigrants, so
    their ages are always known. With `changing` covariates or a `birth_interval` it is an
    approximation, and so is an exit window in which a covariate changes.
    """

    births: int = 2000
    female_share: float = 0.5
    dispersing_sex: str = "male"
    start_age: float = 0.0
    mortality: Hazard | Mapping[str, Hazard] = field(default_factory=_PAPER_MORTALITY.copy)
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
    covariates: Covariates = field(default_factory=dict, hash=False)
    effects: Mapping[str, float] = field(default_factory=dict, hash=False)
    changing: Mapping[str, float] = field(default_factory=dict, hash=False)
    birth_interval: float | None = None
    visit_interval: float | None = None
    unaged: float = 0.0
    age_range: float | None = None
    passers_by: int = 0
    passing_time: float = 0.2
    surveys: Sequence[float] | None = None
    detection: float | tuple[float, ...] | Mapping[str, float | tuple[float, ...]] = 1.0

    def __post_init__(self) -> None:
        if isinstance(self.surveys, Iterable):
            object.__setattr__(self, "surveys", tuple(self.surveys))
        check_design(vars(self))

    @property
    def covariate_reference(self) -> dict[str, float | str]:
        """The mean or first level of each covariate. Give it to `Model`, to compare with truth."""
        return {name: reference(covariate) for name, covariate in self.covariates.items()}

    def for_sex(self, sex: str) -> Traits:
        """Return the options of one sex. Its `leaving` is None if it does not disperse."""
        return acting_traits(vars(self), sex)

    def with_parameters(self, parameters: Mapping[str, float]) -> Design:
        """Return the design with new true values, labelled as in `Fit.draws`.

        ``{"c[male]": 0.2, "stay": 0.3}`` changes c for males, and `stay` for both sexes.
        """
        traits = {sex: given_traits(vars(self), sex) for sex in SEXES}
        effects = effect_names(self.covariates)
        hazards = [name for sex in SEXES for name in hazard_parameters(traits[sex].mortality)]
        names = list(dict.fromkeys([*hazards, *NAMES, *effects]))
        options: dict[str, Any] = {"effects": {}}
        changed = {}
        for sex in SEXES:
            given = {n: float(x) for n, x in values_of_sex(parameters, sex, names).items()}
            changed[sex] = changed_traits(traits[sex], given)
            own = values_of_sex(self.effects, sex, effects) | given
            options["effects"] |= {f"{n}[{sex}]": own[n] for n in effects if n in own}
        for name in Traits._fields:
            female, male = (getattr(changed[sex], name) for sex in SEXES)
            options[name] = male if female == male else {"female": female, "male": male}
        return replace(self, **options)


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
