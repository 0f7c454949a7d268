"""Do two groups differ in survival, and when?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from deadorgone.classical import checks as check
from deadorgone.classical import labels
from deadorgone.classical.checks import Floats
from deadorgone.classical.estimate import normal_quantile
from deadorgone.classical.follow_up import follow_up
from deadorgone.classical.grouping import By, split
from deadorgone.classical.spans import Missing, spans_of
from deadorgone.errors import InputError

Variance = Literal["hypergeometric", "krebs"]
# Below this, a 5% test can reject equal groups 12-25% of the time (exact binomial sums).
_FEWEST_EXPECTED = 3


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """A test of equal survival in two groups.

    Attributes
    ----------
    chi2 : float
        The statistic, with one degree of freedom.
    p_value : float
        Its P value.
    groups : DataFrame
        Each `group`'s `deaths`, and those `expected` if the groups were alike. The
        likelihood-ratio test adds `exposure` and `hazard`.
    name : str
        Which test this is.
    """

    chi2: float
    groups: pd.DataFrame
    name: str

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(1, self.chi2))

    def __repr__(self) -> str:
        table = self.groups.to_string(index=False, float_format="{:.5g}".format)
        return f"{self.name}: χ² = {self.chi2:.2f}, 1 df, P = {self.p_value:.2g}\n{table}"


def _pair(values: Any, name: str) -> tuple[Any, Any]:
    try:
        one, two = values
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair: (first group's, second group's).") from None
    return one, two


def _warn_if_few(test: Comparison) -> Comparison:
    expected, group = min(zip(test.groups["expected"], map(str, test.groups["group"]), strict=True))
    if 0 < expected < _FEWEST_EXPECTED:
        check.warn(
            f"Group {group} has {expected:.2f} expected deaths, too few for the χ² "
            f"approximation, which needs at least {_FEWEST_EXPECTED}. P may be far out: "
            "compare the groups' estimates and limits instead, or follow more animals."
        )
    return test


def log_rank_terms(r1: Floats, r2: Floats, d: Floats, variance: Variance) -> tuple[Floats, Floats]:
    """Return group 1's expected deaths and their variance, by period (Krebs 15.41, 15.42)."""
    r = r1 + r2
    share = r1 / np.where(r > 0, r, np.inf)  # an empty period adds nothing
    spread = d * share * (1 - share)
    if variance == "hypergeometric":
        spread *= (r - d) / np.where(r > 1, r - 1, np.inf)
    return d * share, spread


def _log_rank(
    r1: Floats, d1: Floats, r2: Floats, d2: Floats, variance: Variance, names: Sequence[object]
) -> Comparison:
    check.choice(variance, "variance", ("hypergeometric", "krebs"))
    expected, spread = (terms.sum() for terms in log_rank_terms(r1, r2, d1 + d2, variance))
    if spread == 0:
        check.warn(
            "The data cannot tell the groups apart: there was no time when both were at risk and "
            "some animals died while others lived. χ² is given as 0."
        )
    chi2 = (d1.sum() - expected) ** 2 / spread if spread > 0 else 0
    deaths = [d1.sum(), d2.sum()]
    groups = {"group": names, "deaths": deaths, "expected": [expected, sum(deaths) - expected]}
    test = Comparison(float(chi2), pd.DataFrame(groups), "Log-rank test")
    return _warn_if_few(test) if spread > 0 else test


def log_rank_table(
    *,
    at_risk: Sequence[ArrayLike],
    deaths: Sequence[ArrayLike],
    variance: Variance = "hypergeometric",
) -> Comparison:
    """Compare two groups tracked over the same periods (Krebs 15.41-15.43).

    Parameters
    ----------
    at_risk, deaths : pair of array_like
        Each group's numbers at risk, and deaths, by period.
    variance : {"hypergeometric", "krebs"}
        The hypergeometric variance is that of R's `survdiff` and of lifelines. Krebs's omits the
        factor (r − d)/(r − 1), so gives a smaller χ² when deaths share a period.
    """
    risks, losses = _pair(at_risk, "at_risk"), _pair(deaths, "deaths")
    r1, d1 = labels.risk_table(risks[0], losses[0], at=lambda i: f"period {i + 1} of group 1")
    r2, d2 = labels.risk_table(risks[1], losses[1], at=lambda i: f"period {i + 1} of group 2")
    check.same_length(**{"group 1": r1, "group 2": r2})
    labels.require_aligned({"group 1": risks[0], "group 2": risks[1]})
    labels.require_aligned({"group 1": losses[0], "group 2": losses[1]})
    check.warn_unless_counts(np.concatenate([r1, d1, r2, d2]), "at_risk or deaths")
    return _log_rank(r1, d1, r2, d2, variance, [1, 2])


def log_rank(
    records: pd.DataFrame,
    *,
    by: By,
    groups: Sequence[object] | None = None,
    missing: Missing | None = None,
    start_age: float = 0,
    variance: Variance = "hypergeometric",
) -> Comparison:
    """Compare survival by age in two groups of individual records (Krebs 15.41-15.43).

    Parameters
    ----------
    records, missing, start_age
        As in `kaplan_meier`.
    by : str, list or Series
        The column that holds the groups, such as "sex", or as in `kaplan_meier`.
    groups : pair, optional
        The two values to compare, such as ("female", "male"). Required if there are more.
    variance : {"hypergeometric", "krebs"}
        As in `log_rank_table`.
    """
    spans = spans_of(records, missing, start_age)
    columns, rows = split(records, by)
    members = {key if len(key) > 1 else key[0]: spans.take(own) for key, own in rows.items()}
    names = list(members if groups is None else _pair(groups, "groups"))
    if len(names) != 2 or names[0] == names[1] or any(g not in list(members) for g in names):
        asked = "" if groups is None else f", not {names}"
        raise InputError(
            f"The test compares two groups, and {' with '.join(map(str, columns))} holds "
            f"{list(members)!s:.300}. Name two different ones in groups={asked}."
        )
    one, two = (follow_up(members[label]) for label in names)
    ages = np.union1d(one.exit, two.exit)
    (r1, d1, _), (r2, d2, _) = one.counts(ages), two.counts(ages)
    return _log_rank(r1, d1, r2, d2, variance, names)


def likelihood_ratio(*, deaths: Sequence[ArrayLike], exposure: Sequence[ArrayLike]) -> Comparison:
    """Compare two groups whose hazards are each constant (Krebs 15.44-15.49).

    Krebs advises this test for more than 50 animals, with under 20% censored.

    Parameters
    ----------
    deaths : pair
        Each group's deaths, as a total or as a list to be summed.
    exposure : pair
        Each group's time at risk, over dead, censored and surviving animals alike. For a table
        of periods, give the numbers at risk. Timedeltas count as days.
    """

    def totals(values: Sequence[ArrayLike], name: str) -> Floats:
        parts = enumerate(_pair(values, name), start=1)
        return np.array(
            [check.column(np.atleast_1d(v), f"{name} of group {g}").sum() for g, v in parts]
        )

    one, two = _pair(exposure, "exposure")
    exposure = check.in_one_unit(**{"exposure of group 1": one, "exposure of group 2": two})
    d, time = totals(deaths, "deaths"), totals(exposure, "exposure")
    if (i := check.first(time == 0)) is not None:
        raise InputError(f"exposure of group {i + 1} is 0; give its total time at risk.")
    check.warn_unless_counts(d, "deaths")
    if not d.any():
        check.warn("There are no deaths, so the data cannot tell the groups apart; χ² is 0.")
    expected = time * d.sum() / time.sum()
    chi2 = max(2 * special.rel_entr(d, expected).sum(), 0)  # Σ d·ln(d/expected), with 0·ln 0 = 0
    groups = pd.DataFrame(
        {"group": [1, 2], "deaths": d, "expected": expected, "exposure": time, "hazard": d / time}
    )
    return _warn_if_few(Comparison(float(chi2), groups, "Likelihood-ratio test"))


def time_specific_mortality(
    *, at_risk: ArrayLike, deaths: ArrayLike, level: float = 0.95
) -> pd.DataFrame:
    """Estimate the hazard in each period, with deaths at mid-period (Krebs 15.50 and 15.51).

    Returns
    -------
    DataFrame
        `period` (from 1), `at_risk`, `deaths`, `hazard`, `se`, `lower` and `upper`. The limits
        are hazard ± z·SE, floored at 0. They are poor with fewer than 20 at risk, and have no
        width where none or all died.
    """
    r, d = labels.risk_table(at_risk, deaths)
    labels.warn_unless_regular(at_risk=at_risk, deaths=deaths)
    z = normal_quantile(level)
    check.warn_unless_counts(np.append(r, d), "at_risk or deaths")
    if (i := check.first(r == 0)) is not None:
        check.warn(
            f"Nobody is at risk in {(r == 0).sum()} period(s), first in period {i + 1}, so the "
            "hazard there is unknown and shown as NaN."
        )
    exposure = np.where(r > 0, r - d / 2, np.nan)
    hazard = d / exposure
    se = np.sqrt(hazard / exposure * (1 - hazard**2 / 4))
    return pd.DataFrame(
        {
            "period": np.arange(1, len(r) + 1),
            "at_risk": r,
            "deaths": d,
            "hazard": hazard,
            "se": se,
            "lower": np.maximum(hazard - z * se, 0),
            "upper": hazard + z * se,
        }
    )
