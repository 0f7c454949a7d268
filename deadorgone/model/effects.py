"""Covariates. Each effect is one number z for each record, and multiplies a hazard by e^(β·z)."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from deadorgone._jit import Floats, kernel
from deadorgone.errors import InputError, ModelError
from deadorgone.model.definitions import REAL, SEXES, Definition
from deadorgone.model.distributions import Normal
from deadorgone.model.program import Places
from deadorgone.model.vector_maths import exp

KINDS = {"mortality": "the risk of death", "leaving": "the rate of first leaving"}
_OUTCOMES = ("fate", "last_age", "gone_by_age", "death", "departure")
_FEW_LEVELS = 10


@kernel
def multipliers(table: Floats, places: Places, numbers: Floats, out: Floats) -> None:
    """e^(β·z), for a row of `places` and of `numbers` for each effect."""
    result = out[0]
    for i in range(result.size):
        result[i] = 0.0
    for k in range(len(numbers)):
        beta, z = table[places[k, 0]], numbers[k]
        for i in range(result.size):
            result[i] += beta * z[i]
    for i in range(result.size):
        result[i] = exp(result[i])


def coefficient(name: str, spread: float = 1.0) -> Definition:
    """Define a β such as ``mortality:mass``. Its prior is N(0, 1) for `spread` of the covariate."""
    kind, _, term = name.partition(":")
    meaning = f"Log of the factor on {KINDS[kind]}, for {term}".replace("{", "{{").replace(
        "}", "}}"
    )
    return Definition(
        name, meaning, REAL, lambda _: Normal(0, 1 / spread), unit=1 / spread, linear=True
    )


@dataclass(frozen=True)
class Covariate:
    """A column: a number, measured from its reference, or `levels`, compared with it."""

    column: str
    reference: Any
    levels: tuple[str, ...] = ()
    spread: float = 1.0  # a number's standard deviation

    @property
    def terms(self) -> list[str]:
        """What each of its coefficients is for, such as ``mass`` or ``habitat=wood``."""
        others = [f"{self.column}={level}" for level in self.levels if level != self.reference]
        return others or [self.column]

    def z(self, values: Any) -> list[Floats]:
        """Return a row of z for each term."""
        if not self.levels:
            return [np.asarray(values, dtype=float) - self.reference]
        texts = np.array([str(value) for value in values])
        return [(texts == level) * 1.0 for level in self.levels if level != self.reference]

    def checked(self, value: Any, option: str) -> Any:
        """Return a value that the user gave for this column, or refuse it."""
        if self.levels:
            same = [level for level in self.levels if level == str(value)]
            same += [level for level in self.levels if level.lower() == str(value).lower()]
            if same:
                return same[0]
        elif np.ndim(value) == 0 and np.isfinite(number := pd.to_numeric(value, errors="coerce")):
            return float(number)
        wanted = f"one of {', '.join(map(repr, self.levels))}" if self.levels else "a number"
        raise ModelError(f"{option} gives {self.column} the value {value!r}. Give {wanted}.")


class Effects:
    """One population's covariates, by the hazard that they act on."""

    def __init__(
        self, records: pd.DataFrame, columns: Mapping[str, Sequence[str]], reference: Any
    ) -> None:
        self.columns = columns
        self.covariates = {
            column: _covariate(records, column, (reference or {}).get(column))
            for column in dict.fromkeys(column for own in columns.values() for column in own)
        }
        for kind in KINDS:
            self._refuse_repeats(records, kind)

    @property
    def reference(self) -> dict[str, Any]:
        """The values of the animal that the hazard's own parameters describe."""
        return {column: covariate.reference for column, covariate in self.covariates.items()}

    @property
    def notes(self) -> list[str]:
        """Say which animal that is."""
        values = [
            f"{c} {v:.4g}" if isinstance(v, float) else f"{c} {v}"
            for c, v in self.reference.items()
        ]
        described = f"Curves and life expectancies describe an animal with {', '.join(values)}."
        return [described] if values else []

    def definitions(self, kind: str) -> list[Definition]:
        """Define the coefficients on "mortality" or on "leaving"."""
        own = [self.covariates[column] for column in self.columns[kind]]
        return [coefficient(f"{kind}:{term}", c.spread) for c in own for term in c.terms]

    def z(self, kind: str, values: Any) -> list[Floats]:
        """Return a row of z for each of those coefficients, from a table of values."""
        return [
            z for column in self.columns[kind] for z in self.covariates[column].z(values[column])
        ]

    def at(self, given: Mapping[str, Any] | None) -> dict[str, list[Any]]:
        """Return a table of one animal: the reference, but for the values given."""
        if not isinstance(given := {} if given is None else given, Mapping):
            raise InputError(f"at is {given!r}. Give a dictionary, such as {{'habitat': 'wood'}}.")
        values = self.reference
        for column, value in given.items():
            if column not in self.covariates:
                known = ", ".join(map(repr, self.covariates)) or "none"
                raise InputError(f"at names {column!r}, but the fit's covariates are: {known}.")
            values[column] = self.covariates[column].checked(value, "at")
        return {column: [value] for column, value in values.items()}

    def _refuse_repeats(self, records: pd.DataFrame, kind: str) -> None:
        rows: list[Floats] = []
        for column in self.columns[kind]:
            rows += [(z - z.mean()) / (z.std() or 1.0) for z in self._z_of(column, records)]
            if column != "sex" and np.linalg.eigvalsh(np.atleast_2d(np.cov(rows)))[0] < 1e-9:
                earlier = self.columns[kind][: self.columns[kind].index(column)]
                raise ModelError(
                    f"The covariate {column!r} repeats what {', '.join(map(repr, earlier))} "
                    f"already say, so their effects on {kind} cannot be told apart. Drop one."
                )

    def _z_of(self, column: str, records: pd.DataFrame) -> list[Floats]:
        return self.covariates[column].z(records[column])


def _covariate(records: pd.DataFrame, column: str, reference: Any) -> Covariate:
    values = _usable_column(records, column)
    if column == "sex":
        found = Covariate(column, SEXES[0], SEXES)
    elif pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
        found = Covariate(column, float(values.mean()), spread=float(values.std()))
    else:
        levels = _levels(values, column)
        found = Covariate(column, levels[0], levels)
    if reference is None:
        return found
    reference = found.checked(reference, "covariate_reference")
    return Covariate(column, reference, found.levels, found.spread)


def _usable_column(records: pd.DataFrame, column: str) -> pd.Series:
    if column not in records:
        close = difflib.get_close_matches(column, list(map(str, records.columns)), n=1)
        hint = f"Did you mean {close[0]!r}? " if close else ""
        listed = ", ".join(map(repr, records.columns))
        raise ModelError(f"The records have no column {column!r}. {hint}They have {listed}.")
    values = records[column]
    if column in _OUTCOMES:
        raise ModelError(f"{column!r} is how a record ends, so it cannot be a covariate. Drop it.")
    if values.dtype.kind in "mM":
        raise ModelError(
            f"The covariate {column!r} holds dates or times. Make it a number, such as the year."
        )
    if len(blank := records["id"][values.isna() | values.isin(["", np.inf, -np.inf])]):
        raise ModelError(
            f"The covariate {column!r} is blank or infinite in {len(blank):,} of the records (id "
            f"{', '.join(map(repr, blank[:5]))}{', …' * (len(blank) > 5)}). Fill it in, give "
            "them a level of their own such as 'unknown', or remove those records."
        )
    if (different := values.nunique()) < 2:
        raise ModelError(
            f"The covariate {column!r} is {values.tolist()[0]!r} in every fitted record of "
            f"population {records['population'].iloc[0]!r}, so it has no effect to find. Drop it."
        )
    if column == "id" or (different > _FEW_LEVELS and _names_animals(records, column)):
        raise ModelError(
            f"The covariate {column!r} has {different:,} different values for "
            f"{records['id'].nunique():,} animals, and looks like an id. Drop it, or group its "
            "values into a few levels."
        )
    return values.infer_objects()


def _names_animals(records: pd.DataFrame, column: str) -> bool:
    values, animals = records[column].infer_objects(), records["id"].nunique()
    if not pd.api.types.is_numeric_dtype(values):
        return bool(values.nunique() > animals / 2) and not _strays(values)
    named_so = re.search(r"(^|[\W_])(id|ring|tag|no|number)$", column.lower())
    own = values.nunique() == animals and (values % 1 == 0).all()
    return bool(own and (named_so or values.max() - values.min() < 2 * animals))


def _strays(values: pd.Series) -> list[str]:
    """Return the few texts that keep a column from being numbers."""
    texts = pd.Series(values.astype(str).unique())
    words = texts[pd.to_numeric(texts, errors="coerce").isna()]
    return list(words) if len(texts) - len(words) > max(_FEW_LEVELS, 4 * len(words)) else []


def _levels(values: pd.Series, column: str) -> tuple[str, ...]:
    if isinstance(values.dtype, pd.CategoricalDtype):
        return tuple(map(str, values.cat.remove_unused_categories().cat.categories))
    if strays := _strays(values):
        raise ModelError(
            f"The covariate {column!r} holds numbers, but also {strays[0]!r}. Correct that "
            "value, or group the numbers into a few named levels."
        )
    return tuple(sorted(set(map(str, values))))
