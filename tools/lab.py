"""Open JupyterLab on the reader's own copy of the notebooks: `python -m tools.lab`."""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

from tools.book import ROOT, kernel_environment
from tools.notebooks import NOTEBOOKS

OWN_COPY = ROOT / "notebooks"


def copy_new(source: Path, target: Path) -> None:
    """Copy the notebooks that `target` lacks. Those it has may hold the reader's work."""
    target.mkdir(exist_ok=True)
    for notebook in source.glob("*.ipynb"):
        if not (target / notebook.name).exists():
            shutil.copy(notebook, target)


def main() -> int:
    copy_new(NOTEBOOKS, OWN_COPY)
    print(f"Your work is kept in {OWN_COPY}. Delete a notebook there to get a fresh copy.")
    command = [sys.executable, "-m", "jupyterlab", "welcome.ipynb", *sys.argv[1:]]
    return subprocess.run(command, cwd=OWN_COPY, env=kernel_environment()).returncode


if __name__ == "__main__":
    sys.exit(main())
