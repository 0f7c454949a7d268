"""Effective draws per second of each sampler, once they are shown to agree."""

import multiprocessing
import os
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from benchmarks.samplers import SAMPLERS

# With about 100 comparisons, a gap of this many Monte Carlo errors is not chance.
WIDEST_GAP = 4.5


def race(name: str, records: pd.DataFrame, seeds: list[int], samplers: list[str]) -> pd.DataFrame:
    """Return a row for each sampler, with medians over the seeds."""
    results = {}
    for sampler in samplers:
        print(f"{name}: {sampler}", flush=True)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            results[sampler] = process.submit(_timed, sampler, records, seeds).result()
    labels = sorted(set.intersection(*(set(runs[0]["draws"]) for _, runs in results.values())))
    moments = {sampler: _moments(runs, labels) for sampler, (_, runs) in results.items()}

    rows = []
    for sampler, (compile_seconds, runs) in results.items():
        (mean, error, ess), (our_mean, our_error, _) = moments[sampler], moments["default"]
        gaps = np.abs(mean - our_mean) / np.hypot(error, our_error)
        if gaps.max() > WIDEST_GAP:
            raise SystemExit(
                f"{sampler} and the default sampler disagree on {labels[gaps.argmax()]} by "
                f"{gaps.max():.1f} Monte Carlo errors, so their speeds cannot be compared."
            )
        timed = pd.DataFrame(runs)[["wall_s", "cpu_s", "divergences"]].assign(ess=ess.min(axis=1))
        timed["ess_per_wall_s"] = timed["ess"] / timed["wall_s"]
        timed["ess_per_cpu_s"] = timed["ess"] / timed["cpu_s"]
        heading = {"records": name, "sampler": sampler, "compile_s": compile_seconds}
        rows.append(heading | timed.median().to_dict() | {"widest_gap": gaps.max()})
    return pd.DataFrame(rows)


def _timed(sampler: str, records: pd.DataFrame, seeds: list[int]) -> tuple[float, list[dict]]:
    warnings.simplefilter("ignore")  # the table gives ESS and divergences
    with tempfile.TemporaryDirectory() as cache:  # so that every sampler compiles from nothing
        os.environ |= {"NUMBA_CACHE_DIR": cache, "PYTENSOR_FLAGS": f"base_compiledir={cache}"}
        started = time.perf_counter()
        draw = SAMPLERS[sampler](records)
        compile_seconds, runs = time.perf_counter() - started, []
        for seed in seeds:
            wall, cpu = time.perf_counter(), time.process_time()
            draws, divergences = draw(seed)
            times = {"wall_s": time.perf_counter() - wall, "cpu_s": time.process_time() - cpu}
            runs.append({"draws": draws, "divergences": divergences, **times})
    return compile_seconds, runs


def _moments(runs: list[dict], labels: list[str]) -> tuple[Any, Any, Any]:
    """Return each parameter's mean over all the runs, that mean's error, and each run's ESS."""
    draws = np.array([[run["draws"][label] for label in labels] for run in runs])
    ess = array_stats.ess(draws, chain_axis=2, draw_axis=3, method="bulk")
    return draws.mean(axis=(0, 2, 3)), draws.std(axis=(0, 2, 3)) / np.sqrt(ess.sum(axis=0)), ess
