"""The standard table of capture histories: a row per animal, and a column per survey."""

import re

import numpy as np
import pandas as pd

LEADING = ["id", "population", "sex", "immigrant"]
BOUNDS = ["earliest_birth", "latest_birth"]
ENDINGS = ["death", "departure"]
TIMES = ["birth", *BOUNDS, *ENDINGS]
SURVEY = re.compile(r"seen_(-?[0-9]+(?:\.[0-9]+)?)")


def time_text(time: float) -> str:
    """The shortest text that gives a time back exactly: 2001, or 2001.25."""
    return np.format_float_positional(float(time) + 0.0, trim="-")


def survey_header(time: float) -> str:
    """The name of the column for the survey at this time."""
    return f"seen_{time_text(time)}"


def is_captures(frame: object) -> bool:
    """Whether this is a table of capture histories in the standard columns."""
    if not isinstance(frame, pd.DataFrame):
        return False
    # Other records may carry columns such as seen_2001 along.
    return {"birth", *ENDINGS} <= set(frame.columns) and len(_surveys(frame)) > 1


def survey_times(frame: pd.DataFrame) -> np.ndarray:
    """The times of the surveys in rising order, with those that were not held."""
    return np.array([time for time, _ in _surveys(frame)])


def sightings(frame: pd.DataFrame) -> np.ndarray:
    """A row per animal and a column per survey: 1 seen, 0 not seen, NaN not held."""
    places = [place for _, place in _surveys(frame)]
    return frame.iloc[:, places].to_numpy(float, na_value=np.nan, copy=True)


def first_and_last(times: np.ndarray, seen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The times of each animal's first and last sighting, or NaN if it has none."""
    when = np.where(seen == 1, times, np.nan)
    return np.fmin.reduce(when, axis=1), np.fmax.reduce(when, axis=1)


def _surveys(frame: pd.DataFrame) -> list[tuple[float, int]]:
    matches = [SURVEY.fullmatch(str(name)) for name in frame.columns]
    return sorted((float(match[1]), place) for place, match in enumerate(matches) if match)
