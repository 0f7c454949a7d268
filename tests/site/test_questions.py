"""Self-checks and answer boxes, from their markup to the site, the notebook, slides and PDF."""

import shutil

import pytest
import yaml
from playwright.sync_api import expect

from tools import book, browser, downloads, notebooks, pdf
from tools.built_page import fragment

PAGE = "book/01_sums"
GOOD = r"""---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {display_name: Python 3, language: python, name: python3}
---
# Sums

How many are left?

## Halving

PADDING That is enough. Half of $n$ is

$$
n / 2
$$ (eq-half)

```{code-cell} ipython3
half = 8 / 2
```

```{self-check}
What is half of eight?

- [ ] $8 \times 2$

  That doubles it.
- [x] `four`

  By {eq}`eq-half`.
```

```{exercise} A quarter
:label: ex-quarter

What share is left after halving twice?
```

```{solution-start} ex-quarter
:class: dropdown
```

```{code-cell} ipython3
secret = 1 / half
```

```{answer} The share <left>
:value: secret
:within: 0.01

Halve it "twice".
```

```{solution-end}
```
""".replace("PADDING", "Some words. " * 40)
BAD = {
    "Start the right option with [x]": "{self-check}\nWhy?\n\n- [ ] a\n\n  No.\n- [ ] b\n\n  No.",
    "Follow each option": "{self-check}\nWhy?\n\n- [x] a\n- [ ] b",
    "then one list": "{self-check}\nWhy?",
    "An answer needs": "{answer} Title\n:value: 1\n\nHint.",
    "nothing is not a number here": "{answer} Title\n:value: nothing\n:within: 1\n\nHint.",
    "belongs in a solution": "{answer} Title\n:value: 1\n:within: 1\n\nHint.",
}


@pytest.fixture(scope="module")
def small_book(tmp_path_factory):
    """The folder and the log of a book with one good page and one bad, and a public address."""
    folder = tmp_path_factory.mktemp("book")
    shutil.copytree(book.ROOT / "book", folder / "book", ignore=shutil.ignore_patterns("*.md"))
    shutil.copy(book.ROOT / "_config.yml", folder)
    part = {"caption": "One", "numbered": 2, "chapters": [{"file": PAGE}]}
    toc = {"format": "jb-book", "root": "book/bad", "parts": [part]}
    (folder / "_toc.yml").write_text(yaml.safe_dump(toc))
    (folder / f"{PAGE}.md").write_text(GOOD)
    faults = "".join(f"\n```{markup}\n```\n" for markup in BAD.values())
    (folder / "book/bad.md").write_text(GOOD[: GOOD.index("How many")] + faults)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DEADORGONE_REPOSITORY", "owner/name")
        log = book.jupyter_book(folder, capture=True).stderr
        downloads.write_pages([PAGE], folder, folder / "_build/html")
    return folder, log


@pytest.fixture(scope="module")
def small_site(small_book):
    with browser.serve(small_book[0] / "_build/html") as address:
        yield address


def test_bad_markup_is_explained(small_book):
    assert [message for message in BAD if message not in small_book[1]] == []
    assert "01_sums" not in small_book[1]


def test_a_reader_is_answered_at_once(chromium, small_site):
    with browser.visit(chromium, f"{small_site}/{PAGE}.html") as (page, errors):
        wrong, right = page.locator(".option").all()
        expect(wrong.get_by_text("That doubles it.")).to_be_hidden()
        wrong.locator("summary").press("Enter")
        expect(wrong.get_by_text("Not quite. That doubles it.")).to_be_visible()
        right.locator("summary").click()
        expect(right.get_by_text("Right. By (1.1).")).to_be_visible()

        box = page.locator(".exercise").get_by_label("The share <left>")
        replies = dict.fromkeys(["0.25", "0,26", "25 %"], "Right.")
        replies |= dict.fromkeys(["0.27", "25", "-0.25"], 'Not yet. Halve it "twice".')
        replies |= dict.fromkeys(["", "a quarter"], "Type one number, with no unit.")
        for typed, reply in replies.items():
            box.fill(typed)
            box.press("ArrowLeft")
            box.press("Enter")
            expect(page.locator(".answer output")).to_have_text(reply)
        assert page.url.endswith("01_sums.html") and errors == []


def test_an_address_brings_colab_and_binder(small_book):
    site = small_book[0] / "_build/html"
    page = (site / f"{PAGE}.html").read_text(encoding="utf-8")
    assert "google.com/github/owner/name/blob/built-notebooks/01_sums.ipynb" in page
    assert "mybinder.org/v2/gh/owner/name/built-notebooks?labpath=01_sums.ipynb" in page
    assert "refs/heads/built-notebooks" in (book.ROOT / ".github/workflows/pages.yml").read_text()
    for name in ("requirements.txt", "01_sums.ipynb"):
        assert "git+https://github.com/owner/name" in (site / "notebooks" / name).read_text()


def test_the_notebook_marks_an_answer_and_does_not_show_it(small_book, capsys):
    folder = small_book[0]
    cells = notebooks.student_notebook(folder / f"{PAGE}.md", folder / f"_build/html/{PAGE}.html")
    text = "\n".join(cell.source for cell in cells.cells)
    assert r"<summary>$8 \times 2$</summary>" in text and "**Not quite.** That doubles" in text
    assert "secret" not in text and "0.25" not in text
    code = [cell.source for cell in cells.cells if cell.cell_type == "code"]
    exec("\n".join([*code, 'check_answer("1.1a", 0.255)', 'check_answer("1.1a", 0.5)']), {})
    assert capsys.readouterr().out.splitlines() == [
        "1.1a: put your answer in place of the dots.",
        "1.1a: right.",
        '1.1a: not yet. Halve it "twice".',
    ]


def test_the_slides(chromium, small_site):
    with browser.visit(chromium, f"{small_site}/slides/01_sums.html") as (page, errors):
        title, equation, question, exercise = page.locator(".slide").all()
        expect(title).to_contain_text("How many are left?")
        assert equation.locator("p").inner_text().startswith("Half of")
        expect(equation).to_contain_text("half = 8 / 2")
        for slide in (equation, question, exercise):
            page.keyboard.press("ArrowRight")
            expect(slide.locator("> div")).to_be_in_viewport(ratio=0.99)
        exercise.get_by_role("textbox").fill("0.25")
        exercise.get_by_role("button").click()
        expect(exercise.locator("output")).to_have_text("Right.")
        assert "secret" not in page.content() and errors + browser.blemishes(page) == []


def test_on_paper_the_feedback_follows_all_the_options(small_book, monkeypatch):
    monkeypatch.setattr(pdf, "SHELL", PAGE)
    printed = pdf.single_page(small_book[0] / "_build/html", [PAGE])
    question = fragment(printed[printed.index('<div class="self-check') :])
    assert question.get_text().index("four") < question.get_text().index("(a) Not quite.")
    assert "<form" not in printed


def test_the_link_to_the_pdf_waits_for_the_pdf(small_book, tmp_path):
    shutil.copytree(small_book[0] / "_build/html/book", tmp_path / "book")
    link, page = '<a href="../deadorgone.pdf">', tmp_path / f"{PAGE}.html"
    assert link not in page.read_text(encoding="utf-8")
    (printed := tmp_path / "printed").write_text("pages")
    pdf.offer(printed, tmp_path)
    assert link in page.read_text(encoding="utf-8")
    assert (tmp_path / "deadorgone.pdf").read_text() == "pages"
