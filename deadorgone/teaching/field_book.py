"""A simulated study of monkeys, written down as untidily as a real one might be."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from deadorgone.model.schedules import Leaving, Siler
from deadorgone.records.dates import DAYS_PER_YEAR
from deadorgone.simulate import Design, draw

OPENS, CLOSES = pd.Timestamp("1990-01-01"), pd.Timestamp("2019-12-31")
MONKEYS = Design(
    births=1200,
    mortality={
        "female": Siler(-1.2, 1.2, 0.02, -5.5, 0.2),
        "male": Siler(-1.0, 1.2, 0.05, -4.8, 0.2),
    },
    leaving=Leaving(4.0, 3.0, 1.2, stay=0.1),
    recovery=0.3,
    tracked=0.2,
    immigration=0.8,
    unsexed=0.3,
    unsexed_before=0.5,
    lost_at_start=0.18,
    study_length=(CLOSES - OPENS).days / DAYS_PER_YEAR,
    lead_in=30,
)
EXITS = {"dead": "D", "dispersed": "E", "missing": "P", "alive": "O"}


def write_field_book(path: str | os.PathLike[str], *, slips: bool = True) -> Path:
    """Write the simulated monkeys as a spreadsheet might export them, and return the path.

    The file has a title, semicolons, day-first dates, and the headers and codes of the Primate
    Life History Database. `slips` adds a doubtful sex, a mistyped year and a row entered twice.
    """
    rng = np.random.default_rng(15)
    table = _as_dates(draw(MONKEYS, seed=rng).records, rng)
    if slips:
        table.loc[99, "Sex"] = table["Sex"][99] + "?"
        table.loc[499, "Birthdate"] = table["Birthdate"][499][:-4] + "2091"
        table = table.loc[np.insert(table.index, 900, 899)]
    title = "Hill forest monkeys (simulated)\nAll troops, 1990 to 2019\n\n"
    text = title + table.to_csv(sep=";", index=False, lineterminator="\n")
    Path(path).write_text(text, encoding="utf-8-sig")
    return Path(path)


def _as_dates(records: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Give each life a place in the calendar that agrees with how it began and ended."""
    first, last = (
        (records[name] * DAYS_PER_YEAR).round().to_numpy(int) for name in ("first_age", "last_age")
    )
    alive, immigrant = (records["fate"] == "alive").to_numpy(), records["immigrant"].to_numpy()
    founder = (first > 0) & ~immigrant
    latest = np.maximum((CLOSES - OPENS).days - (last - first), 0)
    entry = np.select([founder, alive], [0, latest], rng.integers(0, latest + 1))

    def dates(days: np.ndarray) -> pd.Index:
        return (OPENS + pd.to_timedelta(days, unit="D")).strftime("%d/%m/%Y")

    table = pd.DataFrame(
        {
            "Sex": records["sex"].str[0].str.upper(),
            "Birthdate": dates(entry - first),
            "Entrydate": dates(entry),
            "Entrytype": np.select(
                [immigrant, founder], ["I", rng.choice(["C", "O"], len(first))], "B"
            ),
            "Departdate": np.where(alive, "", dates(entry + last - first)),
            "Departtype": records["fate"].map(EXITS),
            "Troop": rng.choice(["Ridge", "River", "Fig tree"], len(first)),
        }
    )
    table = table.iloc[np.argsort(entry, kind="stable")].reset_index(drop=True)
    table.insert(0, "AnimID", [f"{number + 1:04}" for number in table.index])
    return table
