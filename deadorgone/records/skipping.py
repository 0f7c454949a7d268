"""Whether leaving the bad rows out would bias a fit."""

from collections.abc import Iterator

import numpy as np

from deadorgone.records.fields import Fields, Values
from deadorgone.records.phrases import named, quote

NEARLY_ALL = 0.75
UNEVEN = 0.2  # a difference between the shares that two groups lose
COMMON_CODE = 0.05  # of all animals: rarer unknown codes are typing slips
MANY = 20
GROUPS = {
    "fate": ["dead", "alive", "missing", "dispersed"],
    "sex": ["female", "male"],
}


def weigh_skipping(
    values: Values, fields: Fields, animal: np.ndarray, counted: np.ndarray, lost: np.ndarray
) -> None:
    """Stop if the lost records are nearly all of a fate or a sex, and say if they are uneven."""
    if not (lost & counted).any():
        return
    noun = "spells" if fields.layout.spells else "animals"
    for group, words, is_code in _groups(values, fields, animal, lost):
        size, number = (group & counted).sum(), (group & counted & lost).sum()
        rest = lost[counted & ~group]
        excess = number / max(size, 1) - (rest.mean() if len(rest) else 1)
        if number < 2 and (number < 0.2 * counted.sum() or is_code):
            continue
        part = f"{number:,} of the {size:,} {noun} {words}"
        if is_code:
            is_grave = number >= COMMON_CODE * counted.sum()
        else:
            is_grave = number >= NEARLY_ALL * size and (excess > UNEVEN or number >= MANY)
        if is_grave and number > 1:
            fields.problems.biases.append(
                f"{named('skip_bad_rows')} would leave out {part}, and that would bias the fit."
            )
        elif excess > UNEVEN and not is_code:
            fields.problems.notes.append(
                f"The bad rows hold {part}, a larger share than of the rest. Leaving them out may "
                "bias the fit."
            )


def _groups(
    values: Values, fields: Fields, animal: np.ndarray, lost: np.ndarray
) -> Iterator[tuple[np.ndarray, str, bool]]:
    """Each fate and sex, and each unknown code, which may stand for a whole one."""
    for name, meanings in GROUPS.items():
        for meaning in meanings:
            yield values[name] == meaning, f"that are {meaning}", False
    for name in ("fate", "event", "sex"):
        if cells := fields.shown(name):
            unread = (values[name] == "") & lost & ~fields.problems.unreadable
            codes, sizes = np.unique(cells.index[unread], return_counts=True)
            for code in codes[np.argsort(-sizes)[:5]]:
                text = quote(cells.values[code]) if cells.values[code] != "" else "blank"
                coded = np.bincount(animal, unread & (cells.index == code))[animal] > 0
                yield coded, f"whose {name} is {text}", True
    yield ~np.isin(values["fate"], [*GROUPS["fate"], ""]), "that have no fate", True
