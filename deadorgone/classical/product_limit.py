"""Kaplan-Meier survival with staggered entry, from a table of periods or from records."""

from __future__ import annotations

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from deadorgone.classical import checks as check
from deadorgone.classical import labels
from deadorgone.classical.checks import Floats
from deadorgone.classical.estimate import normal_quantile, t_quantile
from deadorgone.classical.follow_up import FollowUp, follow_up
from deadorgone.classical.grouping import By, split
from deadorgone.classical.spans import Missing, spans_of
from deadorgone.errors import InputError

Limits = Literal["log-log", "normal", "t_end", "t_mean"]


def product_limit(at_risk: Floats, deaths: Floats) -> tuple[Floats, Floats]:
    """Return survival and Greenwood's standard error (Krebs 15.38 and 15.39)."""
    survivors = at_risk - deaths
    # A period with nobody at risk multiplies by 1. One with no survivors ends the curve at 0.
    share_dying = deaths / np.where(at_risk > 0, at_risk, np.inf)
    survival = np.cumprod(1 - share_dying, dtype=np.float64)
    log_variance = np.cumsum(share_dying / np.where(survivors > 0, survivors, np.inf))
    return survival, survival * np.sqrt(log_variance)


def _curve(r: Floats, d: Floats, limits: Limits, level: float) -> dict[str, Floats]:
    check.choice(limits, "limits", ("log-log", "normal", "t_end", "t_mean"))
    survival, se = product_limit(r, d)
    multiplier = normal_quantile(level)
    if limits in ("t_end", "t_mean"):
        animals = r[-1] - d[-1] if limits == "t_end" else r.mean()
        if animals < 2:
            raise InputError(
                f"limits={limits!r} rests on {animals:g} animal(s), too few for a t distribution; "
                "use limits='log-log'."
            )
        multiplier = t_quantile(level, animals - 1)
    if limits == "log-log":
        inside = np.where(se > 0, survival, 0.5)  # at 0 and 1 the SE is 0, and any value serves
        power = np.exp(np.minimum(multiplier * se / (-inside * np.log(inside)), 700))
        lower, upper = survival**power, survival ** (1 / power)
    else:
        lower, upper = (np.clip(survival + sign * multiplier * se, 0, 1) for sign in (-1, 1))
    return {"survival": survival, "se": se, "lower": lower, "upper": upper}


def _censoring_columns(r: Floats, d: Floats, censored: ArrayLike) -> dict[str, Floats]:
    c = check.column(censored, "censored", at=check.period)
    check.same_length(at_risk=r, censored=c)
    if (i := check.first(d + c > r)) is not None:
        raise InputError(
            f"At period {i + 1}, {d[i]:g} deaths and {c[i]:g} censored exceed the {r[i]:g} at "
            "risk. An animal is at risk in the period in which it is censored."
        )
    added = r - np.append(0, (r - d - c)[:-1])
    if (i := check.first(added < -1e-9)) is not None:
        raise InputError(
            f"Period {i + 1} has {r[i]:g} at risk, but {r[i] - added[i]:g} remained after period "
            f"{i}. Count the other {-added[i]:g} as dead or censored in period {i}."
        )
    return {
        "censored": c,
        "added": added,
        "if_censored_died": product_limit(r, d + c)[0],
        "if_censored_lived": product_limit(r + np.cumsum(c) - c, d)[0],
    }


def kaplan_meier_table(
    *,
    at_risk: ArrayLike,
    deaths: ArrayLike,
    censored: ArrayLike | None = None,
    limits: Limits = "log-log",
    level: float = 0.95,
) -> pd.DataFrame:
    """Estimate survival to the end of each period of a study (Krebs 15.38-15.40).

    Parameters
    ----------
    at_risk, deaths : array_like
        Animals tracked at the start of each period, newly tagged ones included, and the deaths
        among them.
    censored : array_like, optional
        Animals lost with fate unknown, which count as at risk in the period of their loss.
        Animals still tracked when the study ends are not among them.
    limits : {"log-log", "normal", "t_end", "t_mean"}
        All use Greenwood's variance. "log-log" works on ln(−ln S), so stays within 0 and 1. The
        rest are S ± z·SE, or S ± t·SE with one degree of freedom fewer than the number alive at
        the end or the mean number at risk.
    level : float
        Confidence level.

    Returns
    -------
    DataFrame
        `period` (from 1), `at_risk`, `deaths`, `survival`, `se`, `lower`, `upper`. With
        `censored`, also that column, `added` (newly tagged) and the bounds `if_censored_died`
        and `if_censored_lived`.
    """
    r, d = labels.risk_table(at_risk, deaths)
    labels.require_aligned({"at_risk": at_risk, "deaths": deaths, "censored": censored})
    labels.warn_unless_regular(at_risk=at_risk, deaths=deaths, censored=censored)
    if not r.any():
        raise InputError("at_risk is 0 in every period; give the numbers of animals tracked.")
    columns = _curve(r, d, limits, level)
    if censored is not None:
        columns |= _censoring_columns(r, d, censored)
    check.warn_unless_counts(np.append(r, d), "at_risk or deaths")
    if (i := check.first(r == 0)) is not None:
        check.warn(
            f"Nobody is at risk in {(r == 0).sum()} period(s), first in period {i + 1}. The curve "
            "assumes that none would have died then, so later survival may be too high."
        )
    if (i := check.first((d == r) & (r > 0))) is not None:
        check.warn(
            f"All {r[i]:g} at risk died in period {i + 1}, so survival stays 0 whoever enters "
            "later. Its variance is undefined from there; the SE and limits are shown as 0."
        )
    if not d.any():
        check.warn("There are no deaths, so survival is 1 and its limits show no uncertainty.")
    periods = np.arange(1, len(r) + 1)
    return pd.DataFrame({"period": periods, "at_risk": r, "deaths": d} | columns)


def curve_by_age(
    animals: FollowUp, limits: Limits = "log-log", level: float = 0.95, group: str = ""
) -> pd.DataFrame:
    """Return the curve at the start age and at each age of exit, with any warning it needs."""
    ages = np.unique(np.append(animals.start_age, animals.exit))
    r, d, c = animals.counts(ages)
    columns = _curve(r, d, limits, level)
    if (i := check.first(((d == r) & (r > 0))[:-1])) is not None:
        check.warn(
            f"{group}All {r[i]:g} at risk died at age {ages[i]:g}, so survival stays 0 although "
            "others enter later. Choose a start_age at which more animals are at risk."
        )
    elif gap := animals.first_gap():
        check.warn(
            f"{group}Nobody is at risk between ages {gap[0]:g} and {gap[1]:g}. The curve assumes "
            f"that none would have died then; a start_age of {gap[1]:g} or more avoids this gap."
        )
    if not d.any():
        check.warn(
            f"{group}There are no deaths, so survival is 1 and its limits show no uncertainty."
        )
    counts = {"at_risk": r.astype(int), "deaths": d.astype(int), "censored": c.astype(int)}
    return pd.DataFrame({"age": ages, **counts, **columns})


def kaplan_meier(
    records: pd.DataFrame,
    *,
    missing: Missing | None = None,
    start_age: float = 0,
    by: By | None = None,
    deaths_at_start: bool = True,
    limits: Limits = "log-log",
    level: float = 0.95,
) -> pd.DataFrame:
    """Estimate survival by age from individual records, with late entry (Krebs 15.38-15.40).

    An animal is at risk after its `first_age`, up to and including its `last_age`. So one that
    enters at the age at which another dies is not at risk of that death. The start age is the
    exception: every animal present then is at risk then.

    Parameters
    ----------
    records : DataFrame
        With `first_age`, `last_age` and `fate`. `alive` and `dispersed` animals are censored.
        An animal with several spells is at risk only during them. A death known only to lie before
        `gone_by_age` is put half-way, and an uncertain age is taken as given, each with a warning.
    missing : {"dead", "censored"}
        How to count `missing` animals. Required if there are any.
    start_age : float
        Survival is conditional on reaching this age. Records that end before it play no part.
    by : str, list or Series, optional
        Columns, such as "sex", whose groups each get a curve; or a label for each record.
    deaths_at_start : bool
        If False, leave out the records that end exactly at `start_age`, as `Model` does by
        default. The curve then begins at 1.
    limits, level
        As in `kaplan_meier_table`.

    Returns
    -------
    DataFrame
        The `by` columns, then `age`, `at_risk`, `deaths`, `censored`, `survival`, `se`, `lower`
        and `upper`, at the start age and each age of exit. `survival` holds from just after the
        deaths at `age` until the next row. Where it is 0 or 1, so are both limits.
    """
    spans = spans_of(records, missing, start_age)
    if by is None or (isinstance(by, str | list | tuple) and not by):
        return curve_by_age(follow_up(spans, deaths_at_start), limits, level)
    names, groups = split(records, by)
    curves = []
    for key, rows in groups.items():
        group = ", ".join(f"{name} {value}" for name, value in zip(names, key, strict=True))
        try:
            animals = follow_up(spans.take(rows), deaths_at_start)
        except InputError as error:
            raise type(error)(f"For {group}: {error}") from None
        curve = curve_by_age(animals, limits, level, f"For {group}: ")
        if taken := [name for name in names if name in curve]:
            raise InputError(f"by is named {taken[0]!r}, as a column of the curve is; rename it.")
        keys = pd.DataFrame([key] * len(curve), columns=names)
        curves.append(pd.concat([keys, curve], axis="columns"))
    return pd.concat(curves, ignore_index=True)
