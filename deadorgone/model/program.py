"""A likelihood as a list of steps, each a small kernel that fills in part of one table.

This is the engine's one trick for speed. A step finds its inputs by their *places* in the
table, so whatever several records share is worked out once. The steps are called by address, so
the sampler is compiled once for all models, and a kernel only when a model first uses it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
import pandas as pd
from numba.extending import intrinsic, overload
from numpy.typing import ArrayLike, NDArray

from deadorgone._jit import Floats, Ints, kernel

Places = NDArray[np.uint32]
ZERO, ONE = 0, 1  # the places that hold 0 and 1

_ROW, _ROWS = numba.float64[::1], numba.float64[:, ::1]
_CURVE = (_ROW, _ROW, _ROWS)  # x, parameters, out
_LOOK_UP = (_ROW, numba.uint32[:, ::1], _ROWS, _ROWS)  # table, places, numbers, out
_FIELDS = "address size places place_rows numbers number_rows out out_rows given"
_STEP = np.dtype([(name, np.int64) for name in _FIELDS.split()])
_UNCOMPILED: list[Callable[..., None]] = []  # stands in for addresses under NUMBA_DISABLE_JIT


class Step(NamedTuple):
    """A kernel, what it reads, and the part of the table that it fills."""

    kernel: Any
    places: Places
    numbers: Floats
    out: range
    given: int  # where a curve's parameters are gathered, or 0 if the step is a look-up


class Code(NamedTuple):
    """Steps packed for `run`."""

    steps: Any
    places: Places
    numbers: Floats


class Program:
    """Each method adds to the table, and returns the places of what it added."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.size = 0
        self._constants: list[tuple[Ints, Floats]] = []
        self.constants([0.0, 1.0])

    def constants(self, values: ArrayLike) -> Ints:
        """Add numbers that no step changes."""
        numbers = np.array(values, dtype=float, ndmin=1)
        self._constants.append((np.array(self._claim(numbers.size), dtype=np.int64), numbers))
        return self._constants[-1][0]

    def curve(
        self, function: Any, x: ArrayLike, parameters: Sequence[int] | Ints, rows: int
    ) -> Ints:
        """Add `function(x, parameters, out)`, which fills `rows` values for each x."""
        numbers, given = np.array(x, dtype=float, ndmin=2), self._claim(len(parameters))
        out = self._claim(rows * numbers.size)
        reads = np.array([parameters], dtype=np.uint32)
        self.steps.append(Step(function, reads, numbers, out, given.start))
        return np.arange(out.start, out.stop).reshape(rows, -1)

    def look_up(
        self,
        function: Any,
        places: Sequence[Any],
        numbers: Sequence[Any] = (),
        *,
        rows: int = 1,
        in_order: bool = False,
    ) -> Ints:
        """Add `function(table, places, numbers, out)`, which fills `rows` values for each column.

        Columns that repeat are worked out once, unless the function needs them all `in_order`.
        """
        columns = np.broadcast_arrays(*map(np.atleast_1d, (*places, *numbers)))
        kept = copy = np.arange(len(columns[0]))
        if not in_order:
            kept, copy = distinct(columns)
        inputs, out = [column[kept] for column in columns], self._claim(rows * len(kept))
        if out:
            fixed = np.array(inputs[len(places) :], dtype=float).reshape(-1, len(kept))
            reads = np.array(inputs[: len(places)], dtype=np.uint32)
            self.steps.append(Step(function, reads, fixed, out, 0))
        return out.start + len(kept) * np.arange(rows)[:, None] + copy

    def table(self) -> Floats:
        """Return a new table, with only the constants filled in. Each thread needs its own."""
        table = np.zeros(self.size)
        for places, values in self._constants:
            table[places] = values
        return table

    def following(self, places: ArrayLike) -> list[Step]:
        """Return the steps that must be run again when the values at these places change."""
        changed, steps = np.zeros(self.size, dtype=bool), []
        changed[places] = True  # type: ignore[index]
        for step in self.steps:
            if changed[step.places].any():
                changed[step.out.start : step.out.stop] = True
                steps.append(step)
        return steps

    def _claim(self, size: int) -> range:
        self.size += size
        return range(self.size - size, self.size)


def distinct(columns: Sequence[Any] | Floats) -> tuple[Ints, Ints]:
    """Return the first of each distinct row, and each row's number among the distinct ones."""
    codes = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        if len(column) and (column != column[0]).any():
            own, values = pd.factorize(column, use_na_sentinel=False)
            codes, found = pd.factorize(codes * len(values) + own)
            if len(found) == len(codes):
                break
    is_new = codes > np.maximum.accumulate(np.r_[-1, codes])[:-1]
    return np.flatnonzero(is_new), codes


def packed(steps: Sequence[Step]) -> Code:
    """Compile the steps' kernels, and pack the steps for `run`."""
    rows, places, numbers = [], 0, 0
    for step in steps:
        size = step.numbers.shape[1]
        reads = (places, step.places.shape[bool(step.given)], numbers, len(step.numbers))
        fills = (step.out.start, len(step.out) // size, step.given)
        rows.append((address_of(step.kernel, curve=bool(step.given)), size, *reads, *fills))
        places, numbers = places + step.places.size, numbers + step.numbers.size
    return Code(
        np.array(rows, dtype=_STEP),
        np.concatenate([np.empty(0, np.uint32), *(step.places.ravel() for step in steps)]),
        np.concatenate([np.empty(0), *(step.numbers.ravel() for step in steps)]),
    )


@kernel
def run(code: Code, table: Floats) -> None:
    """Take the steps in turn."""
    for step in code.steps:
        size, places, numbers = step.size, code.places[step.places :], code.numbers[step.numbers :]
        out = table[step.out : step.out + step.out_rows * size].reshape((step.out_rows, size))
        if step.given:
            given = table[step.given : step.given + step.place_rows]
            for j in range(given.size):
                given[j] = table[places[j]]
            call(step.address, (numbers[:size], given, out))
        else:
            reads = places[: step.place_rows * size].reshape((step.place_rows, size))
            fixed = numbers[: step.number_rows * size].reshape((step.number_rows, size))
            call(step.address, (table, reads, fixed, out))


@kernel
def evaluate(
    code: Code, table: Floats, parameters: Ints, values: Floats, places: Ints, out: Floats
) -> None:
    """For each row of the parameters' values, run the steps and read these places."""
    for row in range(len(values)):
        for j in range(parameters.size):
            table[parameters[j]] = values[row, j]
        run(code, table)
        for i in range(places.size):
            out[row, i] = table[places[i]]


def curve_rows(function: Any, x: Floats, draws: Floats, rows: int) -> Floats:
    """Return a curve's values as (value, draw, x). `x` is one row for all draws, or one each."""
    draws = np.array(draws, dtype=float, order="C", ndmin=2)
    x = np.array(np.broadcast_to(x, (len(draws), np.shape(x)[-1])), dtype=float, order="C")
    out = np.empty((len(draws), rows, x.shape[1]))
    _fill_rows(address_of(function, curve=True), x, draws, out)
    return out.transpose(1, 0, 2)


@kernel
def _fill_rows(address: int, x: Floats, draws: Floats, out: Floats) -> None:
    for row in range(len(draws)):
        call(address, (x[row], draws[row], out[row]))


@cache
def address_of(function: Any, *, curve: bool) -> int:
    """Compile a kernel, or load it from the disk, and return where its machine code is."""
    if not hasattr(function, "overloads"):
        _UNCOMPILED.append(function)
        return len(_UNCOMPILED) - 1
    arguments = _CURVE if curve else _LOOK_UP
    function.compile(arguments)
    compiled = function.overloads[arguments]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def call(address: int, arguments: tuple[Any, ...]) -> None:
    """Call the kernel that `address_of` put at this address."""
    _UNCOMPILED[address](*arguments)


@overload(call)
def _compiled_call(address: Any, arguments: Any) -> Any:
    def compiled(address: Any, arguments: Any) -> Any:
        return _jump(address, arguments)  # type: ignore[call-arg]

    return compiled


@intrinsic
def _jump(_: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(numba.none, arguments.types)
        function = builder.inttoptr(values[0], kind.as_pointer())
        given = [builder.extract_value(values[1], i) for i in range(len(arguments))]
        context.call_conv.call_function(builder, function, numba.none, arguments.types, given)
        return context.get_dummy_value()

    return numba.none(address, arguments), generate
