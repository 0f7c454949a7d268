"""Put links under each chapter's title, to the files that `tools/downloads.py` writes.

Colab and Binder open notebooks only from GitHub, so their buttons appear when
DEADORGONE_REPOSITORY names one as `owner/name`.
"""

from __future__ import annotations

import os
import re
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ConfigError

BRANCH = "built-notebooks"  # .github/workflows/pages.yml puts them there


def page_links(name: str, repository: str) -> str:
    """Return the links of the page `book/<name>`."""
    notebook = f"{name}.ipynb"
    links = [f'<a href="../notebooks/{notebook}" download>Notebook</a>']
    if repository:
        colab = f"https://colab.research.google.com/github/{repository}/blob/{BRANCH}/{notebook}"
        binder = f"https://mybinder.org/v2/gh/{repository}/{BRANCH}?labpath={notebook}"
        links += [f'<a href="{colab}">Colab</a>', f'<a href="{binder}">Binder</a>']
    if name[0].isdigit():
        links.append(f'<a href="../slides/{name}.html">Slides</a>')
    # tools/pdf.py reveals this one, once there is a PDF.
    links.append('<a hidden href="../deadorgone.pdf">Book as PDF</a>')
    return f'<nav class="page-links" aria-label="Other forms of this page">{"".join(links)}</nav>'


def setup(app: Sphinx) -> dict[str, Any]:
    repository = os.environ.get("DEADORGONE_REPOSITORY", "")
    if repository and not re.fullmatch(r"[\w.-]+/[\w.-]+", repository):
        raise ConfigError(f"DEADORGONE_REPOSITORY is {repository!r}. Write it as owner/name.")

    def add_links(app: Sphinx, page: str, template: str, context: dict, tree: Any) -> None:
        folder, _, name = page.rpartition("/")
        if folder == "book":
            links = page_links(name, repository)
            context["body"] = context["body"].replace("</h1>", f"</h1>{links}", 1)

    app.connect("html-page-context", add_links)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
