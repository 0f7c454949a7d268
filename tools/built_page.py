"""Read a page of the built site, from which its notebook, its slides and the PDF are all made.

There every cell has run, and every reference, citation and quoted result has been filled in.
"""

from __future__ import annotations

from pathlib import Path

from bs4 import BeautifulSoup, Tag

SITE_ONLY = ["headerlink", "toctree-wrapper", "page-links"]


def _part(built: Path, opening: str, closing: str) -> Tag:
    """Parse one element alone, since the menus around it would double the time."""
    text = built.read_text(encoding="utf-8")
    start = text.index(opening)
    end = text.index(closing, start) + len(closing)
    return BeautifulSoup(text[start:end], "html.parser").contents[0]


def read_article(built: Path) -> Tag:
    """Return a page's text, without the links that serve only the site."""
    article = _part(built, '<article class="bd-article"', "</article>")
    for unwanted in article.find_all(class_=SITE_ONLY):
        unwanted.extract()
    return article


def read_head(built: Path, title: str) -> Tag:
    """Return a page's styles and maths, without the theme's scripts, which expect its menus."""
    head = _part(built, "<head>", "</head>")
    head.title.string = title
    for script in head.select("script"):
        if not any(name in str(script).lower() for name in ("mathjax", "answers.js")):
            script.extract()
    return head


def fragment(html: str) -> Tag:
    """Return one new element."""
    return BeautifulSoup(html, "html.parser").contents[0]
