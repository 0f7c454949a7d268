"""Chapters 5 to 10 write out every line of `plain`. Only layout and docstrings may differ."""

import ast
import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCE = (ROOT / "deadorgone" / "plain.py").read_text(encoding="utf-8")
CELL = re.compile(r"^```\{code-cell\}[^\n]*\n(.*?)^```$", re.M | re.S)
OPTIONS = re.compile(r"\A(---\n.*?\n---\n|(:[^\n]*\n)*)", re.S)
FOLDED = re.compile(r"^```\{solution-start\}.*?^```\{solution-end\}", re.M | re.S)
IMPORTS = (ast.Import, ast.ImportFrom)


def statements(code):
    """Return the top-level statements, without docstrings or notebook magics."""
    tree = ast.parse(re.sub(r"^%.*", "", code, flags=re.M))
    for node in [tree, *tree.body]:
        if isinstance(node, ast.Module | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return tree.body


def cells(page, *, visible_only):
    found = []
    for cell in CELL.findall(FOLDED.sub("", page) if visible_only else page):
        options = OPTIONS.match(cell)[0]
        if not (visible_only and re.search(r"(hide|remove)-(input|cell)", options)):
            found += statements(cell[len(options) :])
    return found


def chapter(number):
    (path,) = (ROOT / "book").glob(f"{number:02}_*.md")
    return path.read_text(encoding="utf-8")


def unwritten(code, page):
    """Return the statements of `code` that no visible cell of `page` holds."""
    written = {ast.dump(node) for node in cells(page, visible_only=True)}
    return [ast.unparse(node) for node in statements(code) if ast.dump(node) not in written]


def imported(nodes):
    return {
        (getattr(node, "module", None), alias.name, alias.asname)
        for node in nodes
        if isinstance(node, IMPORTS)
        for alias in node.names
    }


HEAD, *REST = re.split(r"^# Chapter (\d+):.*$", SOURCE, flags=re.M)
PARTS = dict(zip(map(int, REST[::2]), REST[1::2], strict=True))


@pytest.mark.parametrize("number", range(5, 11))
def test_each_chapter_writes_its_part(number):
    assert statements(PARTS[number])
    assert unwritten(PARTS[number], chapter(number)) == []


def test_nothing_but_imports_stands_outside_the_chapters():
    assert list(PARTS) == list(range(5, 11))
    assert all(isinstance(node, IMPORTS) for node in statements(HEAD))
    shown = [node for number in PARTS for node in cells(chapter(number), visible_only=True)]
    assert imported(statements(HEAD)) <= imported(shown)


def test_no_cell_defines_a_function_differently():
    ours = {n.name: ast.unparse(n) for n in statements(SOURCE) if isinstance(n, ast.FunctionDef)}
    for number in PARTS:
        for node in cells(chapter(number), visible_only=False):
            if isinstance(node, ast.FunctionDef) and node.name in ours:
                assert ast.unparse(node) == ours[node.name], f"Chapter {number}"


def test_it_imports_nothing_of_ours():
    names = imported(ast.walk(ast.parse(SOURCE)))
    packages = {(module or name).split(".")[0] for module, name, _ in names}
    assert packages - sys.stdlib_module_names == {"numba", "numpy", "scipy"}


def test_a_changed_or_folded_line_is_noticed():
    cell = "```{code-cell} ipython3\nx = 1\n```\n"
    assert unwritten("x = (1)  # one", cell) == []
    assert unwritten("x = 2", cell) == ["x = 2"]
    assert unwritten("x = 1", cell.replace("x = 1", ":tags: [hide-input]\nx = 1")) == ["x = 1"]
    solution = f"```{{solution-start}} a\n```\n{cell}```{{solution-end}}\n```"
    assert unwritten("x = 1", solution) == ["x = 1"]
