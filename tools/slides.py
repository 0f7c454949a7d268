"""Make a chapter's slides from its built page, so that nothing is run a second time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from copy import copy
from html import escape
from pathlib import Path
from urllib.parse import urljoin

from bs4 import NavigableString, Tag

from tools.built_page import read_article, read_head

BOXES = ".objectives, .self-check, .key-points, div.exercise"
SHOWN = f"{BOXES}, div.math:has(.eqno), figure, table:has(> caption), .dg-widget"
ASIDES = ".solution, .dropdown, details.sd-dropdown"
LAST_SENTENCE = re.compile(r".*[.?!]\s+(?=[A-Z]|$)", flags=re.DOTALL)
LEAD_IN_WORDS = 70
SHORT_CELL_LINES = 8


def _lead_in(equation: Tag) -> str:
    """Return the paragraph that introduces an equation, or the end of it if it is long."""
    paragraph = equation.find_previous_sibling()
    if paragraph is None or paragraph.name != "p":
        return ""
    if len(paragraph.get_text().split()) <= LEAD_IN_WORDS:
        return str(paragraph)
    tail = ""
    for part in reversed(paragraph.contents):
        if not isinstance(part, NavigableString):
            tail = f"{part}{tail}"
        elif (earlier := LAST_SENTENCE.match(part)) and (part[earlier.end() :] or tail):
            return f"<p>{escape(part[earlier.end() :])}{tail}</p>"
        else:
            tail = escape(part) + tail
    return f"<p>{tail}</p>"


def _code_under(equation: Tag) -> str:
    """Return the cell that stands just under an equation, if it is short and draws nothing."""
    cell = equation.find_next_sibling()
    if cell is None or "cell" not in cell.get("class", []):
        return ""
    lines = sum(len(block.get_text().strip().splitlines()) for block in cell.select("pre"))
    plain = not cell.select("img, table, details, .dg-widget")
    return str(cell) if plain and lines <= SHORT_CELL_LINES else ""


def _slides(article: Tag) -> Iterator[tuple[str, str]]:
    """Give each slide's heading and body. A chapter's first paragraph asks its question."""
    for aside in article.select(ASIDES):
        aside.extract()
    yield "", f"{article.h1}{article.h1.find_next_sibling('p') or ''}"
    boxes = {id(box) for box in article.select(BOXES)}
    for part in article.select(SHOWN):
        if any(id(parent) in boxes for parent in part.parents):
            continue
        heading = copy(part.find_parent("section").find(re.compile(r"^h\d$")))
        heading.name = "h2"
        classes = part.get("class", [])
        if "math" in classes:
            body = f"{_lead_in(part)}{part}{_code_under(part)}"
        else:
            # A widget's styles and script follow it.
            body = str(part.parent if "dg-widget" in classes else part)
        yield "" if "key-points" in classes else str(heading), body


def slide_show(built: Path) -> str:
    """Return the slides as a page for the site's `slides` folder, which lies beside `book`."""
    article = read_article(built)
    for link in article.select("a[href]"):
        address = urljoin(f"/book/{built.name}", link["href"])
        link["href"] = f"..{address}" if address.startswith("/") else address
    head = read_head(built, f"{article.h1.get_text()}: slides")
    slides = "\n".join(
        f'<section class="slide"><div>{heading}{body}</div></section>'
        for heading, body in _slides(article)
    )
    return f"""<!DOCTYPE html>
<html lang="en" data-theme="light" class="slides">{head}
<body><link rel="stylesheet" href="../_static/slides.css">
<main class="bd-content"><article class="bd-article">{slides}</article></main>
<nav><a href="../book/{built.name}">Back to the chapter</a> · Turn with ← and →</nav>
<script src="../_static/slides.js"></script></body></html>"""
