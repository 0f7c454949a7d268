"""Set up the project and run one of its tasks: `python tools/make.py book`.

This is what `make book` and the other targets call, and it needs only Python, so it also serves
where there is no make. It installs what the task needs into .venv, or, when the conda environment
of environment.yml is active, runs there instead.
"""

import argparse
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
FRESH_BOOK = ["tools.book", "--if-stale"]

# Each task has a description, the extra it needs, and the modules it runs, in order.
TASKS = {
    "book": ("run every page and build the site in _build/html", "book", [["tools.book"]]),
    "test": ("run the tests", "test", [["pytest"]]),
    "lint": (
        "check style and types",
        "dev",
        [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]],
    ),
    "pdf": ("print the book to _build/deadorgone.pdf", "book", [FRESH_BOOK, ["tools.pdf"]]),
    "notebooks": (
        "write the students' notebooks to _build/notebooks",
        "book",
        [FRESH_BOOK, ["tools.notebooks"]],
    ),
    "lab": (
        "open JupyterLab on your own copy of the notebooks, in notebooks/",
        "book",
        [FRESH_BOOK, ["tools.notebooks"], ["tools.lab"]],
    ),
    "bench": ("run the benchmarks", "bench", [["benchmarks"]]),
}


def prepared_python(extra: str, environment: dict) -> Path:
    """Return the Python to use, with the package and one of its extras installed."""
    if os.environ.get("CONDA_DEFAULT_ENV") == "deadorgone":
        home, python = Path(sys.prefix), Path(sys.executable)
    else:
        home, python = VENV, VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        if not python.exists():
            print(f"Creating {VENV}", flush=True)
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")

    stamp = home / f".installed-{extra}"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        print(f"Installing deadorgone[{extra}]; the first time takes a few minutes", flush=True)
        install = [python, "-m", "pip", "install", "--quiet", "--editable", f".[{extra}]"]
        subprocess.run(install, cwd=ROOT, env=environment, check=True)
        stamp.write_text(wanted)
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

    # Without cached bytecode, each of the book's kernels would compile its imports afresh.
    environment = {
        key: text for key, text in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"
    }
    _, extra, steps = TASKS[arguments.task]
    try:
        python = prepared_python(extra, environment)
        for step in [*steps[:-1], steps[-1] + arguments.options]:
            subprocess.run([python, "-m", *step], cwd=ROOT, env=environment, check=True)
    except subprocess.CalledProcessError as failure:
        print(f"Failed: {' '.join(map(str, failure.cmd))}", file=sys.stderr)
        return failure.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
