"""Write the students' notebooks, with no solutions: `python -m tools.notebooks`.

Their prose comes from the built site, where every reference, citation and quoted result has been
filled in, and becomes the plain Markdown that JupyterLab shows. Their code comes from the pages.
"""

from __future__ import annotations

import base64
import mimetypes
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import jupytext
import nbformat
from bs4 import BeautifulSoup, Tag
from markdownify import MarkdownConverter
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.book import BUILD, ROOT, SITE, pages

NOTEBOOKS = BUILD / "notebooks"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
ANSWER = "# Your answer"
CELL_MARK = re.compile(r"^[> ]*CODECELL(\d+)$", flags=re.MULTILINE)


class Prose(MarkdownConverter):
    """Turns a page's HTML into Markdown, with maths between dollar signs."""

    def convert_span(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "math" in el.get("class", []):
            tex = " ".join(el.get_text()[2:-2].split())
            # A bare bar would end a table's cell.
            if "table" in parent_tags:
                tex = tex.replace(r"\|", r"\Vert ").replace("|", r"\vert ")
            return f"${tex.strip()}$"
        return f"**{text.strip()}** " if "caption-number" in el.get("class", []) else text

    def convert_div(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "math" in el.get("class", []):
            return _display_maths(el)
        if {"admonition", "exercise"} & set(el.get("class", [])) == {"admonition"}:
            return self.convert_blockquote(el, text, parent_tags)
        return super().convert_div(el, text, parent_tags)

    def convert_p(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "admonition-title" in el.get("class", []):
            title = " ".join(text.replace("**", "").split())
            text = f"### {title}" if "exercise" in el.parent["class"] else f"**{title}**"
        return super().convert_p(el, text, parent_tags)

    def convert_a(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        address = urlsplit(el.get("href", ""))
        if address.scheme:
            return f"[{text}]({el['href']})"
        return f"[{text}]({Path(address.path).stem}.ipynb)" if address.path else text

    def escape(self, text: str, parent_tags: set[str]) -> str:
        return super().escape(text, parent_tags).replace("$", r"\$").replace("<", "&lt;")


def _display_maths(el: Tag) -> str:
    number = el.find(class_="eqno")
    tag = rf" \tag{{{number.extract().get_text().strip('()')}}}" if number else ""
    tex = " ".join(el.get_text().split()).removeprefix(r"\[").removesuffix(r"\]")
    return f"\n\n$${tex}{tag}$$\n\n"


def _language(pre: Tag) -> str:
    block = pre.find_parent(class_=re.compile("^highlight-"))
    return block["class"][0].removeprefix("highlight-") if block else ""


def _code(source: Path) -> list[list[str]]:
    """Return the code to stand in for each cell that has a place on the site.

    A chapter hides only checks. A reference page also hides set-up, which its cells need.
    """
    places: list[list[str]] = [[]]
    for cell in jupytext.read(source, fmt="md:myst").cells:
        if cell.cell_type != "code":
            continue
        tags = {tag.replace("_", "-") for tag in cell.metadata.get("tags", [])}
        shown = "remove-cell" not in tags and not {"remove-input", "remove-output"} <= tags
        if shown or source.parent.name == "reference":
            places[-1].append(cell.source)
        if shown:
            places.append([])
    return places[:-1]


def student_notebook(source: Path, built: Path) -> nbformat.NotebookNode:
    """Return the notebook for a page, given its MyST source and its built HTML."""
    soup = BeautifulSoup(built.read_text(encoding="utf-8"), "html.parser")
    article = soup.select_one("article.bd-article")
    code = [[ANSWER]]

    def place_cell(number: int) -> Tag:
        return soup.new_tag("p", string=f"CODECELL{number}")

    for cell, texts in zip(article.select("div.cell"), _code(source), strict=True):
        cell.replace_with(place_cell(len(code)), *cell.select("figcaption"))
        code.append(texts)
    for unwanted in article.select(".solution, .headerlink, .toctree-wrapper, .citation > .label"):
        unwanted.extract()
    for exercise in article.select("div.exercise"):
        exercise.insert_after(place_cell(0))
    for image in article.select("img"):
        path = built.parent / image["src"]
        encoded = base64.b64encode(path.read_bytes()).decode()
        image["src"] = f"data:{mimetypes.guess_type(path)[0]};base64,{encoded}"

    converter = Prose(heading_style="atx", bullets="-", code_language_callback=_language)
    cells = []
    for place, part in enumerate(CELL_MARK.split(converter.convert_soup(article))):
        if place % 2:
            cells += map(new_code_cell, code[int(part)])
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


def main() -> None:
    shutil.rmtree(NOTEBOOKS, ignore_errors=True)
    NOTEBOOKS.mkdir(parents=True)
    for page in pages():
        notebook = student_notebook(ROOT / f"{page}.md", SITE / f"{page}.html")
        nbformat.write(notebook, NOTEBOOKS / f"{Path(page).name}.ipynb")
    print(f"Wrote {len(pages())} notebooks to {NOTEBOOKS}")


if __name__ == "__main__":
    main()
