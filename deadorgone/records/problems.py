"""Everything wrong with a table, gathered so that its owner hears of it all at once."""

from dataclasses import dataclass

import numpy as np

from deadorgone.errors import RecordsError
from deadorgone.records.cells import Cells
from deadorgone.records.phrases import count, option, quote, series

ROWS_NAMED = 20
ROWS_NAMED_OF_MANY = 3  # so many rows share one cause, and nobody will mend them one by one
ROWS_NAMED_IF_LEFT_OUT = 1000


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
        self._faults: list[_Fault] = []
        self._unreadable = np.zeros(len(rows), bool)

    def refuse(self, where: np.ndarray, what: str, remedy: str, cells: Cells | None = None) -> None:
        """Mark rows as bad. With ``cells``, the message shows their values."""
        where = where & ~self._unreadable
        if where.any():
            self.bad |= where
            self._faults.append(_Fault(where, what, remedy, cells))

    def refuse_whole(
        self, where: np.ndarray, what: str, remedy: str, cells: Cells | None = None
    ) -> None:
        """Mark rows as so bad that nothing more need be said about their cells."""
        self.refuse(where, what, remedy, cells)
        self._unreadable |= where

    def note(self, where: np.ndarray, what: str, cells: Cells | None = None) -> None:
        """Say what was done to some rows, if there are any."""
        where = where & ~self._unreadable
        if where.any():
            self.notes.append(f"{what}: {self.name(where, cells, limit=10)}.")

    def name(self, where: np.ndarray, cells: Cells | None = None, limit: int = ROWS_NAMED) -> str:
        """'rows 2 and 5', or with cells, "'x' in rows 2 and 5; 'y' in row 3"."""
        positions = np.flatnonzero(where)
        if cells is None:
            return self._rows(positions, limit)
        codes = cells.index[positions]
        firsts = np.sort(np.unique(codes, return_index=True)[1])
        parts = []
        for first in firsts[:limit]:
            text = cells.text(positions[first])
            rows = self._rows(positions[codes == codes[first]], limit)
            parts.append(f"{quote(text)} in {rows}" if text else rows)
        if len(firsts) > limit:
            parts.append(f"and {count(len(firsts) - limit, 'more value')}")
        return "; ".join(parts)

    def _rows(self, positions: np.ndarray, limit: int) -> str:
        if len(positions) > limit and limit <= ROWS_NAMED:
            limit = ROWS_NAMED_OF_MANY
        word = "row " if len(positions) == 1 else "rows "
        return word + series(self.rows[positions[:limit]], len(positions), limit=limit)

    def settle(self, source: str, skip_bad_rows: bool, doubts: list[str]) -> None:
        """Raise every problem in one error, or note the rows that are left out.

        The error ends with the ``doubts`` about the file as a whole, which may be the true cause.
        """
        bad = count(self.bad.sum(), "bad row")
        if self.questions or (self._faults and (not skip_bad_rows or self.bad.all())):
            lines = self.questions + [
                f"{fault.what}: {self.name(fault.where, fault.cells)}. {fault.remedy}"
                for fault in self._faults
            ]
            message = f"{source} has {count(len(lines), 'problem')}:\n- " + "\n- ".join(lines)
            if self._faults and not skip_bad_rows and not self.bad.all():
                message += f"\nTo leave out the {bad} instead, use {option('skip_bad_rows', True)}."
            raise RecordsError("\n".join([message, *doubts]))
        for fault in self._faults:
            rows = self.name(fault.where, fault.cells, ROWS_NAMED_IF_LEFT_OUT)
            self.notes.append(f"Left out {count(fault.where.sum(), 'row')}. {fault.what}: {rows}.")
