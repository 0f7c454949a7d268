"""Print the built site as one PDF: `python -m tools.pdf`."""

from __future__ import annotations

import argparse
import html
import shutil
from pathlib import Path
from string import ascii_lowercase
from urllib.parse import urljoin, urlsplit

from bs4 import Tag

from deadorgone import __version__
from tools import browser
from tools.book import BUILD, SITE, pages
from tools.built_page import fragment, read_article, read_head

PDF = BUILD / "deadorgone.pdf"
# This page has maths, so its <head> loads all that any page needs.
SHELL = "book/reference/notation"
TEXT_WIDTH = 700  # CSS pixels, scaled to fit between the margins of A4
FOOTER = (
    '<div style="width: 100%; font: 8pt sans-serif; text-align: center">'
    '<span class="pageNumber"></span></div>'
)
# Paper cannot scroll, so whatever is too wide is shrunk instead.
SHRINK_TO_FIT = """() => {
    for (const wide of document.querySelectorAll("table, div.math mjx-math")) {
        const room = (wide.closest("mjx-container") ?? wide.parentElement).clientWidth;
        const needed = Math.max(wide.scrollWidth, wide.getBoundingClientRect().width);
        if (needed > room + 1) wide.style.zoom = room / needed;
    }
}"""


def _answer_on_paper(question: Tag) -> None:
    """Print a self-check's options first, and their feedback below, where a hand can cover it."""
    key = fragment('<div class="answer-key"></div>')
    for letter, option in zip(ascii_lowercase, question.select("details.option"), strict=False):
        feedback = option.select_one(".feedback").extract()
        feedback.p.insert(0, f"({letter}) ")
        key.append(feedback)
    question.append(key)


def _chapter(site: Path, page: str) -> Tag:
    """Return a page's text, with its links made to work inside a single document."""
    article = read_article(site / f"{page}.html")
    name = Path(page).name
    for box in article.select("form.answer"):
        box.extract()
    for question in article.select(".self-check"):
        _answer_on_paper(question)
    for aside in article.select("details.sd-dropdown"):
        aside["open"] = ""
    for target in article.select("[id]:not(.dg-widget)"):
        target["id"] = f"{name}--{target['id']}"
    for image in article.select("img"):
        image["src"] = urljoin(f"/{page}.html", image["src"])
    for link in article.select("a[href]"):
        address = urlsplit(link["href"])
        if address.scheme:
            continue
        if link.has_attr("download") or "slides/" in address.path:
            link.unwrap()
        else:
            anchor = f"--{address.fragment}" if address.fragment else ""
            link["href"] = f"#{Path(address.path).stem or name}{anchor}"
    article.name, article.attrs = "div", {"id": name, "class": "chapter"}
    return article


def single_page(site: Path, chosen: list[str]) -> str:
    """Join the pages into one HTML document, behind a title page that lists them."""
    chapters = [_chapter(site, page) for page in chosen]
    contents = "".join(
        f'<li><a href="#{chapter["id"]}">{html.escape(chapter.h1.get_text())}</a></li>'
        for chapter in chapters
    )
    head = read_head(site / f"{SHELL}.html", "Dead or gone?")
    return f"""<!DOCTYPE html>
<html lang="en" data-theme="light">{head}
<body class="printed"><div class="bd-content"><article class="bd-article">
<div class="title-page">
<p class="book-title">Dead or gone?</p>
<p>Estimating mortality when a missing animal may have died or left</p>
<p>The deadorgone developers, version {__version__}</p>
<ul>{contents}</ul>
</div>
{"".join(map(str, chapters))}
</article></div></body></html>"""


def print_book(site: Path, chosen: list[str], target: Path) -> None:
    """Print the chosen pages of a built site, with their solutions open."""
    joined = (site / SHELL).with_name("printed.html")
    joined.write_text(single_page(site, chosen), encoding="utf-8")
    size = {"width": TEXT_WIDTH, "height": 1000}
    try:
        with browser.chromium() as chromium, browser.serve(site) as address:
            url = f"{address}/{joined.relative_to(site).as_posix()}"
            with browser.visit(chromium, url, size) as (page, errors):
                page.evaluate(SHRINK_TO_FIT)
                if problems := errors + browser.blemishes(page):
                    raise SystemExit("\n".join(["The PDF would be faulty:", *problems]))
                page.emulate_media(media="screen")
                page.pdf(
                    path=target,
                    format="A4",
                    scale=0.9,
                    margin={"top": "18mm", "bottom": "20mm", "left": "21mm", "right": "21mm"},
                    print_background=True,
                    display_header_footer=True,
                    header_template="<span></span>",
                    footer_template=FOOTER,
                    outline=True,
                    tagged=True,
                )
    finally:
        joined.unlink()


def offer(pdf: Path, site: Path) -> None:
    """Put the PDF on the site, and reveal each chapter's link to it."""
    shutil.copy(pdf, site / PDF.name)
    link = f'href="../{PDF.name}"'
    for page in site.glob("book/*.html"):
        text = page.read_text(encoding="utf-8")
        page.write_text(text.replace(f"<a hidden {link}", f"<a {link}"), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", help="such as 07_likelihood; by default, all")
    by_name = {Path(page).name: page for page in pages()}
    names = [Path(given).stem for given in parser.parse_args().pages]
    if unknown := [name for name in names if name not in by_name]:
        parser.error(f"there is no page {unknown[0]}. Choose from: {', '.join(by_name)}")
    print_book(SITE, [by_name[name] for name in names or by_name], PDF)
    if not names:
        offer(PDF, SITE)
    print(f"Wrote {PDF}")


if __name__ == "__main__":
    main()
