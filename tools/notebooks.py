"""Make a student's notebook, with no solutions, from a page's source and its built HTML."""

from __future__ import annotations

import base64
import json
import mimetypes
import re
from pathlib import Path
from string import ascii_lowercase

import jupytext
import nbformat
from bs4 import Tag
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.book import BUILD
from tools.built_page import fragment, read_article
from tools.prose import markdown

NOTEBOOKS = BUILD / "notebooks"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
ANSWER = "# Your answer"
CELL_MARK = re.compile(r"^[> ]*CODECELL(\d+)$", flags=re.MULTILINE)
FOLDED = {"jupyter": {"source_hidden": True}}
INSTALL = """# Installs the module where it is missing, as on Colab.
import importlib.util

if importlib.util.find_spec("deadorgone") is None:
    %pip install --quiet "{requirement}"
"""
CHECKER = """# Run this once. It defines check_answer(), and keeps the answers out of sight.
def check_answer(part, yours):
    import base64, json

    value, within, hint = json.loads(base64.b64decode("{answers}"))[part]
    if yours is ...:
        print(f"{{part}}: put your answer in place of the dots.")
    elif abs(float(yours) - value) <= within * (1 + 1e-9):
        print(f"{{part}}: right.")
    else:
        print(f"{{part}}: not yet. {{hint}}")"""

Cells = list[nbformat.NotebookNode]


def _code(source: Path) -> list[Cells]:
    """Return the cells to stand in for each cell that has a place on the site.

    A chapter hides only checks. Other pages also hide set-up, which their cells need.
    """
    places: list[Cells] = [[]]
    for cell in jupytext.read(source, fmt="md:myst").cells:
        if cell.cell_type != "code":
            continue
        tags = {tag.replace("_", "-") for tag in cell.metadata.get("tags", [])}
        shown = "remove-cell" not in tags and not {"remove-input", "remove-output"} <= tags
        if shown or source.parent.name == "reference":
            folded = FOLDED if "hide-input" in tags else {}
            places[-1].append(new_code_cell(cell.source, metadata=folded))
        if shown:
            places.append([])
    return places[:-1]


def _exercise_cells(exercises: list[Tag]) -> list[Cells]:
    """Take the answer boxes out of the exercises, and return the cells to put under each."""
    answers, places = {}, []
    for place, exercise in enumerate(exercises, start=1):
        number = re.search(r"\d[\d.]*", exercise.select_one(".admonition-title").get_text())
        lines = []
        for letter, box in zip(ascii_lowercase, exercise.select("form.answer"), strict=False):
            part = f"{number[0] if number else place}{letter}"
            answers[part] = [float(box["data-value"]), float(box["data-within"]), box["data-hint"]]
            lines += [f"# {box.extract().span.get_text()}", f'check_answer("{part}", ...)']
        texts = [ANSWER, "\n".join(lines)] if lines else [ANSWER]
        places.append([new_code_cell(text) for text in texts])
    if answers:
        hidden = base64.b64encode(json.dumps(answers).encode()).decode()
        places[0].insert(0, new_code_cell(CHECKER.format(answers=hidden), metadata=FOLDED))
    return places


def student_notebook(source: Path, built: Path, requirement: str = "") -> nbformat.NotebookNode:
    """Return a page's notebook. Given a `requirement` for pip, it installs the module itself."""
    article = read_article(built)
    code: list[Cells] = []

    def place(cells: Cells) -> Tag:
        code.append(cells)
        return fragment(f"<p>CODECELL{len(code) - 1}</p>")

    for cell, cells in zip(article.select("div.cell"), _code(source), strict=True):
        cell.replace_with(place(cells), *cell.select("figcaption"))
    for unwanted in article.select(".solution, .citation > .label"):
        unwanted.extract()
    exercises = article.select("div.exercise")
    for exercise, cells in zip(exercises, _exercise_cells(exercises), strict=True):
        exercise.insert_after(place(cells))
    for image in article.select("img"):
        path = built.parent / image["src"]
        encoded = base64.b64encode(path.read_bytes()).decode()
        image["src"] = f"data:{mimetypes.guess_type(path)[0]};base64,{encoded}"

    cells = [new_code_cell(INSTALL.format(requirement=requirement).strip())] if requirement else []
    for number, part in enumerate(CELL_MARK.split(markdown(article))):
        if number % 2:
            cells += code[int(part)]
        elif part.strip("> \n"):
            cells += map(new_markdown_cell, _sections(part.strip()))
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def _sections(text: str) -> list[str]:
    """Start a new cell at each heading, so that JupyterLab can fold the section."""
    sections = [""]
    for block in text.split("\n\n"):
        in_code = sections[-1].count("```") % 2
        if re.match("#+ ", block) and not in_code:
            sections.append("")
        sections[-1] += f"{block}\n\n"
    return [section.strip() for section in sections if section.strip()]
