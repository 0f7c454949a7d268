"""The checks in a few words each, for the top of a report or a terminal."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from deadorgone.records.phrases import count


class Words(NamedTuple):
    """What a check asks, and what its failure means."""

    question: str
    failure: str


WORDS = {
    "convergence": Words("Did the sampler converge?", "the sampler did not converge"),
    "fit": Words("Does the curve have the right shape?", "the curve does not follow the records"),
    "ages_watched": Words(
        "Were animals watched at all ages?", "some ages were hardly watched, or not at all"
    ),
    "early_deaths": Words(
        "Were losses in infancy recorded?", "losses in infancy seem to be unrecorded"
    ),
    "passers_by": Words(
        "Do immigrants stay after arriving?", "too many immigrants vanish soon after arriving"
    ),
    "instant_exits": Words(
        "Were the lost watched before they went?", "many records end at the age where they begin"
    ),
    "outliers": Words(
        "Is the answer free of odd records?", "a few very unlikely records move the answer"
    ),
    "separation": Words(
        "Can death be told from leaving?",
        "the data cannot separate death from leaving, so the prior is doing the work",
    ),
    "immigrants_leave": Words(
        "Does the answer hold if immigrants leave again?",
        "the answer changes if immigrants can leave again",
    ),
}


def failed_checks(table: pd.DataFrame) -> dict[str, str]:
    """Return what each failure in a table of checks means, by the check's name."""
    return {name: WORDS[name].failure for name in table.loc[~table["passed"], "check"]}


def verdict(table: pd.DataFrame) -> str:
    """Return "Passed all 8 checks" or "Failed 2 of 8 checks". One that could not test is apart."""
    tested = ~table["finding"].str.startswith("Not tested")
    total, failed = table.loc[tested, "check"].nunique(), len(failed_checks(table))
    words = f"Failed {failed} of" if failed else "Passed all"
    untested = table["check"].nunique() - total
    return f"{words} {count(total, 'check')}" + f" ({untested} more did not apply)" * bool(untested)
