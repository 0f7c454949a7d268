"""Build the book with Jupyter Book: `python -m tools.book`."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "_build"
SITE = BUILD / "html"


def pages() -> list[str]:
    """Return the book's pages in reading order, as `book/01_rates` and so on."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    return [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]


def jupyter_book(source: Path, *options: str, capture: bool = False) -> subprocess.CompletedProcess:
    """Build the book in `source` into its `_build`, and fail on any warning."""
    environment = os.environ | {
        # Pages call the `deadorgone` command, which sits beside this Python.
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
        "TQDM_DISABLE": "1",
        "PYTHONUTF8": "1",
    }
    environment.pop("MPLBACKEND", None)
    # A first import builds the font cache and says so on stderr, which would fail a page.
    subprocess.run([sys.executable, "-c", "import matplotlib.font_manager"], check=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    return subprocess.run(
        [*command, str(source), "--warningiserror", "--keep-going", *options],
        env=environment,
        capture_output=capture,
        encoding="utf-8",
    )


def main() -> int:
    # Jupyter Book cannot see that the module has changed, so every build starts from nothing.
    for folder in (SITE, BUILD / ".doctrees", BUILD / "jupyter_execute"):
        shutil.rmtree(folder, ignore_errors=True)
    return jupyter_book(ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
