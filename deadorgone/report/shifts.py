"""The table of `analysis.sensitivity`, explained for a reader."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from deadorgone.analysis.alternatives import ABOUT_PRIORS, RECODINGS
from deadorgone.analysis.assumptions import AS_FITTED
from deadorgone.errors import InputError
from deadorgone.model.definitions import BOTH
from deadorgone.report import numbers

if TYPE_CHECKING:
    from deadorgone.results.fitted import Fit

ALTERNATIVES = {
    AS_FITTED: "",
    "immigrants may leave again": "A missing immigrant may be alive.",
    "immigrants never leave again": "A missing immigrant has died.",
    "no native stays for life": "All natives leave, unless they die first.",
    "some natives stay for life": "A share never leaves.",
    "leaving can start earlier": "The minimum dispersal age is a third lower.",
    "leaving cannot start until later": "The minimum dispersal age is a third higher.",
    "unfound bodies are no clue": "Vanishing does not hint at leaving.",
    "unfound bodies are a clue": "Vanishing with no body hints at leaving.",
    "arrival ages are leaving ages": "Immigrants show when natives leave.",
    "arrival ages are no clue": "Immigrants do not show when natives leave.",
    "expert opinions are a clue": "They count as fallible evidence.",
    "expert opinions are no clue": "They are not used.",
    "no state prior": "Open fates get no weight from the published priors.",
    "priors for a longer life": "They are scaled to twice the life span.",
    "priors for a shorter life": "They are scaled to half the life span.",
    "weak priors": "They replace the lions' priors, and deaths with no time at risk are left out.",
    "all missing died": "Nobody left unseen.",
    "all missing left": "Every missing animal that the model lets leave did. This is no upper "
    "bound: the other missing, such as immigrants that may have moved on, still count as dead.",
}


def telling_rows(fit: Fit, shifts: pd.DataFrame) -> pd.DataFrame:
    """Drop the rows about leaving for a sex that cannot leave."""
    if not {"population", "sex", "assumption", "mean", "lower", "upper", "converged"} <= {*shifts}:
        raise InputError("sensitivity must be True, False or the table from analysis.sensitivity.")
    leaves = shifts["sex"].isin([*fit.model.dispersers, BOTH])
    return shifts[leaves | shifts["assumption"].isin([AS_FITTED, *ABOUT_PRIORS])]


def reach(rows: pd.DataFrame, places: int) -> str:
    """Span the intervals of one sex under every change of model, its own included."""
    rows = rows[~rows["assumption"].isin(RECODINGS)]
    if len(rows) < 2:
        return ""
    ends = (rows["lower"].min(), rows["upper"].max())
    doubt = "" if rows["converged"].all() else " (not all converged)"
    return " to ".join(numbers.number(end, places) for end in ends) + doubt


def largest_shift(rows: pd.DataFrame) -> dict[str, Any] | None:
    """Return the change of model that takes one sex's mean furthest outside its interval."""
    fitted, others = rows.iloc[0], rows[~rows["assumption"].isin(RECODINGS)]
    beyond = (others["mean"] - others["mean"].clip(fitted["lower"], fitted["upper"])).abs()
    return dict(others.iloc[int(beyond.to_numpy().argmax())]) if beyond.max() > 0 else None


def with_bars(shifts: pd.DataFrame) -> list[list[dict[Any, Any]]]:
    """Explain one population's rows, by sex, and place their numbers as percentages along a bar.

    Each sex's bars are centred on its own rows, but all are drawn to one scale.
    """
    shifts = shifts[shifts.duplicated("sex", keep=False)]
    finite = shifts[["lower", "mean", "upper"]].where(lambda values: values < float("inf"))
    low = finite.min(axis=1).groupby(shifts["sex"]).transform("min")
    high = finite.max(axis=1).groupby(shifts["sex"]).transform("max")
    places = 50 + 100 * finite.sub((low + high) / 2, axis=0) / (high - low).max()
    rows = shifts.assign(
        flags=shifts.get("flags", ""),
        bar=places.fillna(100).round(1).to_dict("records"),
        meaning=[ALTERNATIVES.get(name, "") for name in shifts["assumption"]],
        blunt=shifts["assumption"].isin(RECODINGS),
    ).fillna({"flags": ""})
    return [own.to_dict("records") for _, own in rows.groupby("sex")]
