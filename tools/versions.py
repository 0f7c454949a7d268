"""Test the lowest and the newest versions of the module's libraries: `make versions`.

The lowest are exactly the minimums in pyproject.toml, on the oldest supported Python that can be
found. The newest are whatever is released today, on the newest. lifelines is left out of both,
because it would hold pandas below 3.
"""

import argparse
import shutil
import subprocess
import sys
import tomllib

from tools.make import ENVIRONMENTS, ON_EVERY_CORE, ROOT, install, run, virtual_python

PYTHONS = ["python3.11", "python3.12", "python3.13"]
# Between them these use every library: reading, fitting, saving, plots, report and command line.
QUICK_TESTS = [
    "tests/analysis/test_loo.py",
    "tests/classical",
    "tests/cli",
    "tests/model/test_reference_likelihoods.py",
    "tests/plots",
    "tests/records",
    "tests/report",
    "tests/results",
    "tests/test_kernel_cache.py",
    "tests/widgets/test_widget_python.py",
]
SHOW_VERSIONS = """import sys, importlib.metadata as m
print("Python", sys.version.split()[0], *(f"{name}=={m.version(name)}" for name in sys.argv[1:]))"""


def minimums() -> dict[str, str]:
    """Return the lowest declared version of each library that the module imports."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["widgets"]
    return dict(line.split(",")[0].split(">=") for line in declared)


def first_that_runs(names: list[str]) -> str:
    """Return one of these Pythons, or failing that this one."""
    for path in filter(None, map(shutil.which, names)):
        if subprocess.run([path, "--version"], capture_output=True).returncode == 0:
            return path
    return sys.executable


def passes(end: str, tests: list[str]) -> bool:
    """Install one end of the range afresh, and run the tests there."""
    home = ENVIRONMENTS / end
    shutil.rmtree(home, ignore_errors=True)
    if end == "lowest":
        pythons, pins = PYTHONS, [f"{name}=={lowest}" for name, lowest in minimums().items()]
    else:
        pythons, pins = PYTHONS[::-1], ["pandas>=3"]
    try:
        python = virtual_python(home, first_that_runs(pythons))
        install(python, "quick-test", *pins)
        run(python, "-c", SHOW_VERSIONS, *minimums())
        run(python, "-m", "pytest", "--quiet", *ON_EVERY_CORE, *tests)
    except subprocess.CalledProcessError:
        return False
    return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="make versions", description=__doc__)
    parser.add_argument("--only", choices=["lowest", "newest"])
    parser.add_argument("tests", nargs="*", default=QUICK_TESTS, help="in place of the quick ones")
    arguments = parser.parse_args()
    ends = [arguments.only] if arguments.only else ["lowest", "newest"]
    results = {end: passes(end, arguments.tests) for end in ends}
    for end, passed in results.items():
        print(f"The {end} versions {'pass' if passed else 'FAIL'}.")
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
