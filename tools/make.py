"""Set up the project and run one of its tasks: `python tools/make.py book`.

This is what `make book` and the other targets call, and it needs only Python, so it also serves
where there is no make. It installs what the task needs into .venv, or, when the conda environment
of environment.yml is active, runs there instead. It installs with uv if there is one, else pip.
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
ENVIRONMENTS = ROOT / "_build" / "environments"
FRESH_BOOK = ["tools.book", "--if-stale"]
# A file's tests share fits, so each file stays on one core.
ON_EVERY_CORE = ["--numprocesses=logical", "--maxprocesses=4", "--dist=loadfile"]
# Each of these extras includes those after it.
NESTED = ["dev", "test", "book"]

# Each task has a description, the extra it needs, and the modules it runs, in order.
TASKS = {
    "book": ("run every page and build the site in _build/html", "book", [["tools.book"]]),
    "test": ("run the tests", "test", [["pytest", *ON_EVERY_CORE]]),
    "lint": (
        "check style and types",
        "dev",
        [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]],
    ),
    "pdf": ("print the book to _build/deadorgone.pdf", "book", [FRESH_BOOK, ["tools.pdf"]]),
    "notebooks": ("write the students' notebooks to _build/notebooks", "book", [FRESH_BOOK]),
    "lab": (
        "open JupyterLab on your own copy of the notebooks, in notebooks/",
        "book",
        [FRESH_BOOK, ["tools.lab"]],
    ),
    "bench": ("run the benchmarks, in an environment of their own", "bench", [["benchmarks"]]),
    "versions": (
        "test the lowest and the newest versions of the libraries, each in its own environment",
        None,
        [["tools.versions"]],
    ),
    "install": ("only install, into .venv, all that lint, book and test need", "dev", []),
}


def run(*command: object) -> None:
    """Run a command in the project's folder, and raise if it fails."""
    # Without cached bytecode, each of the book's kernels would compile its imports afresh.
    environment = {k: text for k, text in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    subprocess.run(list(map(str, command)), cwd=ROOT, env=environment, check=True)


def virtual_python(home: Path, base: str = sys.executable) -> Path:
    """Return the Python of the virtual environment in `home`, which is made if need be."""
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        print(f"Creating {home}", flush=True)
        run(base, "-m", "venv", home)
    return python


def install(python: Path, extra: str, *others: str) -> None:
    """Install the package with one of its extras, and any other requirements."""
    print(f"Installing deadorgone[{extra}]; the first time may take a few minutes", flush=True)
    wanted = ["--quiet", "--editable", f".[{extra}]", *others]
    if uv := shutil.which("uv"):
        try:
            return run(uv, "pip", "install", "--python", python, *wanted)
        except subprocess.CalledProcessError:
            print("uv failed. It does not read pip's settings, so trying pip.", flush=True)
    # Most of what is installed is never imported, and need not be compiled to bytecode.
    run(python, "-m", "pip", "install", "--no-compile", *wanted)


def prepared_python(extra: str | None) -> Path:
    """Return the Python to use, with the package and one of its extras installed."""
    if extra is None:
        return Path(sys.executable)
    if extra != "bench" and os.environ.get("CONDA_DEFAULT_ENV") == "deadorgone":
        home, python = Path(sys.prefix), Path(sys.executable)
    else:
        # The benchmarks' peers hold numba and NumPy back, so they are kept apart.
        home = ENVIRONMENTS / "bench" if extra == "bench" else VENV
        python = virtual_python(home)

    stamp = home / f".installed-{extra}"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        install(python, extra)
        for included in NESTED[NESTED.index(extra) :] if extra in NESTED else [extra]:
            (home / f".installed-{included}").write_text(wanted)
    return python


def main() -> int:
    parser = argparse.ArgumentParser(
        description="\n".join(f"{name:10} {task[0]}" for name, task in TASKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("options", nargs=argparse.REMAINDER, help="passed to the task's last step")
    arguments = parser.parse_args()
    if sys.version_info < (3, 11):  # noqa: UP036
        parser.error(
            f"this is Python {sys.version.split()[0]}, and the project needs 3.11 or later. "
            f"Name a newer one: make {arguments.task} PYTHON=python3.12"
        )

    _, extra, steps = TASKS[arguments.task]
    try:
        python = prepared_python(extra)
        for step in steps:
            run(python, "-m", *step, *(arguments.options if step is steps[-1] else []))
    except subprocess.CalledProcessError as failure:
        print(f"Failed: {' '.join(failure.cmd)}", file=sys.stderr)
        return failure.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
