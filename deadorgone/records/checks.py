"""Records that are possible one by one, but that together would mislead a fit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from deadorgone.errors import InputError, RecordsError
from deadorgone.records.captures import check_captures, is_captures
from deadorgone.records.coarse_ages import coarse_ages
from deadorgone.records.phrases import count, named, option, quote, series
from deadorgone.records.spells import whole_lives

DISPERSERS = {"male": ["male"], "female": ["female"], "both": ["female", "male"], "none": []}
NEEDED = ["id", "population", "sex", "first_age", "last_age", "fate", "immigrant"]
TINY_POPULATION = 30
TINY_SEX = 10
HEAP_SHARE = 0.1  # the lions have 4% of their records at age 0
FEW = 10  # a pattern among fewer records than this may well be chance
STRAY_AGE_RATIO = 4


def check_records(
    records: pd.DataFrame,
    *,
    min_dispersal_age: float | None = None,
    start_age: float = 0.0,
    dispersing_sex: str = "male",
    pool_sexes: bool = False,
) -> list[str]:
    """List what in the records would mislead a fit, population by population.

    Parameters
    ----------
    records
        A table from `read_records` or `read_captures`.
    min_dispersal_age, start_age, dispersing_sex, pool_sexes
        The model's options of the same names. Without ``min_dispersal_age``, nothing is
        said about who outlives it.

    Returns
    -------
    list of str
        One problem each, with its remedy. Empty if there is none.
    """
    if dispersing_sex not in DISPERSERS:
        raise InputError(
            f"dispersing_sex is {quote(dispersing_sex)}. Use male, female, both or none, as in "
            f"{option('dispersing_sex', 'both')}."
        )
    for name, age in [("min_dispersal_age", min_dispersal_age), ("start_age", start_age)]:
        if age is not None and not 0 <= age < np.inf:
            raise InputError(f"{name} is {age}. Give {named(name)} an age of 0 or more.")
    if is_captures(records):
        return check_captures(
            records,
            min_dispersal_age=min_dispersal_age,
            start_age=start_age,
            dispersing_sex=dispersing_sex,
        )
    if absent := [name for name in NEEDED if name not in records]:
        raise RecordsError(f"The records lack {series(absent)}. Pass them through read_records.")

    problems = []
    animals, dispersers = whole_lives(records), DISPERSERS[dispersing_sex]
    for place, group in animals.groupby(animals["population"].to_numpy(), sort=False):
        population = _Population(group, min_dispersal_age, start_age, dispersers, pool_sexes)
        where = "" if place == "all" else f"Population {quote(place)}: "
        for problem in population.problems():
            problems.append(where + problem if where else problem[0].upper() + problem[1:])
    return problems


@dataclass
class _Population:
    records: pd.DataFrame
    min_dispersal_age: float | None
    start_age: float
    dispersers: list[str]
    pool_sexes: bool

    def __post_init__(self) -> None:
        self.sex = self.records["sex"].to_numpy()
        self.fate = self.records["fate"].to_numpy()
        self.last_age = self.records["last_age"].to_numpy(float)
        self.immigrant = self.records["immigrant"].to_numpy(bool)
        gone_by = np.asarray(self.records.get("gone_by_age", np.nan), float)
        oldest = np.fmax(self.last_age, gone_by)
        self.fitted = (oldest > self.start_age) & (self.last_age >= self.start_age)
        self.grown = self.fitted & (oldest > (self.min_dispersal_age or 0))

    def problems(self) -> Iterator[str]:
        if not self.fitted.any():
            yield (
                f"no record goes past the start age, {self.start_age:g} (the oldest ends at "
                f"{self.last_age.max():g}). Lower {named('start_age')}, and give it in the unit "
                "of the ages."
            )
            return
        yield from self.too_few()
        yield from self.no_deaths()
        yield from self.none_old_enough()
        yield from self.heap_at_start()
        yield from self.presumed_deaths()
        yield from self.odd_immigrants()
        yield from self.newborn_immigrants()
        yield from self.stray_ages()
        yield from coarse_ages(self.records)

    def named(self, chosen: np.ndarray) -> str:
        ids = self.records["id"][chosen]
        if ids.index.name == "row":
            return series((f"row {row} (id {quote(id_)})" for row, id_ in ids.items()), len(ids))
        return ("id " if len(ids) == 1 else "ids ") + series(map(quote, ids), len(ids))

    def too_few(self) -> Iterator[str]:
        size = self.fitted.sum()
        if size < TINY_POPULATION:
            yield (
                f"only {count(size, 'record')} can be fitted, so the priors will shape the "
                "curves more than the data do. Pool similar populations if you can, and keep to a "
                f"hazard with few parameters, such as {option('hazard', 'gompertz')}."
            )
        if self.pool_sexes:
            return
        sizes = {sex: (self.fitted & (self.sex == sex)).sum() for sex in ("female", "male")}
        if not any(sizes.values()):
            yield (
                "no animal is of known sex, so the data cannot tell the curves of females from "
                "those of males. Fill in the sex column where you can, or use "
                f"{option('pool_sexes', True)}."
            )
            return
        for sex, number in sizes.items():
            if number == 0:
                yield (
                    f"there is one sex only: no record is {sex}, so the fit can say next to "
                    f"nothing of {sex}s. Add them if you have them, or ignore any {sex} results."
                )
            elif number < TINY_SEX and size >= TINY_POPULATION:
                yield (
                    f"only {count(number, sex)} can be fitted, so the {sex} curves will mostly "
                    f"repeat the priors. Add more {sex}s, or ignore their results."
                )

    def no_deaths(self) -> Iterator[str]:
        ended = self.fitted & ((self.fate == "dead") | (self.fate == "missing"))
        remedy = "Check the fate column: an animal that vanished is missing, not alive."
        if not ended.any():
            yield f"there are no deaths: no animal is dead or missing. {remedy}"
            return
        for sex in () if self.pool_sexes else ("female", "male"):
            own = self.fitted & (self.sex == sex)
            if own.any() and not (own & ended).any():
                yield f"there are no deaths of {sex}s: none is dead or missing. {remedy}"

    def none_old_enough(self) -> Iterator[str]:
        if self.min_dispersal_age is None:
            return
        for sex in self.dispersers:
            natives = self.fitted & (self.sex == sex) & ~self.immigrant
            if natives.any() and not (natives & self.grown).any():
                yield (
                    f"no native {sex} is seen past the minimum dispersal age, "
                    f"{self.min_dispersal_age:g} (the oldest is {self.last_age[natives].max():g}),"
                    f" so none can have left. Give {named('min_dispersal_age')} in the unit of the "
                    f"ages, or use {option('dispersing_sex', 'none')}."
                )

    def heap_at_start(self) -> Iterator[str]:
        heap = ((self.last_age == self.start_age) & ~self.fitted).sum()
        share = heap / (heap + self.fitted.sum())
        if heap >= FEW and share > HEAP_SHARE:
            yield (
                f"{count(heap, 'record')} ({share:.0%}) end exactly at the start age, "
                f"{self.start_age:g}. Leaving them out understates early mortality, and keeping "
                "them makes the hazard there unbounded. If ages were rounded down, or animals "
                f"checked at visits, give {named('visit_interval')}; otherwise choose a later "
                f"{named('start_age')}."
            )

    def presumed_deaths(self) -> Iterator[str]:
        if len(self.dispersers) != 1:
            return
        sex = self.dispersers[0]
        other = "female" if sex == "male" else "male"
        settled = self.grown & ((self.sex == other) | self.immigrant)
        dead = (settled & (self.fate == "dead")).sum()
        missing = self.grown & (self.fate == "missing")
        open_fates = (missing & (self.sex == sex) & ~self.immigrant).sum()
        if dead >= FEW and open_fates and not (settled & missing).any():
            past = "" if self.min_dispersal_age is None else " past the dispersal age"
            yield (
                f"all {dead:,} {other}s and immigrants that vanished{past} are coded dead, while "
                f"missing is used for {count(open_fates, f'native {sex}')}. If presumed deaths "
                "were entered as dead, the fit will infer that every death is found, and so that "
                f"every missing {sex} left. Keep dead for confirmed deaths and code the rest "
                "missing, or use recovery=False (--no-recovery)."
            )

    def odd_immigrants(self) -> Iterator[str]:
        if len(self.dispersers) != 1:
            return
        other = "female" if self.dispersers == ["male"] else "male"
        odd = self.immigrant & (self.sex == other)
        if odd.any():
            yield (
                f"{other}s do not disperse in this model, yet the records hold "
                f"{count(odd.sum(), f'{other} immigrant')}: {self.named(odd)}. The fit treats "
                "each as a resident first seen late. Correct the sex or the immigrant column, or "
                f"use {option('dispersing_sex', 'both')}."
            )

    def newborn_immigrants(self) -> Iterator[str]:
        newborn = self.immigrant & (self.records["first_age"].to_numpy(float) == 0)
        if newborn.any():
            yield (
                f"the first age is 0 for {count(newborn.sum(), 'immigrant')}: "
                f"{self.named(newborn)}. Counting the years before an animal arrived understates "
                "mortality. Give the age at which each was first seen."
            )

    def stray_ages(self) -> Iterator[str]:
        """A wide gap among the oldest tenth marks a code such as 999, or another unit."""
        ages = np.sort(self.last_age[self.fitted])
        if len(ages) < TINY_POPULATION:
            return
        oldest = ages[-len(ages) // 10 - 1 :]
        gaps = np.flatnonzero(oldest[1:] > STRAY_AGE_RATIO * oldest[:-1])
        if len(gaps):
            usual = oldest[gaps[-1]]
            yield (
                f"the last age reaches {ages[-1]:g} for {self.named(self.last_age > usual)}, while "
                f"no other animal passes {usual:g}. Look for a typing slip, another unit, or a "
                "code for 'not known'."
            )
