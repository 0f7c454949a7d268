"""What a field team writes down when it looks only at surveys, and can miss an animal."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.random import Generator

from deadorgone.model.definitions import SEXES
from deadorgone.records.captures import survey_header
from deadorgone.simulate.design import Design
from deadorgone.simulate.watching import birth_bounds, confirmed_fates, recorded_sex


def write_histories(design: Design, present: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    """Return a capture history for each animal that was ever seen, under its index in `present`."""
    times = np.array(design.surveys, dtype=float)
    confirming, sexing, ageing = rng.random((len(present), 3)).T
    born, first = present["born"].to_numpy(), present["arrival_age"].to_numpy()
    last = present[["death_age", "leaving_age"]].to_numpy().min(axis=1)
    ages = times - born[:, None]
    detection = np.array([np.broadcast_to(design.for_sex(s).detection, len(times)) for s in SEXES])
    noticed = rng.random(ages.shape) < detection[(present["sex"] == "male").to_numpy(int)]
    seen = noticed & (ages >= first[:, None]) & (ages < last[:, None])

    fate = np.where(born + last <= times[-1], confirmed_fates(design, present, confirming), "alive")
    unaged = (ageing < design.unaged) & ~present["immigrant"].to_numpy()
    last_seen = np.where(seen, ages, 0).max(axis=1)
    table = pd.DataFrame(
        {
            "sex": np.where(
                unaged, present["sex"], recorded_sex(design, present, last_seen, sexing)
            ),
            "immigrant": present["immigrant"],
            "birth": np.where(unaged, np.nan, born),
        }
    )
    if design.unaged and design.age_range is not None:
        table["earliest_birth"], table["latest_birth"] = np.where(
            unaged, birth_bounds(design.age_range, born), np.nan
        )
    table["death"] = np.where(fate == "dead", born + last, np.nan)
    table["departure"] = np.where(fate == "dispersed", born + last, np.nan)
    marks = pd.DataFrame(seen.astype(np.int64), columns=[survey_header(time) for time in times])
    return pd.concat([table, marks], axis=1)[seen.any(axis=1)]
