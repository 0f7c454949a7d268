import os
import re
from collections import Counter

import pytest
from bs4 import BeautifulSoup

from tools import book, lab, notebooks, pdf, preview

LABEL = re.compile(
    r"^\((\S+)\)=$|\$\$ *\((eq-\S+)\)$|^ *:?(?:label|name): ((?:ex|fig|tab)-\S+)$", re.M
)
PAGE_SOURCE = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
---
```{code-cell} ipython3
:tags: [remove-cell]
import math
```
```{code-cell} ipython3
shown = 1
```
```{code-cell} ipython3
:tags: [remove-cell]
assert shown
```
```{code-cell} ipython3
the_answer = 2
```
"""
PAGE_HTML = r"""<html><head><title>x</title></head><article class="bd-article">
<h1 id="top">Rates<a class="headerlink" href="#top">#</a></h1>
<p>It costs $5 if <span class="math">\(a_1 &lt; b_1\)</span>:
<a href="../book/two.html#top">next</a></p>
<div class="math"><span class="eqno">(1.1)</span>\[S = e^{-H}\]</div>
<div class="cell">shown = 1</div>
<div class="exercise admonition"><p class="admonition-title">Exercise 1.1</p><p>Why?</p></div>
<div class="solution admonition"><p>Because.</p><div class="cell">the_answer = 2</div></div>
</article></html>"""


def test_the_contents_list_every_page():
    found = {path.relative_to(book.ROOT).as_posix() for path in book.ROOT.glob("book/**/*.md")}
    assert found == {f"{page}.md" for page in book.pages()}


@pytest.mark.parametrize("page", [*filter(book.is_chapter, book.pages())])
def test_a_chapter_has_objectives_self_checks_key_points_and_answers(page):
    text = (book.ROOT / f"{page}.md").read_text(encoding="utf-8")
    assert text.count(":class: objectives") == text.count(":class: key-points") == 1
    assert text.count("{self-check}") >= 2
    assert text.count("{answer}") >= 2


def test_no_label_is_used_twice():
    """Sphinx does not notice when the two pages are read side by side."""
    text = "\n".join(path.read_text(encoding="utf-8") for path in book.ROOT.glob("book/**/*.md"))
    counts = Counter(map("".join, LABEL.findall(text)))
    assert {"ch-rates", "eq-rates-finite", "fig-rates-steps", "ex-rates-half"} <= set(counts)
    assert [label for label, count in counts.items() if count > 1] == []


def test_a_student_notebook(tmp_path):
    (tmp_path / "one.md").write_text(PAGE_SOURCE)
    (tmp_path / "one.html").write_text(PAGE_HTML)
    cells = notebooks.student_notebook(tmp_path / "one.md", tmp_path / "one.html").cells
    assert [" ".join(cell.source.split()) for cell in cells] == [
        r"# Rates It costs \$5 if $a_1 < b_1$: [next](two.ipynb) $$S = e^{-H} \tag{1.1}$$",
        "shown = 1",
        "### Exercise 1.1 Why?",
        "# Your answer",
    ]


def test_a_reference_notebook_keeps_its_hidden_set_up(tmp_path):
    (tmp_path / "reference").mkdir()
    (source := tmp_path / "reference" / "one.md").write_text(PAGE_SOURCE)
    (tmp_path / "one.html").write_text(PAGE_HTML)
    cells = notebooks.student_notebook(source, tmp_path / "one.html").cells
    assert [cell.source for cell in cells[1:3]] == ["import math", "shown = 1"]


def test_the_readers_own_notebooks_are_never_overwritten(tmp_path):
    fresh, own = tmp_path / "fresh", tmp_path / "own"
    for folder, names in {fresh: "ab", own: "a"}.items():
        folder.mkdir()
        for name in names:
            (folder / f"{name}.ipynb").write_text(folder.name)
    lab.copy_new(fresh, own)
    assert [(own / f"{name}.ipynb").read_text() for name in "ab"] == ["own", "fresh"]


def test_links_between_chapters_work_inside_the_pdf(tmp_path):
    (tmp_path / "book" / "reference").mkdir(parents=True)
    for page in ("book/one", "book/two", pdf.SHELL):
        (tmp_path / f"{page}.html").write_text(PAGE_HTML)
    joined = BeautifulSoup(pdf.single_page(tmp_path, ["book/one", "book/two"]), "html.parser")
    targets = [element["id"] for element in joined.select("[id]")]
    assert len(targets) == len(set(targets))
    assert {link["href"] for link in joined.select("a")} == {"#one", "#two", "#two--top"}
    assert {"one", "two", "two--top"} <= set(targets)


def test_a_preview_excuses_only_labels_that_exist_elsewhere():
    log = "a.md:1: WARNING: undefined label: 'sec-real'\na.md:2: WARNING: undefined label: 'sec-re'"
    assert preview.real_warnings(log, "(sec-real)=\n") == [log.splitlines()[1]]


@pytest.mark.parametrize("edited", ["book/one.md", "deadorgone/hazard.py", "_toc.yml"])
def test_an_edit_makes_the_site_stale(tmp_path, monkeypatch, edited):
    for name, path in {"ROOT": tmp_path, "SITE": tmp_path, "STAMP": tmp_path / "stamp"}.items():
        monkeypatch.setattr(book, name, path)
    source = tmp_path / edited
    source.parent.mkdir(exist_ok=True)
    source.touch()
    assert not book.is_fresh()
    book.STAMP.touch()
    assert book.is_fresh()
    os.utime(source, (0, book.STAMP.stat().st_mtime + 1))
    assert not book.is_fresh()
