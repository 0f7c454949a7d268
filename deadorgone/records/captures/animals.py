"""What a table says of each animal besides its sightings: who it is, its birth and its end."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from deadorgone.records.captures.frame import BOUNDS, ENDINGS, first_and_last, time_text
from deadorgone.records.captures.layouts import MARKS
from deadorgone.records.captures.long_table import Values
from deadorgone.records.cells import Cells, as_text, code_key, folded
from deadorgone.records.codes import MEANINGS, read_codes, translate
from deadorgone.records.problems import Problems

DEFAULTS = {"population": "all", "sex": "unknown", "immigrant": "false"}


def read_labels(
    cells: dict[str, Cells], codes: Mapping[str, Mapping[str, str]], problems: Problems
) -> Values:
    """The id, population, sex and other words of each row, with defaults for absent columns."""
    size = len(problems.rows)
    values = {name: np.full(size, word, dtype=object) for name, word in DEFAULTS.items()}
    for name in ("sex", "immigrant", "event"):
        if name in cells:
            values[name] = read_codes(name, cells[name], codes.get(name, {}), problems)
    if "sex" not in cells:
        problems.notes.append("There is no sex column: fit these animals with pool_sexes.")
    if "id" in cells:
        values["id"] = cells["id"].map(as_text)
        problems.refuse(values["id"] == "", "id is blank", "Give every animal one.")
    if "population" in cells:
        values["population"] = _populations(cells["population"], codes, problems)
        problems.refuse(values["population"] == "", "population is blank", "Fill it in.")
    if "seen" in cells:
        words = {word: str(bool(mark)).lower() for word, mark in MARKS.items()}
        words |= {word: MEANINGS["expert"][word] for word in ("yes", "no", "y", "n", "t", "f")}
        values["seen"] = cells["seen"].map(lambda value: words.get(code_key(value), ""))
        remedy = "Write 1 if the animal was seen, and 0 if not."
        problems.refuse(values["seen"] == "", "seen is neither 0 nor 1", remedy, cells["seen"])
    return values


def _populations(
    cells: Cells, codes: Mapping[str, Mapping[str, str]], problems: Problems
) -> np.ndarray:
    """Names as typed. Those that differ only in case or spacing take the first spelling."""
    meant = translate(cells, codes.get("population", {}), {})
    names = [name or as_text(value) for name, value in zip(meant, cells.values, strict=True)]
    firsts: dict[str, str] = {}
    spelt = cells.spread([firsts.setdefault(" ".join(folded(n).split()), n) for n in names])
    what = "A population's name differs from an earlier one only in case or spacing, and joins it"
    problems.note(spelt != cells.spread(names), what, cells)
    return spelt


def refuse_repeated_ids(values: Values, cells: Cells, problems: Problems) -> None:
    animals = pd.DataFrame({name: values[name] for name in ("population", "id")})
    repeated = animals.duplicated(keep=False).to_numpy() & (values["id"] != "")
    problems.refuse(repeated, "An id occurs twice", "Give each animal one row.", cells)


def settle_lives(
    values: Values,
    times: np.ndarray,
    seen: np.ndarray,
    cells: dict[str, Cells],
    counted: np.ndarray,
    problems: Problems,
) -> None:
    """Turn a first age into a birth, and refuse lives that contradict their sightings."""
    first, last = first_and_last(times, seen)

    def refuse(where: np.ndarray, name: str, what: str, remedy: str) -> None:
        problems.refuse(where & counted, what, remedy, cells.get(name, cells.get("id")))

    if "first_age" in values:
        age = values.pop("first_age")
        refuse(age < 0, "first_age", "first_age is negative", "Leave an unknown age blank.")
        used = np.isnan(values["birth"]) & (age >= 0)
        values["birth"][used] = (first - age)[used]
    birth = values["birth"]
    remedy = "Correct the birth or the history. Leave an unknown birth blank."
    refuse(birth > first, "birth", "The animal is seen before its birth", remedy)
    if any(name in values for name in BOUNDS):
        low, high = (values.setdefault(name, np.full(len(birth), np.nan)) for name in BOUNDS)
        name = "earliest_birth"
        refuse(low > high, name, "earliest_birth is after latest_birth", "Swap or correct them.")
        refuse(low > first, name, "The animal is seen before its earliest_birth", remedy)
        outside = (birth < low) | (birth > high)
        refuse(outside, "birth", "birth is outside its bounds", "Correct it or them.")
        ranged = (low < high) & ~np.isnan(birth)
        problems.note(ranged & counted, "A birth that has bounds is taken to be anywhere in them")
        birth[ranged] = np.nan
        birth[low == high] = low[low == high]
        low[~np.isnan(birth)] = high[~np.isnan(birth)] = np.nan
    for name in ENDINGS:
        end = values[name]
        refuse(end < last, name, f"The animal is seen after its {name}", "Correct one of them.")
        refuse(
            end == last,
            name,
            f"The animal is seen at a survey that has the same time as its {name}",
            f"A {name} at that time counts as before the survey. If it came after, give a time "
            "between that survey and the next; if the animal was not seen alive there, write 0.",
        )
        refuse(end < birth, name, f"{name} is before birth", "Correct one of them.")
        if (counted & (end > times[-1])).any():
            problems.notes.append(
                f"The study ends at the last survey, {time_text(times[-1])}: an animal with a "
                f"later {name} counts as never seen again."
            )
    both = ~np.isnan(values["death"]) & ~np.isnan(values["departure"])
    remedy = "Keep the departure if it left before it died, and otherwise the death."
    refuse(both, "id", "The animal has both a death and a departure", remedy)
