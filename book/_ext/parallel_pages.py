"""Run several pages at once. Jupyter Book has no option for Sphinx's parallel reading.

`tools/book.py` asks for it through DEADORGONE_BOOK_JOBS. Without that, pages run in turn.
"""

from __future__ import annotations

import os
from typing import Any

import sphinx.builders
from sphinx.application import Sphinx

# These keep nothing while a page is read, but do not tell Sphinx so.
UNDECLARED = ("sphinx-mathjax-offline", "sphinx_multitoc_numbering", "sphinx_jupyterbook_latex")


def read_in_parallel(app: Sphinx, env: Any, pages: list[str]) -> None:
    app.parallel = int(os.environ.get("DEADORGONE_BOOK_JOBS", "1"))
    for name in set(UNDECLARED) & set(app.extensions):
        app.extensions[name].parallel_read_safe = True
    # Sphinx would deal out ten pages at a time, and one process would get all the slow ones.
    sphinx.builders.make_chunks = lambda names, processes: [[name] for name in names]


def write_in_turn(app: Sphinx, env: Any) -> None:
    app.parallel = 1


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("env-before-read-docs", read_in_parallel)
    app.connect("env-updated", write_in_turn)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
