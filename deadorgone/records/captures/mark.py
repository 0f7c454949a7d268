"""MARK's .inp files: a history, a count for each group, any covariates, and a semicolon."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from deadorgone.errors import RecordsError
from deadorgone.records.cells import code_key
from deadorgone.records.codes import MEANINGS
from deadorgone.records.encoding import decode
from deadorgone.records.limits import check_size
from deadorgone.records.phrases import count, quote, series
from deadorgone.records.sources import read_bytes
from deadorgone.records.table import Table

Names = str | Sequence[str]
Groups = Names | Mapping[str, Sequence[str]]
PIECE = re.compile(r"/\*.*?(?:\*/|\Z)|;|\n|(?:(?!/\*)[^\s;])+", re.DOTALL)
GROUP_LABEL = re.compile(r"glabel ?\( ?([0-9]+) ?\) ?= ?(.+)", re.IGNORECASE)
EXAMPLE = (
    'groups=["male", "female"] (--groups male,female) and '
    'covariates=["mass"] (--inp-covariates mass)'
)


def is_mark_file(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".inp"


def table_from_mark(
    path: str | os.PathLike[str],
    groups: Groups | None,
    covariates: Names | None,
    encoding: str | None,
) -> Table:
    """A row for each history and group, with the columns that RMark would give it."""
    source = Path(path).name
    text, encoding, notes = decode(read_bytes(path), source, encoding)
    check_size(source, rows=text.count(";"))
    comments: dict[int, str] = {}
    labels, statements = {}, []
    for line, words in _statements(text, source, comments):
        if label := GROUP_LABEL.fullmatch(" ".join(words)):
            labels[int(label[1])] = label[2]
        else:
            statements.append((line, words))
    if not statements:
        raise RecordsError(f"{source} holds no histories. Write each as in: 0110 1;")
    described = _group_columns(groups or [labels[number] for number in sorted(labels)])
    size, names = max(map(len, described.values()), default=1), _names(covariates, "covariates")
    usual = int(np.bincount([len(words) - 1 for _, words in statements]).argmax())
    if usual != size + len(names):
        raise RecordsError(
            f"Each history in {source} is followed by {count(usual, 'number')}, but "
            f"{count(size, 'group')} and {count(len(names), 'covariate')} would need "
            f"{size + len(names)}. The file does not say what they are. Name them in order, "
            f"as in {EXAMPLE}."
        )

    rows, lines, uneven = [], [], []
    for line, (history, *numbers) in statements:
        if len(numbers) != usual:
            uneven.append(line)
            numbers = ["1", *["0"] * (usual - 1)]
        for group, number in enumerate(numbers[:size]):
            if number.strip("+-0.") or number == ".":
                levels = [column[group] for column in described.values()]
                rows.append([history, number, *levels, *numbers[size:]])
                lines.append(line)
    headers = ["ch", "freq", *described, *names]
    columns = [pd.Series([row[n] for row in rows], dtype=object) for n in range(len(headers))]
    table = Table(source, headers, columns, np.array(lines), notes=notes)
    table.how.append(f"{encoding} text in MARK's format, whose lines are called rows here")
    ids = [comments.get(line, "") for line in lines]
    if all(ids) and len(set(ids)) == len(ids) and "id" not in headers:
        table.headers.append("id")
        table.columns.append(pd.Series(ids, dtype=object))
        table.how.append("the comments beside the histories serve as ids")
    what = f"The history is not followed by {count(usual, 'number')}, as the others are"
    table.broken.append((uneven, what, "Look for a missing count, covariate or semicolon."))
    return table


def _statements(
    text: str, source: str, comments: dict[int, str]
) -> Iterator[tuple[int, list[str]]]:
    """The first line and the words of each statement. Each line's comment goes to `comments`."""
    line = start = 1
    words: list[str] = []
    for piece in PIECE.findall(text):
        if piece.startswith("/*"):
            if not piece[2:].endswith("*/") or ("/*" in piece[2:] and ";" in piece):
                raise RecordsError(
                    f"The comment in row {line} of {source} is not closed before the file ends or "
                    "another starts, so it would swallow the histories below. End it with */."
                )
            comments.setdefault(line, " ".join(piece[2:-2].split()))
        elif piece == ";":
            if words:
                yield start, words
            words = []
        elif piece != "\n":
            start = start if words else line
            words.append(piece)
        line += piece.count("\n")
    if words:
        raise RecordsError(
            f"{quote(' '.join(words))} in row {start} of {source} does not end in a semicolon. "
            "Add one after each history, and check that the file is not cut short."
        )


def _group_columns(groups: Groups) -> dict[str, list[str]]:
    """What each group's animals have in each column. A plain list of sexes is the sex."""
    if not isinstance(groups, Mapping):
        labels = _names(groups, "groups")
        sexes = [code_key(label).removesuffix("s") for label in labels]
        if labels and all(sex and sex in MEANINGS["sex"] for sex in sexes):
            return {"sex": sexes}
        return {"group": labels} if labels else {}
    columns = {str(name): _names(labels, "groups") for name, labels in groups.items()}
    if len({len(labels) for labels in columns.values()}) > 1:
        sizes = series(f"{len(labels)} for {quote(name)}" for name, labels in columns.items())
        raise RecordsError(f"groups has {sizes}. Give each column one label for each group.")
    return columns


def _names(given: Names | None, option: str) -> list[str]:
    if given is not None and not np.iterable(given):
        raise RecordsError(f"{option} is {quote(given)}. Give names in order, as in {EXAMPLE}.")
    names = given.split(",") if isinstance(given, str) else [] if given is None else given
    return [str(name).strip() for name in names]
