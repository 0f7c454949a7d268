"""What a Series' index says about its rows. The methods go by position, so the two must agree."""

from __future__ import annotations

from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone.classical.checks import Floats, Place, column, first, period, same_length, warn
from deadorgone.errors import InputError

_ONLY_ROWS = "If the index only numbers the rows, pass {}.to_numpy()."


def _numbers(values: object) -> Floats | None:
    """Return a Series' labels as numbers, if they are ages, classes, dates or lengths of time."""
    if not isinstance(values, pd.Series) or values.empty:
        return None
    index = pd.Index(list(values.index.get_level_values(-1)))  # a list sheds the categories
    if isinstance(index, pd.IntervalIndex):
        index = index.left
    if isinstance(index, pd.DatetimeIndex):
        index = index - index[0]
    if isinstance(index, pd.TimedeltaIndex):
        return np.asarray(index / pd.Timedelta(days=1), dtype=float)
    if index.dtype.kind not in "iuf":  # "3", "6+" and "0-4" each begin with their age
        index = index.astype(str).str.extract(r"(?i)^(?:age)?[\s_\[(>=≥]*(\d+\.?\d*)", expand=False)
    numbers = np.asarray(index, dtype=float)
    return None if np.isnan(numbers).all() else numbers


def _step(values: pd.Series, name: str, i: int) -> str:
    return f"The index of {name} goes from {values.index[i]} to {values.index[i + 1]}"


def require_successive(
    values: object, name: str, *, width: float = 1, remedy: str = "Give each age its row"
) -> None:
    """Refuse a Series whose index skips an age, repeats one, or is out of order."""
    if (labels := _numbers(values)) is None or np.array_equal(
        labels, labels[0] + np.arange(len(labels))
    ):
        return
    assert isinstance(values, pd.Series)
    steps = np.diff(labels)
    if (i := first(~(steps > 0))) is not None:
        remedy = "Give each age once, in order, as sort_index() does"
    elif (i := first(~np.isclose(steps, width, rtol=1e-3))) is None:
        return
    raise InputError(
        f"{_step(values, name, i)}, but the rows must be successive ages, {width:g} apart. "
        f"{remedy}. {_ONLY_ROWS.format(name)}"
    )


def warn_of_late_start(values: object, name: str, first_age: float, remedy: str) -> None:
    """A tally has no row for an empty first class, which would make every animal younger."""
    labels = _numbers(values)
    if labels is not None and labels[0] != 0 and not np.isclose(labels[0], first_age):
        warn(
            f"The index of {name} begins at {labels[0]:g}, but its first row is taken as age "
            f"{first_age:g}. If the index is the age, {remedy}. {_ONLY_ROWS.format(name)}"
        )


def warn_unless_regular(**columns: object) -> None:
    """Say so if the first Series' index shows that a period is absent, or out of order."""
    name, values = next(
        ((n, v) for n, v in columns.items() if isinstance(v, pd.Series)), ("", None)
    )
    if values is None or (labels := _numbers(values)) is None or len(labels) < 2:
        return
    steps = np.diff(labels)
    # Months differ in length, so only a step half as long again as the shortest is a gap.
    if (i := first(~(steps > 0))) is not None or (
        i := first(steps > 1.5 * steps.min())
    ) is not None:
        warn(
            f"{_step(values, name, i)}, but its rows are taken as successive periods. Give every "
            f"period its row, in order. {_ONLY_ROWS.format(name)}"
        )


def require_aligned(columns: dict[str, object]) -> None:
    """Refuse Series that share labels but would be paired differently by position."""
    series = [(name, v.index) for name, v in columns.items() if isinstance(v, pd.Series)]
    for (name, index), (other, others) in combinations(series, 2):
        if len(index) == len(others) and set(index) & set(others) and not index.equals(others):
            i = first(np.array([a != b for a, b in zip(index, others, strict=True)]))
            if i is not None:
                raise InputError(
                    f"{name} has the label {index[i]} where {other} has {others[i]}, so their rows "
                    "would be paired wrongly. Give them one index, as reindex() does, or pass "
                    "each one's to_numpy() to pair them by position."
                )


def risk_table(
    at_risk: ArrayLike, deaths: ArrayLike, *, at: Place = period, risk_name: str = "at_risk"
) -> tuple[Floats, Floats]:
    """Return the numbers at risk and the deaths among them."""
    r, d = column(at_risk, risk_name, at=at), column(deaths, "deaths", at=at)
    same_length(**{risk_name: r, "deaths": d})
    require_aligned({risk_name: at_risk, "deaths": deaths})
    if (i := first(d > r)) is not None:
        raise InputError(
            f"At {at(i)} there are {d[i]:g} deaths but only {r[i]:g} animals at risk. "
            f"Count in {risk_name} every animal present at the start, those that then died too."
        )
    return r, d
