"""Run the checks, and gather what they find."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from weakref import WeakKeyDictionary

import pandas as pd

from deadorgone.results.checks import (
    ages,
    convergence,
    early_deaths,
    immigrants_leave,
    instant_exits,
    outliers,
    passers_by,
    separation,
    shape,
)
from deadorgone.results.checks.evidence import EVERYONE, Evidence, Finding
from deadorgone.results.contents import Contents
from deadorgone.results.run import Run

CHECKS: dict[str, Callable[[Evidence], Iterable[Finding]]] = {
    "convergence": convergence.check,
    "fit": shape.check,
    "ages_watched": ages.check,
    "early_deaths": early_deaths.check,
    "passers_by": passers_by.check,
    "instant_exits": instant_exits.check,
    "outliers": outliers.check,
    "separation": separation.check,
    "immigrants_leave": immigrants_leave.check,
}
WITHOUT_REFIT = tuple(name for name in CHECKS if name != "immigrants_leave")
_COLUMNS = ["check", "population", "sex", "passed", "finding", "remedy"]
# The second form is in files saved by the first release.
_FROM_A_CHECK = re.compile(r"Failed the check '|(Population .*: t|T)he chains have not converged")
_FOUND: WeakKeyDictionary[Run, dict[str, list[Finding]]] = WeakKeyDictionary()


def check_table(contents: Contents, *, refit: bool = False) -> pd.DataFrame:
    """Return a row for each check, population and sex to which the check applies."""
    return _table(contents, CHECKS if refit else WITHOUT_REFIT)


def failures(contents: Contents, names: Iterable[str] = WITHOUT_REFIT) -> Iterator[tuple[str, str]]:
    """Yield the name of each check that failed, with one message for all its failures."""
    table = _table(contents, names)
    for name, rows in table[~table["passed"]].groupby("check", sort=False):
        findings = [_about(row.population, row.sex) + str(row.finding) for row in rows.itertuples()]
        yield str(name), f"Failed the check {name!r}. {' '.join(findings)} {remedy_for(rows)}"


def remedy_for(rows: pd.DataFrame) -> str:
    """Join the remedies in some rows of the table, saying each sentence once."""
    sentences = (s for remedy in rows["remedy"] for s in re.split(r"(?<=\.) (?=[A-Z])", remedy))
    return " ".join(filter(None, dict.fromkeys(sentences)))


def other_warnings(contents: Contents) -> tuple[str, ...]:
    """Return the fit's warnings, less those that repeat a failed check."""
    return tuple(text for text in contents.warnings if not _FROM_A_CHECK.match(text))


def _table(contents: Contents, names: Iterable[str]) -> pd.DataFrame:
    evidence = [Evidence(contents, population) for population in contents.runs]
    rows = [
        (name, own.population, found.sex, not found.remedy, found.finding, found.remedy)
        for name in names
        for own in evidence
        for found in _findings(name, own)
    ]
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"passed": bool})


def _findings(name: str, evidence: Evidence) -> list[Finding]:
    found = _FOUND.setdefault(evidence.run, {})
    if name not in found:
        found[name] = list(CHECKS[name](evidence))
    return found[name]


def _about(population: object, sex: object) -> str:
    parts = [] if population == "all" else [f"population {population!r}"]
    parts += [] if sex in (EVERYONE, "both") else [f"{sex}s"]
    return f"For {', '.join(parts)}: " if parts else ""
