"""The page that maps the papers to the book must stay true."""

import ast
import pkgutil
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "book" / "reference" / "paper_map.md").read_text(encoding="utf-8")
ROW = re.compile(
    r"^\| \*\*([^*]+)\*\*: [^|]+\| \{numref\}`%s <([\w-]+)>` "
    r"\| `([\w.]+)` `([\w/.]+)` `(\w+)` \|$",
    flags=re.MULTILINE,
)
IN_THE_PAPERS = [
    ("1 2a 2b 2c 3 4 5a 5b 6a 6b 7 8 9 10 11 12 13 14 15 16", "1 2 3 4 5 6 S4"),
    ("1 2a 2b 2c 3 4 5 6a 6b 6c 7", "1 2 3"),
]


def test_every_equation_and_figure_has_a_row():
    sections = PAGE.split("\n## ")[1:]
    for section, (equations, figures) in zip(sections, IN_THE_PAPERS, strict=True):
        wanted = {f"Equation ({number})" for number in equations.split()}
        wanted |= {f"Figure {number}" for number in figures.split()}
        rows = ROW.findall(section)
        assert wanted <= {row[0] for row in rows}
        assert len(rows) == section.count("\n| ") - 1, "a row is malformed"


@pytest.mark.parametrize(("item", "section", "function", "file", "test"), ROW.findall(PAGE))
def test_each_row_names_things_that_exist(item, section, function, file, test):
    chapters = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("book/*.md"))
    assert f"\n({section})=\n## " in chapters, "only second-level headings have numbers"
    assert callable(pkgutil.resolve_name(f"deadorgone.{function}"))
    tests = ast.parse((ROOT / "tests" / file).read_text(encoding="utf-8"))
    assert test in {node.name for node in tests.body if isinstance(node, ast.FunctionDef)}
