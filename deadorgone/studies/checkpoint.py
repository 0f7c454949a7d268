"""A study's checkpoint: a line of JSON that names the study, then a line for each result."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from deadorgone.errors import InputError

Columns = dict[str, list[Any]]

_FORMAT = "deadorgone study 1"


class Checkpoint:
    """A file that only ever grows, so that an interruption can harm no more than its last line."""

    def __init__(self, path: str | os.PathLike[str], identity: dict[str, str]) -> None:
        self.path = Path(path)
        self.header = {"format": _FORMAT, **identity}

    def resume(self) -> dict[tuple[str, int], Columns]:
        """Return the results so far by (case, replicate), and make the file ready for more."""
        header = json.dumps(self.header).encode()
        try:
            content = self.path.read_bytes() if self.path.exists() else b""
            if header.startswith(content):  # new, or interrupted within its first line
                self._append(header[len(content) :] + b"\n")
                return {}
            first, *lines = content.splitlines()
            self._refuse_another(_parsed(first))
            if not content.endswith(b"\n"):
                self._append(b"\n")
        except OSError as error:
            raise InputError(
                f"The checkpoint {self.path} cannot be used: {error.strerror}. Name a file that "
                "you can write, in a folder that exists."
            ) from error
        # A half-written line does not parse, so its replicate is simply run again.
        entries = [entry for entry in map(_parsed, lines) if "columns" in entry]
        return {(entry["case"], entry["replicate"]): entry["columns"] for entry in entries}

    def add(self, case: str, replicate: int, columns: Columns) -> None:
        """Put one replicate's result on the disk."""
        entry = {"case": case, "replicate": replicate, "columns": columns}
        self._append(json.dumps(entry).encode() + b"\n")

    def _append(self, content: bytes) -> None:
        with self.path.open("ab") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())

    def _refuse_another(self, found: dict[str, Any]) -> None:
        if found.get("format") != _FORMAT:
            raise InputError(
                f"{self.path} is not a study's checkpoint, and has been left as it was. Name "
                "another file."
            )
        if changed := [part for part in self.header if found.get(part) != self.header[part]]:
            raise InputError(
                f"{self.path} is the checkpoint of a different study: it differs in its "
                f"{' and '.join(changed)}. Name another file, or delete this one to start again."
            )


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line)
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}
