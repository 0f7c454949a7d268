"""What a ranking of hazards can bear, in words and as a printed table."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from deadorgone.model.fates import age_errors
from deadorgone.records.phrases import count, series
from deadorgone.results.fitted import Fit

_LEAST_GAP, _STANDARD_ERRORS = 4.0, 2.0  # a gap in elpd must exceed both


def clearly_worse(ranks: pd.DataFrame) -> pd.Series:
    """Mark the rows of `compare_loo` that fall behind the best by more than noise."""
    noise = (_STANDARD_ERRORS * ranks["difference_se"]).clip(lower=_LEAST_GAP)
    return -ranks["difference"] > noise


def verdict(rows: pd.DataFrame, fit: Fit) -> Iterator[str]:
    """Say which hazards are still in the running, and every reason to doubt the ranking."""
    first, close = rows.iloc[0], rows[~rows["clearly_worse"]]
    sound = close[close["passed_fit_check"] & close["converged"]]
    if len(close) == 1:
        yield f"Of these hazards, {first['model']} predicts clearly best."
    else:
        yield (
            f"The data cannot tell {series(close['model'])} apart: {first['model']} ranks first, "
            f"but by less than {_LEAST_GAP:g} or less than two standard errors."
        )
        simplest = sound[sound["parameters"] == sound["parameters"].min()]["model"]
        if 0 < len(simplest) < len(close):
            which = " that pass the check 'fit'" * (not close["passed_fit_check"].all())
            verb = "is" if len(simplest) == 1 else "are"
            yield f"The simplest of those{which} {verb} {series(simplest)}."
        if spans := [
            " to ".join(dict.fromkeys(map(_figure, (years.min(), years.max()))))
            + f" for {sex}s" * (sex != "both")
            for sex, years in _expectancies(close).items()
        ]:
            yield f"Among them, life expectancy is {series(spans)}."
    if not first["passed_fit_check"]:
        yield (
            f"Even {first['model']} fails the check 'fit': animals do not vanish at the ages that "
            "it predicts. Ranking first does not make it right. Follow that check's remedy, and "
            "compare again."
        )
    checks = fit.checks().query("check == 'ages_watched' and not passed")
    if (checks["population"] == first["population"]).any():
        yield (
            "These life expectancies rest on ages at which few animals were watched, and there the "
            "ranking cannot test a hazard."
        )
    posterior = fit.contents.run(first["population"]).posterior
    if np.isinf(age_errors(posterior.animals)[1]).all():
        yield "No animal's age is known, so the records say little about any shape."
    if len(unsettled := rows.loc[~rows["converged"], "model"]):
        yield (
            f"The chains of {series(unsettled)} did not converge, so do not trust the ranking yet. "
            "Raise max_steps (--max-steps)."
        )
    if len(shaky := close[close["unreliable"] > 0]):
        each = (
            f"{count(n, 'animal')} under {name}"
            for name, n in zip(shaky["model"], shaky["unreliable"], strict=True)
        )
        yield (
            f"Leave-one-out is unreliable for {series(list(each))} (Pareto k above 0.7). "
            "analysis.loo names them."
        )


def _expectancies(rows: pd.DataFrame) -> pd.DataFrame:
    years = rows.filter(like="life_expectancy_").dropna(axis=1, how="all")
    return years.rename(columns=lambda name: name.removeprefix("life_expectancy_"))


def _figure(years: float) -> str:
    return f"{years:,.0f}" if years >= 99.95 else f"{years:#.3g}"


def printed(rows: pd.DataFrame) -> str:
    """Lay out one population's rows for a terminal."""
    columns = {
        "hazard": rows["model"],
        "elpd": rows["elpd"].map("{:.1f}".format),
        "behind": (0 - rows["difference"]).map("{:.1f}".format),
        "se": rows["difference_se"].map("{:.1f}".format),
        "check 'fit'": rows["passed_fit_check"].map({True: "passed", False: "FAILED"}),
    }
    for sex, years in _expectancies(rows).items():
        columns["e" if sex == "both" else f"e {sex}"] = years.map(_figure)
    padded = [
        [
            (cell.ljust if title == "hazard" else cell.rjust)(max(map(len, [title, *cells])))
            for cell in (title, *cells)
        ]
        for title, cells in columns.items()
    ]
    return "\n".join("   ".join(line) for line in zip(*padded, strict=True))
