"""Run many seeded replicates of a study, on any executor, and pick up after an interruption."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from deadorgone.errors import InputError, whole_number
from deadorgone.studies.checkpoint import Checkpoint, Columns
from deadorgone.studies.identity import identity_of

Replicate = Callable[[Any, int], "pd.DataFrame | Mapping[str, Any]"]


class Job(NamedTuple):
    """One replicate of one case. These become the first columns of the results."""

    case: str
    replicate: int
    seed: int


def run_study(
    function: Replicate,
    cases: Mapping[str, Any],
    *,
    replicates: int,
    seed: int,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Call ``function(case, seed)`` for each replicate of each case, and stack the results.

    A replicate's seed depends only on `seed`, its case's name and its number. So the table is
    the same whoever runs what in which order, and more replicates leave the earlier ones alone.

    Parameters
    ----------
    function
        Takes a case and a whole-number seed, from which all its randomness must come. Returns a
        DataFrame, or a dictionary for one row, of numbers, text and booleans.
    cases
        What differs between the parts of the study, by name: a `Design` for each, say.
    replicates
        How many times to run each case.
    seed
        The seed of the whole study.
    executor
        Any `concurrent.futures.Executor`, such as a Dask client's ``get_executor()``. It is left
        open. By default the replicates run here, one after another.
    checkpoint
        A file that gets each result as it arrives. Run the study again, with as many replicates
        or more, and only those not in the file are computed. A file made with another
        function, cases, seed or version of deadorgone is refused. Changes to the global
        variables that the function reads, or to the functions that it calls, are not noticed.
    progress
        Show a progress bar.

    Returns
    -------
    DataFrame
        `case`, `replicate` (from 1), `seed`, and then the function's own columns.
    """
    from tqdm import tqdm

    _check(function, cases, replicates, seed, executor)
    # Every case gets its first replicate before any gets a second, so a part is still balanced.
    jobs = [
        Job(name, number, _seed_of(int(seed), name, number))
        for number in range(1, replicates + 1)
        for name in cases
    ]
    saved = (
        None if checkpoint is None else Checkpoint(checkpoint, identity_of(function, cases, seed))
    )
    done = {} if saved is None else saved.resume()
    waiting = [job for job in jobs if job[:2] not in done]
    with (
        # `fit` sets this limit too. Holding it here stops one thread lifting it under another.
        threadpool_limits(1, "blas"),
        closing(_results(function, cases, waiting, executor)) as results,  # type: ignore[type-var]
        tqdm(total=len(jobs), initial=len(jobs) - len(waiting), disable=not progress) as bar,
    ):
        for job, columns in results:
            done[job[:2]] = columns
            if saved is not None:
                saved.add(job.case, job.replicate, columns)
            bar.update()
    order = {name: place for place, name in enumerate(cases)}
    rows = [
        job._asdict() | dict(zip(done[job[:2]], cells, strict=True))
        for job in sorted(jobs, key=lambda job: order[job.case])
        for cells in zip(*done[job[:2]].values(), strict=True)
    ]
    return pd.DataFrame(rows, columns=None if rows else list(Job._fields))


def _seed_of(seed: int, case: str, replicate: int) -> int:
    """Return 48 bits: too many to collide, and few enough to survive a spreadsheet."""
    digest = hashlib.sha256(json.dumps([seed, case, replicate]).encode()).digest()
    return int.from_bytes(digest[:6], "big")


def _results(
    function: Replicate, cases: Mapping[str, Any], jobs: list[Job], executor: Executor | None
) -> Iterator[tuple[Job, Columns]]:
    """Yield results as they come. If anything stops the study, cancel what has not started."""
    if executor is None:
        yield from ((job, _run_job(function, cases[job.case], job)) for job in jobs)
        return
    futures = {}
    try:
        for job in jobs:
            futures[executor.submit(_run_job, function, cases[job.case], job)] = job
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        for future in futures:
            future.cancel()


def _run_job(function: Replicate, case: Any, job: Job) -> Columns:
    try:
        return _as_columns(function(case, job.seed))
    except Exception as error:
        error.add_note(f"In replicate {job.replicate} of case {job.case!r}, with seed {job.seed}.")
        raise


def _as_columns(result: Any) -> Columns:
    """Pass a result through JSON, so that a fresh one and a resumed one cannot differ."""
    if isinstance(result, Mapping):
        result = pd.DataFrame([dict(result)])
    if not isinstance(result, pd.DataFrame):
        raise InputError(
            f"The function returned a {type(result).__name__}. Return a DataFrame, or a "
            "dictionary such as {'estimate': 2.9}."
        )
    if any(name is not None for name in result.index.names):
        result = result.reset_index()
    names = [*Job._fields, *map(str, result.columns)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"The results would have two columns named {repeated[0]!r}. Rename the function's "
            "column: case, replicate and seed are added for you."
        )
    columns = {str(name): column.tolist() for name, column in result.items()}
    return json.loads(json.dumps(columns, default=_as_plain))


def _as_plain(cell: object) -> object:
    if cell is pd.NA:
        return None
    if isinstance(cell, np.bool_ | np.integer | np.floating):
        return cell.item()
    raise InputError(
        f"The function returned a cell of type {type(cell).__name__}. Results must be numbers, "
        "text or booleans: return a summary of it instead."
    )


def _check(function: Any, cases: Any, replicates: Any, seed: Any, executor: Any) -> None:
    if not callable(function):
        raise InputError(f"function must take a case and a seed, but got {function!r}.")
    if not isinstance(cases, Mapping) or not cases or not all(isinstance(n, str) for n in cases):
        raise InputError(
            "cases must be a dictionary of at least one case, with text for names, such as "
            f"{{'small': 500, 'large': 2000}}, but got {cases!r:.80}."
        )
    whole_number("replicates", replicates, 1)
    whole_number("seed", seed, 0)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor is a {type(executor).__name__}, not a concurrent.futures.Executor. For a "
            "Dask client, pass client.get_executor()."
        )
