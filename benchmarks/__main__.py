"""Measure the samplers beside their peers, and the waits that a user meets."""

import argparse
import os
import platform
import re
import warnings
from importlib.metadata import version
from pathlib import Path

import pandas as pd

import deadorgone as dg
from benchmarks import field, race, waits
from benchmarks.samplers import SAMPLERS
from deadorgone.teaching.stored import RESULTS

PARTS = ["samplers", "waits", "scaling", "field"]


def machine() -> str:
    """Describe the hardware and the libraries."""
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    libraries = [
        f"{name} {version(name)}" for name in ("numba", "numpyro", "jax", "pymc", "nutpie")
    ]
    processor = named[1] if named else platform.processor()
    cores = f"{os.cpu_count()} cores of {processor}"
    return ", ".join([cores, f"Python {platform.python_version()}", *libraries])


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--lions", type=Path, help="the Dryad file, to race on the Serengeti too")
    parser.add_argument("--census", type=Path, help="BaSTA's bastaCensDat.csv, to time that too")
    parser.add_argument("--seeds", type=int, default=3, help="how many runs to take medians of")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    parser.add_argument("--store", action="store_true", help="replace the tables in the book")
    arguments = parser.parse_args()
    seeds = list(range(1, arguments.seeds + 1))

    warnings.simplefilter("ignore", dg.DataWarning)
    analogue = dg.simulate.lion_analogue().records
    data = {"Simulated Plains": analogue[analogue["population"] == "Simulated Plains"]}
    if arguments.lions:
        lions = dg.read_records(arguments.lions)
        data["Serengeti"] = lions[lions["population"] == "s"]
    races = [(name, records, seeds, list(SAMPLERS)) for name, records in data.items()]
    name = "three covariates"
    races.append((name, field.case(name)[0], seeds, ["default", "NumPyro"]))
    measures = {
        "samplers": lambda: pd.concat(race.race(*each) for each in races),
        "waits": lambda: waits.waits(list(data.values())[-1], seeds),
        "scaling": lambda: waits.scaling(seeds),
        "field": lambda: field.field(seeds, arguments.census),
    }
    print(machine())
    for part in arguments.only:
        table = measures[part]()
        print(table.to_string(index=False, float_format="{:.2f}".format), flush=True)
        if arguments.store:
            options = "--lions datSH.txt " * bool(arguments.lions)
            options += "--census bastaCensDat.csv " * bool(arguments.census)
            options += f"--seeds {len(seeds)} --store"
            header = f'# make bench ARGS="{options}"\n# {machine()}\n'
            text = table.to_csv(index=False, float_format="%.4g", lineterminator="\n")
            (RESULTS / f"speed_{part}.csv").write_text(header + text, encoding="utf-8")


if __name__ == "__main__":
    main()
