"""Build the book with Jupyter Book: `python -m tools.book`."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "_build"
SITE = BUILD / "html"
STAMP = BUILD / "last-clean-build"


def pages() -> list[str]:
    """Return the book's pages in reading order, as `book/01_rates` and so on."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    return [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]


def is_chapter(page: str) -> bool:
    """Say whether a page is one of the numbered chapters."""
    return Path(page).name[0].isdigit()


def kernel_environment() -> dict[str, str]:
    """Return an environment in which cells draw inline and find the `deadorgone` command."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    return {name: text for name, text in os.environ.items() if name != "MPLBACKEND"} | {
        "PATH": path
    }


def default_jobs() -> int:
    """Return how many pages to run at once. Sphinx forks to do so, which is safe only on Linux."""
    return min(len(os.sched_getaffinity(0)), 4) if sys.platform == "linux" else 1


def jupyter_book(
    source: Path, *options: str, jobs: int = 1, capture: bool = False
) -> subprocess.CompletedProcess:
    """Build the book in `source` into its `_build`, and fail on any warning."""
    environment = kernel_environment() | {"TQDM_DISABLE": "1", "PYTHONUTF8": "1"}
    environment["DEADORGONE_BOOK_JOBS"] = str(jobs)
    if jobs > 1:
        # Idle BLAS threads spin, and would take the other page's core.
        environment |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    # A first import builds the font cache and says so on stderr, which would fail a page.
    subprocess.run([sys.executable, "-c", "import matplotlib.font_manager"], check=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    return subprocess.run(
        [*command, str(source), "--warningiserror", "--keep-going", *options],
        env=environment,
        capture_output=capture,
        encoding="utf-8",
    )


def is_fresh() -> bool:
    """Say whether the last build succeeded, and nothing that it read has changed since."""
    if not (STAMP.exists() and SITE.exists()):
        return False
    patterns = ("_*.yml", "book/**/*", "deadorgone/**/*", "tools/*")
    sources = [path for pattern in patterns for path in ROOT.glob(pattern)]
    return all(
        path.stat().st_mtime <= STAMP.stat().st_mtime
        for path in sources
        if path.is_file() and "__pycache__" not in path.parts
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--if-stale", action="store_true", help="keep a site that is up to date")
    parser.add_argument("--jobs", type=int, default=default_jobs(), help="pages to run at once")
    arguments = parser.parse_args()
    if arguments.if_stale and is_fresh():
        return 0
    # Jupyter Book cannot see that the module has changed, so every build starts from nothing.
    STAMP.unlink(missing_ok=True)
    for folder in (SITE, BUILD / ".doctrees", BUILD / "jupyter_execute"):
        shutil.rmtree(folder, ignore_errors=True)
    started = time.time()
    if arguments.jobs > 1:
        print("Compiling the model, unless it is compiled already", flush=True)
        subprocess.run([sys.executable, "-m", "tools.compile"], cwd=ROOT, check=True)
    if jupyter_book(ROOT, jobs=arguments.jobs).returncode:
        print("The book did not build cleanly. Mend each WARNING or ERROR above.", file=sys.stderr)
        return 1
    subprocess.run([sys.executable, "-m", "tools.downloads"], cwd=ROOT, check=True)
    STAMP.touch()
    os.utime(STAMP, (started, started))
    print(f"Built {SITE / 'index.html'} in {time.time() - started:.0f} s")
    return 0


if __name__ == "__main__":
    sys.exit(main())
