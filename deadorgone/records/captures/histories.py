"""Sightings kept a row to an animal: as a column per survey, or as strings such as 0110."""

import re

import numpy as np

from deadorgone.errors import RecordsError
from deadorgone.records.captures.frame import time_text
from deadorgone.records.captures.layouts import MARKS
from deadorgone.records.captures.times import is_blank
from deadorgone.records.cells import Cells, as_text, folded
from deadorgone.records.limits import check_size
from deadorgone.records.phrases import count, option, quote, series
from deadorgone.records.problems import Problems

EXACT_DIGITS = 15  # a longer history does not survive as a floating-point number
ENOUGH_TO_SUSPECT = 30


def marks_from_columns(
    columns: list[tuple[str, Cells]], ours: bool, problems: Problems
) -> np.ndarray:
    """The 1s and 0s under each survey's header, with NaN for a blank."""
    seen = []
    for header, cells in columns:
        marks = cells.map(lambda value: MARKS.get(folded(value), np.nan), float)
        wrong = np.isnan(marks) & ~is_blank(cells)
        remedy = "Write 1 if the animal was seen, however often and wherever, and 0 if not."
        problems.refuse(wrong, f"{quote(header)} is neither 0 nor 1", remedy, cells)
        seen.append(np.where(wrong, 1.0, marks))
    table = np.column_stack(seen)
    if not ours and not (table == 0).any() and np.isnan(table).any():
        problems.notes.append(
            "Only sightings are marked, so a blank counts as not seen, and a survey with no mark "
            "at all as not held."
        )
        table[np.isnan(table) & (table == 1).any(axis=0)] = 0
    return table


def marks_from_strings(cells: Cells, surveys: int | None, problems: Problems) -> np.ndarray:
    """The 1s and 0s of each history, with NaN for a dot."""
    texts = [re.sub(r"[\s,]", "", as_text(value)) for value in cells.values]
    lengths = cells.spread([len(text) for text in texts], int)
    numeric = all(not isinstance(value, str) for value in cells.values[:-1])
    if any(isinstance(v, float) and v >= 10.0**EXACT_DIGITS for v in cells.values):
        raise RecordsError(
            "ch is stored as numbers, which cannot hold histories this long: the last marks are "
            "lost. Go back to the original file, and keep the column as text."
        )
    # One short history among many is a slip. Many, and none that starts with 0, is a spreadsheet.
    short = (lengths > 0) & (lengths < lengths.max())
    stripped = 10 * short.sum() > len(short) and not any(text.startswith("0") for text in texts)
    if surveys and (numeric or (stripped and surveys == lengths.max())):
        problems.note((lengths > 0) & (lengths < surveys), "ch has its leading zeros put back")
        texts = [text.zfill(surveys) if text else "" for text in texts]
        lengths = cells.spread([len(text) for text in texts], int)
    elif stripped:
        raise RecordsError(
            "The histories in ch differ in length, and none starts with 0, as when a program has "
            "read them as numbers and dropped their leading zeros: "
            f"{problems.name(short, cells, 3)}. Read the original file, or have the zeros put back "
            f"by listing the surveys, as in {option('surveys', f'1:{lengths.max()}')}."
        )
    width = int(np.bincount(lengths, lengths > 0).argmax())
    if width < 2:
        raise RecordsError("ch has no history of two surveys or more. Write each as in 0110.")
    check_size("ch", columns=width, cells=width * len(lengths))
    what = f"The history does not have {width} marks, as the others do"
    problems.refuse(lengths != width, what, "Give a 0 or a 1 for every survey.", cells)
    strange = cells.spread([bool(text.strip("01.")) for text in texts], bool)
    remedy = "Write 1 for any sighting. Sites and states are not modelled."
    problems.refuse(strange, "The history has a mark other than 0, 1 or a dot", remedy, cells)

    letters = np.array([list(text[:width].ljust(width, "0")) for text in texts])
    seen = np.where(letters == ".", np.nan, letters != "0")[cells.index]
    if surveys != width and _live_and_dead(seen[~problems.bad]):
        raise RecordsError(
            "The histories look like MARK's LDLD format, with a pair of marks for each survey: "
            "seen alive, and found dead. Keep the first of each pair, and give the time of each "
            f"death in a column death. If all {width} marks are surveys, say so by "
            f"{option('surveys', f'1:{width}')}."
        )
    return seen


def _live_and_dead(seen: np.ndarray) -> bool:
    """In the LDLD format every history starts at an odd mark, and any even mark ends it."""
    if seen.shape[1] % 2 or seen.shape[1] < 4 or not (seen[:, 1::2] == 1).any():
        return False
    so_far = np.cumsum(seen == 1, axis=1)
    fits = (seen[:, 1::2] != 1) | ((so_far[:, 1::2] == so_far[:, -1:]) & (so_far[:, 1::2] > 1))
    enough = len(seen) >= ENOUGH_TO_SUSPECT or len(np.unique(so_far, axis=0)) >= seen.shape[1]
    return bool(fits.all()) and enough


def refuse_partial_surveys(
    seen: np.ndarray, times: np.ndarray, populations: np.ndarray, problems: Problems
) -> None:
    """Within a population, a survey is held for every animal or for none."""
    partial = np.zeros(seen.shape, bool)
    sound = ~problems.bad
    for name in np.unique(populations):
        own = populations == name
        partial[own] = np.isnan(seen[own]) & ~np.isnan(seen[own & sound]).all(axis=0)
    which = [time_text(time) for time in times[partial.any(axis=0)]]
    problems.refuse(
        np.asarray(partial.any(axis=1)),
        f"The mark is absent for {count(len(which), 'survey')} that others have ({series(which)})",
        "Write 0 for not seen. A blank or a dot is for a survey that was not held, and then the "
        "whole population has one.",
    )


def read_frequencies(cells: Cells, problems: Problems) -> np.ndarray:
    """How many animals each row stands for."""
    whole = re.compile(r"[-+]?[0-9]{1,12}(\.0*)?")
    counts = cells.map(lambda v: float(v) if whole.fullmatch(as_text(v)) else np.nan, float)
    remedy = "Give the number of animals with that history."
    problems.refuse(np.isnan(counts), "The frequency is not a whole number", remedy, cells)
    problems.refuse(
        counts < 0,
        "The frequency is negative, which marks animals removed at their last capture",
        "Such losses are not modelled. If they are few, fit once with the sign dropped and once "
        "without those rows, and compare; both understate survival a little.",
        cells,
    )
    problems.note(counts == 0, "A frequency of 0 stands for no animal")
    return np.where(counts > 0, counts, 0).astype(int)
