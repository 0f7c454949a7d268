"""Add the notebooks, the slides and the data to the built site: `python -m tools.downloads`."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import nbformat

from deadorgone import simulate
from tools.book import ROOT, SITE, default_jobs, is_chapter, pages
from tools.notebooks import NOTEBOOKS, student_notebook
from tools.slides import slide_show


def write_page(page: str, source: Path, site: Path, requirement: str) -> None:
    name, built = Path(page).name, site / f"{page}.html"
    notebook = student_notebook(source / f"{page}.md", built, requirement)
    nbformat.write(notebook, site / "notebooks" / f"{name}.ipynb")
    if is_chapter(page):
        (site / "slides" / f"{name}.html").write_text(slide_show(built), encoding="utf-8")


def write_pages(chosen: list[str], source: Path, site: Path, each: Callable = map) -> None:
    """Write the notebook of each chosen page, and the slides of each chapter among them."""
    for folder in ("notebooks", "slides"):
        (site / folder).mkdir(exist_ok=True)
    requirement = ""
    if repository := os.environ.get("DEADORGONE_REPOSITORY"):
        requirement = f"deadorgone[widgets] @ git+https://github.com/{repository}"
        # Binder builds its environment from these two.
        (site / "notebooks" / "requirements.txt").write_text(f"{requirement}\n", encoding="utf-8")
        (site / "notebooks" / "runtime.txt").write_text("python-3.11\n", encoding="utf-8")
    list(each(partial(write_page, source=source, site=site, requirement=requirement), chosen))


def write_data(folder: Path) -> None:
    """Write the simulated records that the chapters use."""
    folder.mkdir(exist_ok=True)
    studies = {
        "simulated_lions": simulate.draw(simulate.Design(births=2000, unsexed=0.3), seed=2016),
        "simulated_lion_analogue": simulate.lion_analogue(),
    }
    for name, study in studies.items():
        study.records.to_csv(folder / f"{name}.csv", index=False)


def main() -> None:
    with ProcessPoolExecutor(default_jobs()) as pool:
        write_pages(pages(), ROOT, SITE, pool.map)
    write_data(SITE / "data")
    shutil.make_archive(str(SITE / "notebooks"), "zip", SITE, "notebooks")
    shutil.rmtree(NOTEBOOKS, ignore_errors=True)
    shutil.copytree(SITE / "notebooks", NOTEBOOKS)


if __name__ == "__main__":
    main()
