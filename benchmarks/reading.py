"""CPU time and memory of `read_records` on made-up CSV files: ``python benchmarks/reading.py``.

Each file is read in a process of its own, so that its peak memory can be measured (Linux).
"""

import multiprocessing
import re
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from deadorgone.records import read_records

SIZES = [10_000, 250_000, 500_000, 1_000_000]


def made_up(size: int, dated: bool) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    days = rng.exponential(1500, size).clip(max=9000)
    birth = np.datetime64("1970-01-01") + rng.integers(0, 10_000, size)
    ages = {"first_age": 0, "last_age": (days / 365.25).round(4)}
    dates = {"birth_date": birth, "first_date": birth, "last_date": birth + days.astype(int)}
    return pd.DataFrame(
        {
            "id": [f"L{number}" for number in range(size)],
            "sex": rng.choice(["f", "m", "u"], size),
            **(dates if dated else ages),
            "fate": rng.choice(["dead", "alive", "missing"], size),
            "immigrant": "no",
        }
    )


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def measure(path: Path) -> tuple[float, float, float]:
    """Seconds to read the file, the memory that took, and seconds to check the records again."""
    memory, start = peak_megabytes(), time.process_time()
    records = read_records(path)
    memory, middle = peak_megabytes() - memory, time.process_time()
    read_records(records)
    return middle - start, memory, time.process_time() - middle


def main() -> None:
    print("columns      rows  seconds  megabytes  seconds again")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "animals.csv"
        for kind in ("ages", "dates"):
            for size in SIZES:
                made_up(size, kind == "dates").to_csv(path, index=False)
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    seconds, memory, again = pool.apply(measure, [path])
                print(f"{kind:7} {size:9,} {seconds:8.2f} {memory:10.0f} {again:14.3f}")


if __name__ == "__main__":
    main()
