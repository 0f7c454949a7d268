"""Numbers that ship with the package: small worked examples, and the studies' results."""

from __future__ import annotations

import tomllib
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deadorgone.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

EXAMPLES = Path(__file__).parent / "examples"
RESULTS = Path(__file__).parents[1] / "studies" / "results"


def worked_example(name: str) -> dict[str, Any]:
    """Return the inputs and the calculator answers of small examples on a chapter's subject.

    They need not be the examples that the chapter prints, whose numbers stand in its cells.

    Parameters
    ----------
    name
        The chapter's file name without its number, such as ``"rates"`` or ``"life_tables"``.
    """
    path = _find(EXAMPLES, name, ".toml", "worked example")
    return tomllib.loads(path.read_text(encoding="utf-8"))


def stored_table(name: str) -> pd.DataFrame:
    """Return the results of a study that is too long to run while the book builds.

    Parameters
    ----------
    name
        The name of a file in ``deadorgone/studies/results``, without ``.csv``.
    """
    import pandas as pd

    path = _find(RESULTS, name, ".csv", "stored table")
    with path.open(encoding="utf-8") as lines:
        comments = sum(1 for _ in takewhile(lambda line: line.startswith("#"), lines))
    return pd.read_csv(path, skiprows=comments)


def _find(folder: Path, name: str, suffix: str, kind: str) -> Path:
    paths = {path.stem: path for path in sorted(folder.glob(f"*{suffix}"))}
    if name not in paths:
        raise InputError(f"There is no {kind} named {name!r}. Choose from: {', '.join(paths)}.")
    return paths[name]
