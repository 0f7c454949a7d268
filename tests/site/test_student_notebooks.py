"""The students' notebooks, made from the built site."""

import copy
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from tools import book, notebooks

CODE_CELL = re.compile(r"^```\{code-cell\}.*?\n(.*?)^```", flags=re.MULTILINE | re.DOTALL)
SOLUTION = re.compile(r"\{solution-start\}.*?\{solution-end\}", flags=re.DOTALL)
MYST = re.compile(r"\{(eval|eq|ref|numref|cite:\w+|doc|exercise|solution\S*|code-cell)\}")


@pytest.fixture(scope="module")
def made(built):
    return {
        page: nbformat.read(built / "notebooks" / f"{Path(page).name}.ipynb", as_version=4)
        for page in book.pages()
    }


def text_of(notebook, kind):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


@pytest.mark.parametrize("page", book.pages())
def test_exercises_and_maths_stay_and_solutions_go(made, page):
    source = (book.ROOT / f"{page}.md").read_text(encoding="utf-8")
    prose, code = text_of(made[page], "markdown"), text_of(made[page], "code")
    nbformat.validate(made[page])
    exercises = len(re.findall(r"\{exercise(-start)?\}", source))
    assert prose.count("### Exercise ") == code.count(notebooks.ANSWER) == exercises
    assert "Solution to" not in prose
    assert not MYST.search(prose)
    assert code.count('check_answer("') == len(re.findall(r"^`+\{answer\}", source, flags=re.M))
    assert "CODECELL" not in prose

    lesson = SOLUTION.sub("", source)
    assert prose.count(r"\tag{") == len(re.findall(r"\$\$ *\(eq-", lesson))
    for cell in CODE_CELL.findall("".join(SOLUTION.findall(source))):
        longest_line = max(cell.splitlines(), key=len)
        assert longest_line in lesson or longest_line not in code


def test_no_cell_needs_a_name_from_a_solution_or_a_removed_cell(made, tmp_path):
    for page, notebook in made.items():
        nbformat.write(notebook, tmp_path / f"{page.rpartition('/')[2]}.ipynb")
    options = ["--isolated", "--no-cache", "--select=F821", "--output-format=concise"]
    command = [sys.executable, "-m", "ruff", "check", *options, tmp_path]
    check = subprocess.run(command, capture_output=True, text=True)
    assert check.returncode == 0, check.stdout


def test_a_download_runs_in_an_empty_folder(made, tmp_path):
    """The build has run every chapter's cells in one, so the quickest stands for the rest."""
    notebook = copy.deepcopy(made["book/01_rates"])
    notebook.cells.append(nbformat.v4.new_code_cell('check_answer("1.1a", 0.78**10)'))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert notebook.cells[-1].outputs[0].text == "1.1a: right.\n"
