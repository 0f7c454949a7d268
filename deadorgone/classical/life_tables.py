"""Life tables from any one column, from the six kinds of field data, or from records."""

from __future__ import annotations

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone.classical import checks as check
from deadorgone.classical import labels
from deadorgone.classical.checks import Floats, Place
from deadorgone.classical.follow_up import follow_up
from deadorgone.classical.product_limit import curve_by_age
from deadorgone.classical.spans import Missing, spans_of
from deadorgone.errors import InputError
from deadorgone.records.dates import DAYS_PER_YEAR

Midpoint = Literal["arithmetic", "geometric"]
MOST_CLASSES = 1_000_000
EVERY_CLASS = "Give each absent age its row (0, for a count of deaths), or give the classes' width"


def life_columns(n: Floats, n_next: Floats, midpoint: Midpoint) -> dict[str, Floats]:
    """Fill the table from the numbers entering and leaving each class (Krebs 15.10-15.19)."""
    d = n - n_next
    q = d / n
    lived = (n + n_next) / 2 if midpoint == "arithmetic" else np.sqrt(n * n_next)  # L
    still_to_live = np.cumsum(lived[::-1])[::-1]  # T
    return {"n": n, "l": n / n[0], "d": d, "q": q, "p": 1 - q, "e": still_to_live / n}


def _table(edges: Floats, first_age: float, width: float, midpoint: Midpoint) -> pd.DataFrame:
    """Build the table from the numbers alive at each class boundary, the last end included."""
    check.choice(midpoint, "midpoint", ("arithmetic", "geometric"))
    entered = int((edges[:-1] > 0).sum())
    if entered == 0:
        raise InputError("The table holds no animals; give at least one count above 0.")
    columns = life_columns(edges[:entered], edges[1 : entered + 1], midpoint)
    columns["e"] *= width
    ages = first_age + width * np.arange(entered)
    if edges[entered] != 0:
        columns["e"][:] = np.nan
        also = ", as are the last d, q and p" if np.isnan(edges[entered]) else ""
        check.warn(
            f"Some animals outlive the last class (age {ages[-1]:g}), so e is unknown{also}, "
            "and shown as NaN."
        )
    return pd.DataFrame({"age": ages} | columns)


def require_decline(counts: Floats, name: str, at: Place, remedy: str) -> None:
    if (i := check.first(np.diff(counts) > 1e-12 * counts[:-1])) is not None:
        raise InputError(
            f"{name} rises from {counts[i]:g} at {at(i)} to {counts[i + 1]:g} at {at(i + 1)}, "
            f"but a cohort cannot grow. {remedy}"
        )


def correct_for_growth(counts: Floats, growth_per_class: float) -> Floats:
    """Scale each class up to the size of the newest cohort (Krebs 15.14 and 15.15)."""
    if abs(growth_per_class) * len(counts) > 300:
        raise InputError("growth_rate is impossibly large; give it as 0.05, say, for 5% a year.")
    return counts * np.exp(growth_per_class * np.arange(len(counts)))


def _from_living(n: Floats, name: str, growth: float, smooth: bool, at: Place) -> Floats:
    n = correct_for_growth(n, growth)
    if smooth:
        from scipy.optimize import isotonic_regression

        n = isotonic_regression(n, increasing=False).x
    require_decline(
        n,
        f"{name}, corrected for growth," if growth else name,
        at,
        "Check the counts; if they are a sample of the living at one time, pass smooth=True.",
    )
    return np.minimum.accumulate(n)  # remove rises that are only rounding error


def _survival_from_counts(alive: ArrayLike, deaths: ArrayLike, at: Place) -> Floats:
    n, d = labels.risk_table(alive, deaths, at=at, risk_name="alive")
    watched = len(np.trim_zeros(n, "b"))
    if (i := check.first(n[:watched] == 0)) is not None:
        raise InputError(
            f"alive is 0 at {at(i)}, so mortality there is unknown. Pool ages into wider classes, "
            "or end the table before that age."
        )
    return 1 - d[:watched] / n[:watched]


def life_table(
    *,
    alive: ArrayLike | None = None,
    deaths: ArrayLike | None = None,
    survivorship: ArrayLike | None = None,
    mortality: ArrayLike | None = None,
    survival: ArrayLike | None = None,
    growth_rate: float = 0,
    smooth: bool = False,
    open_ended: bool = False,
    radix: float = 1000,
    first_age: float = 0,
    width: float = 1,
    midpoint: Midpoint = "arithmetic",
) -> pd.DataFrame:
    """Build a life table from one of its columns (Krebs 15.10-15.19).

    Parameters
    ----------
    alive : array_like
        n: a cohort's survivors at the start of each class, or a sample of the living by age.
    deaths : array_like
        d: the ages at death of one or several cohorts, or of remains. Given with `alive`, the
        two are separate counts for each age, of animals watched and of their deaths.
    survivorship, mortality, survival : array_like
        l, q or p, in place of counts.
    growth_rate : float
        The population's instantaneous growth rate, per unit of age. It corrects remains
        (`deaths`) or a sample of the living (`alive`) from a stable age distribution.
    smooth : bool
        Replace `alive`, after the growth correction, by the closest sequence that never rises
        (unweighted isotonic regression).
    open_ended : bool
        Whether animals outlive the last class of `alive` or `survivorship`. By default they all
        die in it.
    radix : float
        The first n, when the table is built from rates. It is a scale, not a sample size.
    first_age, width : float
        The age at which the first class begins, and the length of each class.
    midpoint : {"arithmetic", "geometric"}
        How to average the numbers alive at the two ends of a class, for e.

    Returns
    -------
    DataFrame
        `age`, `n`, `l`, `d`, `q`, `p` and `e` (in units of age), for each class that any animal
        enters. If animals outlive the table, what cannot be known is NaN, with a warning.
    """
    columns = {
        "alive": alive,
        "deaths": deaths,
        "survivorship": survivorship,
        "mortality": mortality,
        "survival": survival,
    }
    given = {name: values for name, values in columns.items() if values is not None}
    source = " with ".join(given)
    if len(given) != 1 and source != "alive with deaths":
        raise InputError(
            f"Give one of {', '.join(columns)}, or alive with deaths; got {source or 'none'}."
        )
    first_age, width = check.number(first_age, "first_age"), check.positive(width, "width")
    growth = check.number(growth_rate, "growth_rate", low=-np.inf) * width
    radix = check.positive(radix, "radix")
    for option, used, sources in (
        ("growth_rate", growth, ("alive", "deaths")),
        ("smooth", smooth, ("alive", "survivorship")),
        ("open_ended", open_ended, ("alive", "survivorship")),
    ):
        if used and source not in sources:
            raise InputError(
                f"{option} applies only to {' or '.join(sources)} given alone; leave it out for a "
                f"table from {source}."
            )

    for name, values in given.items():
        labels.require_successive(values, name, width=width, remedy=EVERY_CLASS)
        labels.warn_of_late_start(values, name, first_age, "add the earlier ages, or set first_age")

    def at(index: int) -> str:
        return f"age {first_age + index * width:g}"

    if source == "deaths":
        d = correct_for_growth(check.column(given[source], source, at=at), growth)
        edges = np.append(np.cumsum(d[::-1])[::-1], 0)
    elif source in ("alive", "survivorship"):
        n = check.column(given[source], source, high=np.inf if source == "alive" else 1, at=at)
        n = _from_living(n, source, growth, smooth, at)
        if source == "survivorship" and n[0] > 0:
            n = radix * n / n[0]
        edges = np.append(n, np.nan if open_ended else 0)
    else:
        if source == "alive with deaths":
            p = _survival_from_counts(given["alive"], given["deaths"], at)
        else:
            rates = check.column(given[source], source, high=1, at=at)
            p = rates if source == "survival" else 1 - rates
        if (i := check.first(p[:-1] == 0)) is not None:
            check.warn(f"None survives {at(i)}, so the table ends there; later rates are unused.")
        edges = radix * np.cumprod(np.append(1, p))
    return _table(edges, first_age, width, midpoint)


def _on_birthdays(ages: Floats) -> Floats:
    """Round up the ages that are a birthday in days: 365 days is 0.9993 years, but age 1."""
    days, years = ages * DAYS_PER_YEAR, np.ceil(ages)
    from_dates = abs(days - np.round(days)) < 1e-3
    return np.where(from_dates & (years * DAYS_PER_YEAR - days < 0.9), years, ages)


def life_table_from_records(
    records: pd.DataFrame,
    *,
    missing: Missing | None = None,
    start_age: float = 0,
    width: float = 1,
    radix: float = 1000,
    midpoint: Midpoint = "arithmetic",
) -> pd.DataFrame:
    """Build a life table from individual records, with late entry and censoring.

    `l` is the Kaplan-Meier curve just before each class begins, so a death on a birthday falls in
    the class that begins then. For a cohort watched from birth to death this is the table of
    their ages at death. An age from dates that is less than a day short of a whole year, as 365
    days is, counts as that birthday.

    Parameters
    ----------
    records, missing, start_age
        As in `kaplan_meier`.
    width, radix, midpoint
        As in `life_table`.

    Returns
    -------
    DataFrame
        As from `life_table`. If the oldest animal was not seen to die, the table is open-ended.
    """
    width, radix = check.positive(width, "width"), check.positive(radix, "radix")
    spans = spans_of(records, missing, start_age)
    spans = spans._replace(entry=_on_birthdays(spans.entry), exit=_on_birthdays(spans.exit))
    animals = follow_up(spans)
    curve = curve_by_age(animals)
    # Rounding keeps an age of 0.3 out of the class that ends at 3 × 0.1.
    classes = np.floor(np.round((curve["age"].to_numpy() - animals.start_age) / width, 9))
    if classes[-1] > MOST_CLASSES:
        raise InputError(f"width {width:g} makes {classes[-1]:,.0f} classes; choose a wider one.")
    rows_before = np.searchsorted(classes, np.arange(classes[-1] + 2))
    edges = radix * np.append(1, curve["survival"])[rows_before]
    if edges[-1] > 0:
        edges[-1] = np.nan  # nobody was watched to the end of the last class
    return _table(edges, animals.start_age, width, midpoint)
