"""The book's own Sphinx extension: what the site needs that `_config.yml` cannot say."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from docutils import nodes
from jupyter_client.manager import KernelManager
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

logger = logging.getLogger(__name__)


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Citations as ecology journals print them: Krebs (2014), not Krebs [2014]."""

    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))
    bracket_parenthetical: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))


def run_removed_cells(app: Sphinx, page: str, source: list[str]) -> None:
    """Run a `remove-cell` cell where it stands.

    MyST-NB would put it off until the next cell shown, so a page's last checks would never run.
    """
    tag = re.compile(r"^(:?tags:.*)remove[-_]cell", flags=re.MULTILINE)
    source[0] = tag.sub(r"\1remove-input, remove-output", source[0])


def drop_unused_scripts(app: Sphinx, page: str, template: str, context: dict, tree: Any) -> None:
    """Remove Thebe, whose script logs an error, and the state that only live widgets need."""

    def wanted(asset: Any) -> bool:
        if "widget-state" in asset.attributes.get("type", ""):
            return False
        return "thebe" not in f"{asset.filename} {asset.attributes.get('body', '')}".lower()

    for kind in ("script_files", "css_files"):
        context[kind][:] = filter(wanted, context[kind])


def require_alt_text(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Warn of an image that a screen reader could not describe."""
    for image in doctree.findall(nodes.image):
        if not image.get("alt"):
            logger.warning("image has no alt text", location=image if image.line else page)


def tie_punctuation(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Keep a comma or bracket on the same line as the maths before it."""
    for maths in list(doctree.findall(nodes.math)):
        parent, place = maths.parent, maths.parent.index(maths)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            tied = nodes.inline("", "", maths, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [tied, nodes.Text(after[marks.end() :])]


def setup(app: Sphinx) -> dict[str, Any]:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", RoundBrackets)
    # Chapters count on through the parts. Jupyter Book does this only for `numbered: true`.
    app.setup_extension("sphinx_multitoc_numbering")
    # Newer kernels warn, once a page, unless their messages are encrypted.
    if hasattr(KernelManager, "transport_encryption"):
        KernelManager.transport_encryption.default_value = "auto"
    app.connect("source-read", run_removed_cells)
    app.connect("html-page-context", drop_unused_scripts, priority=900)
    app.connect("doctree-resolved", require_alt_text)
    app.connect("doctree-resolved", tie_punctuation)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
