"""How long a user waits: for a command to start, for a first fit, and as the records grow."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from benchmarks.samplers import ALPHA, START

SIZES = [10_000, 30_000, 100_000]
_FIT_MANY = """
import json, resource, sys, time
import deadorgone as dg
size, seed = map(int, sys.argv[1:])
design = dg.simulate.Design(births=size, unsexed=0.3)
records = dg.simulate.draw(design, seed=1).records.sample(size, random_state=1)
dg.fit(records[:500], dg.Model(1.75), max_steps=10)
started = time.perf_counter()
fit = dg.fit(records, dg.Model(1.75), seed=seed)
wall = time.perf_counter() - started
fit.fates(), fit.curves()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
print(json.dumps({"wall_s": wall, "ess": fit.diagnostics()["ess"].min(), "peak_mb": megabytes}))
"""


def waits(records: pd.DataFrame, seeds: list[int]) -> pd.DataFrame:
    """Return the median wall time of whole commands, each in a new process."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder) / "records.csv", Path(folder) / "out"
        records.to_csv(file, index=False)
        fit = (
            f"import deadorgone as dg; dg.fit({str(file)!r}, dg.Model({ALPHA}, start_age={START}))"
        )
        command = ["-m", "deadorgone", "fit", str(file), "--min-dispersal-age", str(ALPHA)]
        command += ["--out", str(out), "--overwrite", "--seed"]
        _seconds([*command, "0", "--no-sensitivity"])
        times = {
            "deadorgone --help": [_seconds(["-m", "deadorgone", "--help"]) for _ in seeds],
            "import deadorgone": [_seconds(["-c", "import deadorgone"]) for _ in seeds],
            "import, and load the compiler": [
                _seconds(["-c", "from deadorgone import fit"]) for _ in seeds
            ],
            "first fit ever": [
                _seconds(["-c", fit], NUMBA_CACHE_DIR=f"{folder}/{seed}") for seed in seeds
            ],
            "first fit in a new process": [_seconds(["-c", fit]) for _ in seeds],
            "deadorgone fit, with its report": [_seconds([*command, str(seed)]) for seed in seeds],
        }
    return pd.DataFrame({"task": list(times), "wall_s": map(statistics.median, times.values())})


def scaling(seeds: list[int]) -> pd.DataFrame:
    """Return the median time and memory of fits to simulated records with unrounded ages."""
    rows = [
        {"records": size} | json.loads(_python(["-c", _FIT_MANY, str(size), str(seed)]))
        for size in SIZES
        for seed in seeds
    ]
    return pd.DataFrame(rows).groupby("records", as_index=False).median()


def _python(arguments: list[str], **environment: str) -> str:
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    ).stdout


def _seconds(arguments: list[str], **environment: str) -> float:
    started = time.perf_counter()
    _python(arguments, **environment)
    return time.perf_counter() - started
