"""Turn a built page's HTML into the plain Markdown that JupyterLab shows."""

from __future__ import annotations

import re
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import Tag
from markdownify import MarkdownConverter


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
        if {"admonition", "exercise", "self-check"} & set(el.get("class", [])) == {"admonition"}:
            return self.convert_blockquote(el, text, parent_tags)
        return super().convert_div(el, text, parent_tags)

    def convert_details(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"\n\n<details>\n{text.strip()}\n\n</details>\n\n"

    def convert_summary(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        """Markdown is not read inside a <summary>, though maths is."""
        for maths in el.select(".math"):
            maths.replace_with(f"${maths.get_text()[2:-2]}$")
        for icon in el.select("svg"):
            icon.extract()
        for wrapper in el.select("span, a, p, div"):
            wrapper.unwrap()
        return f"<summary>{' '.join(el.decode_contents().split())}</summary>\n\n"

    def convert_p(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "admonition-title" in el.get("class", []):
            title = " ".join(text.replace("**", "").split())
            text = f"### {title}" if "exercise" in el.parent["class"] else f"**{title}**"
        return super().convert_p(el, text, parent_tags)

    def convert_a(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        address = urlsplit(el.get("href", ""))
        if address.scheme:
            return f"[{text}]({el['href']})"
        target = Path(address.path)
        is_page = target.suffix == ".html" and target.parent.name != "slides"
        return f"[{text}]({target.stem}.ipynb)" if is_page else text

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


def markdown(article: Tag) -> str:
    converter = Prose(heading_style="atx", bullets="-", code_language_callback=_language)
    return converter.convert_soup(article)
