"""Time and memory of fits with covariates, uncertain dates and capture histories."""

import multiprocessing
import re
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import deadorgone as dg
from deadorgone.simulate import Design, draw

ALPHA = 1.75
_LEAVING = dg.Leaving(ALPHA, 10, 3, stay=0.2)
_STUDY = {"leaving": _LEAVING, "recovery": 0.2, "study_length": 19, "lead_in": 30}
_THREE = {"habitat": ["plain", "wood"], "mother": ["old", "young"], "mass": dg.Normal(100, 15)}
_TEN = {f"z{number}": dg.Normal(0, 1) for number in range(10)}
_EFFECTS = {"mortality:habitat=wood": 0.4, "mortality:mass": -0.01}

# Each case's records, its design, and its model's options. All have Siler hazards by sex.
CASES: dict[str, tuple[int, dict[str, Any], dict[str, Any]]] = {
    "three covariates": (
        3000,
        {"covariates": _THREE, "effects": _EFFECTS},
        {"mortality_covariates": list(_THREE)},
    ),
    "twenty coefficients": (
        3000,
        {"covariates": _TEN, "effects": {"mortality:z0": 0.3}},
        {"mortality_covariates": list(_TEN)},
    ),
    "windows": (3000, {"study_length": 6, "unaged": 1, "age_range": 3}, {}),
    "captures": (
        2000,
        {"surveys": range(20), "detection": 0.6, "birth_interval": 1, "unaged": 0.6},
        {},
    ),
}
TENFOLD = ["windows", "captures"]


def case(name: str, scale: int = 1) -> tuple[pd.DataFrame, dg.Model]:
    """Return a case's simulated records and its model."""
    size, design, options = CASES[name]
    records = draw(Design(births=2 * size * scale, **_STUDY | design), seed=1).records
    records = records.sample(size * scale, random_state=1)
    return _visited(records) if name == "windows" else records, dg.Model(ALPHA, **options)


def _visited(records: pd.DataFrame) -> pd.DataFrame:
    """Put each exit between two yearly visits. No two fall at one age: the slowest case."""
    ended = records["fate"] != "alive"
    before = records["last_age"] - ended * np.random.default_rng(1).random(len(records))
    last = before.clip(lower=records["first_age"])
    return records.assign(last_age=last, gone_by_age=(before + 1).where(ended))


def field(seeds: list[int], census: Path | None) -> pd.DataFrame:
    """Return medians over the seeds. The tenfold cases are run once."""
    fits = [(name, *case(name), seeds) for name in CASES]
    fits += [(name, *case(name, 10), seeds[:1]) for name in TENFOLD]
    if census:
        model = dg.Model(dispersing_sex="none", hazard="gompertz")
        fits.append(("BaSTA's census", dg.read_records(census), model, seeds))
    rows = []
    for name, records, model, own in fits:
        print(f"{name}: {len(records):,} records", flush=True)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            timed = process.submit(timed_fits, records, model, own).result()
        rows.append({"case": name, "records": len(records)} | timed.median().to_dict())
    return pd.DataFrame(rows)


def timed_fits(records: pd.DataFrame, model: dg.Model, seeds: list[int]) -> pd.DataFrame:
    """Time whole calls to `fit`, with their checks, once a small one has loaded the kernels."""
    warnings.simplefilter("ignore")  # the table gives ESS and R-hat
    dg.fit(records[:200], model, max_steps=10, progress=False)
    rows = []
    for seed in seeds:
        wall, cpu = time.perf_counter(), time.process_time()
        fit = dg.fit(records, model, seed=seed, progress=False)
        times = {"wall_s": time.perf_counter() - wall, "cpu_s": time.process_time() - cpu}
        rows.append(times | fit.diagnostics().loc[0, ["ess", "r_hat"]].to_dict())
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return pd.DataFrame(rows).assign(peak_mb=int(peak) / 1000)
