"""The words for sex, fate, events, and yes or no."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from deadorgone.errors import RecordsError
from deadorgone.records.cells import NOT_KNOWN, Cells, as_text, code_key
from deadorgone.records.phrases import quote, series
from deadorgone.records.problems import Problems

Codes = Mapping[str, Mapping[Any, Any]]

# No single letters for fates: D is dead in one study and dispersed in the next.
FATES = {
    "dead": "dead died death",
    "alive": "alive living",
    "missing": "missing vanished disappeared",
    "dispersed": "dispersed dispersal emigrated emigration",
}
TRUTHS = {"true": "true t yes y 1", "false": "false f no n 0"}
WORDS = {
    "sex": {"female": "female f ♀", "male": "male m ♂", "unknown": "unknown u unk unsexed ?"},
    "fate": FATES,
    "immigrant": {
        "true": TRUTHS["true"] + " immigrant",
        "false": TRUTHS["false"] + " native",
    },
    "expert": TRUTHS | {"unknown": "unknown ?"},
    "seen": {"true": TRUTHS["true"] + " seen present", "false": TRUTHS["false"] + " absent"},
    "event": {
        "birth": "birth born",
        "estimated_birth": "estimatedbirth",
        "immigration": "immigration immigrated",
        "seen": "seen sighting",
    }
    | FATES,
}
MEANINGS = {
    name: {word: meaning for meaning, words in table.items() for word in words.split()}
    for name, table in WORDS.items()
}
for _name in ("sex", "expert"):
    MEANINGS[_name] |= dict.fromkeys(NOT_KNOWN, "unknown")
MEANINGS["dead"] = MEANINGS["cens"] = {"1": "true", "0": "false"}  # the Dryad file's fate
MEANINGS["first_age"] = MEANINGS["first_date"] = {"birth": "birth", "0": "birth"}
CODED = [*WORDS, "first_age", "first_date", "population"]


def check_codes(codes: Codes) -> dict[str, dict[str, str]]:
    """The user's codes as text, each with its standard meaning."""
    checked: dict[str, dict[str, str]] = {}
    for name, mapping in codes.items():
        if name not in CODED or not isinstance(mapping, Mapping):
            raise RecordsError(
                f"codes has no use for {quote(name)}: {quote(mapping)}. Give codes for "
                f"{', '.join(CODED[:-1])} or {CODED[-1]}, as in {code_option('fate', 'D', 'dead')}."
            )
        checked[name] = {}
        for code, given in mapping.items():
            text = "" if given is None else as_text(given)
            meaning = text if name == "population" else MEANINGS[name].get(code_key(text))
            if not meaning:
                allowed = ", ".join(dict.fromkeys(MEANINGS.get(name, {"": "a name"}).values()))
                raise RecordsError(
                    f"codes (--code) gives {quote(code)} in {name} the meaning {quote(given)}. "
                    f"Your code comes first, and its meaning must be one of: {allowed}."
                )
            checked[name]["" if code is None else as_text(code)] = meaning
    return checked


def code_option(name: str, code: str, meaning: str) -> str:
    code = quote(code)[1:-1]
    flag = f"{name}:{code}={meaning}"
    flag = flag if code.isalnum() or not code else f'"{flag}"'
    return f'codes={{"{name}": {{"{code}": "{meaning}"}}}} (--code {flag})'


def translate(cells: Cells, own: Mapping[str, str], standard: Mapping[str, str]) -> list[str]:
    """The meaning of each distinct value, or "" where it has none."""
    loose: dict[str, str] = {}
    for code, meaning in own.items():  # if d and D differ in meaning, only exact matches count
        key = code_key(code)
        loose[key] = meaning if loose.get(key, meaning) == meaning else ""
    meanings = {**standard, **loose}
    return [own.get(as_text(value)) or meanings.get(code_key(value), "") for value in cells.values]


def read_codes(name: str, cells: Cells, own: Mapping[str, str], problems: Problems) -> np.ndarray:
    """Each row's meaning. A code with none makes the row bad."""
    meanings = cells.spread(translate(cells, own, MEANINGS[name]))
    blank = cells.map(lambda value: as_text(value) == "", bool)
    if name == "immigrant" and "" not in own and not (meanings == "false").any():
        problems.note(blank, "Only immigrants are marked, so a blank immigrant cell counts as no")
        meanings[blank] = "false"
    unknown = meanings == ""
    if not unknown.any():
        return meanings

    allowed = list(dict.fromkeys(MEANINGS[name].values()))
    numbers = cells.map(lambda value: code_key(value).isdigit(), bool) & (name == "sex")
    for where, what in [
        (unknown & blank, f"{name} is blank"),
        (unknown & numbers, "sex is a bare number, which could mean either sex"),
        (unknown & ~blank & ~numbers, f"{name} has an unknown code"),
    ]:
        remedy = f"Use {series(allowed).replace(' and ', ' or ')}"
        if name in CODED:
            example = code_option(name, cells.text(int(where.argmax())), "MEANING")
            remedy += f", or say what each code means by {example}"
        problems.refuse(where, what, remedy + ".", None if what.endswith("blank") else cells)
    return meanings
