"""Everything wrong with a table, gathered so that its owner hears of it all at once."""

from dataclasses import dataclass

import numpy as np

from deadorgone.errors import RecordsError
from deadorgone.records.cells import Cells
from deadorgone.records.phrases import count, option, quote, series

ROWS_NAMED = 10
ROWS_NAMED_OF_MANY = 3  # so many rows share one cause, and nobody will mend them one by one
VALUES_NAMED = 6


@dataclass
class _Fault:
    where: np.ndarray
    what: str
    remedy: str
    cells: Cells | None


class Problems:
    """Bad rows, questions about the whole table, and notes on what the reader did."""

    def __init__(self, rows: np.ndarray) -> None:
        self.rows = rows
        self.bad = np.zeros(len(rows), bool)
        self.notes: list[str] = []
        self.questions: list[str] = []
        self.biases: list[str] = []  # reasons why the bad rows cannot just be left out
        self._faults: list[_Fault] = []
        self.unreadable = np.zeros(len(rows), bool)

    def refuse(self, where: np.ndarray, what: str, remedy: str, cells: Cells | None = None) -> None:
        """Mark rows as bad. With ``cells``, the message shows their values."""
        where = where & ~self.unreadable
        if where.any():
            self.bad |= where
            self._faults.append(_Fault(where, what, remedy, cells))

    def refuse_whole(
        self, where: np.ndarray, what: str, remedy: str, cells: Cells | None = None
    ) -> None:
        """Mark rows as so bad that nothing more need be said about their cells."""
        self.refuse(where, what, remedy, cells)
        self.unreadable |= where

    def excuse(self, where: np.ndarray) -> None:
        """Let bad rows be listed as left out without spoiling their animals."""
        self.bad &= ~where

    def follow(self, where: np.ndarray, what: str) -> None:
        """List further rows as left out, because of the bad ones."""
        listed = np.logical_or.reduce([self.bad, *(fault.where for fault in self._faults)])
        if (where := where & ~listed).any():
            self._faults.append(_Fault(where, what, "", None))

    def note(self, where: np.ndarray, what: str, cells: Cells | None = None) -> None:
        """Say what was done to some rows, if there are any."""
        where = where & ~self.unreadable
        if where.any():
            self.notes.append(f"{what}: {self.name(where, cells)}.")

    def name(self, where: np.ndarray, cells: Cells | None = None, limit: int = ROWS_NAMED) -> str:
        """'rows 2 and 5', or with cells, "'x' in rows 2 and 5; 'y' in row 3"."""
        positions = np.flatnonzero(where)
        if cells is None:
            return self._rows(positions, limit)
        codes = cells.index[positions]
        firsts = np.sort(np.unique(codes, return_index=True)[1])
        shown, parts = min(limit, VALUES_NAMED), []
        limit = limit if len(firsts) == 1 else ROWS_NAMED_OF_MANY + 1
        for first in firsts[:shown]:
            text = cells.text(positions[first])
            rows = self._rows(positions[codes == codes[first]], limit)
            parts.append(f"{quote(text)} in {rows}" if text else rows)
        if len(firsts) > shown:
            rest = np.isin(codes, codes[firsts[shown:]]).sum()
            parts.append(f"and {count(len(firsts) - shown, 'more value')} in {count(rest, 'row')}")
        return "; ".join(parts)

    def _rows(self, positions: np.ndarray, limit: int) -> str:
        if len(positions) > limit:
            limit = min(limit, ROWS_NAMED_OF_MANY)
        word = "row " if len(positions) == 1 else "rows "
        return word + series(self.rows[positions[:limit]], len(positions), limit=limit)

    def settle(self, source: str, skip_bad_rows: bool, doubts: list[str]) -> None:
        """Raise every problem in one error, or note the rows that are left out.

        The error ends with the ``doubts`` about the file as a whole, which may be the true cause.
        """
        bad = count(self.bad.sum(), "bad row")
        may_skip = not self.bad.all() and not self.biases
        if self.questions or (self._faults and not (skip_bad_rows and may_skip)):
            lines = self.questions + [
                f"{fault.what}: {self.name(fault.where, fault.cells)}. {fault.remedy}"
                for fault in self._faults
                if fault.remedy
            ]
            message = f"{source} has {count(len(lines), 'problem')}:\n- " + "\n- ".join(lines)
            if self._faults and not skip_bad_rows and may_skip and not self.questions:
                message += f"\nTo leave out the {bad} instead, use {option('skip_bad_rows', True)}."
            biases = self.biases[:3] if skip_bad_rows else []
            raise RecordsError("\n".join([message, *biases, *doubts]))
        self.notes += [
            f"Left out {count(f.where.sum(), 'row')}. {f.what}: {self.name(f.where, f.cells)}."
            for f in self._faults
        ]
