"""Every page of the built site, in a browser that can reach no other server."""

import re

import pytest
from playwright.sync_api import expect

import deadorgone as dg
from tools import book, browser


@pytest.mark.parametrize("name", book.pages())
def test_page_is_clean_and_its_widgets_answer(chromium, site, name):
    source = (book.ROOT / f"{name}.md").read_text(encoding="utf-8")
    with browser.visit(chromium, f"{site}/{name}.html") as (page, errors):
        browser.open_drop_downs(page)
        errors += browser.blemishes(page)
        for widget in page.locator(".dg-widget").all():
            before = widget.get_by_role("status").inner_text()
            for key in ("End", "ArrowLeft"):
                widget.get_by_role("slider").first.press(key)
            expect(widget.get_by_role("status")).not_to_have_text(before, use_inner_text=True)
        browser.resize(page, browser.PHONE)
        assert errors + browser.blemishes(page) == []
        assert page.url.endswith(f"{name}.html"), "an arrow key turned the page"
        if "$$" in source:
            assert page.locator("div.math mjx-container").count() > 0


@pytest.mark.parametrize("screen", [browser.DESKTOP, browser.PHONE], ids=["desktop", "phone"])
def test_the_first_screen_has_the_question_and_a_widget(chromium, site, screen):
    with browser.visit(chromium, f"{site}/{book.pages()[0]}.html", screen) as (page, _):
        expect(page.locator("article strong", has_text="Is he dead")).to_be_in_viewport(ratio=0.99)
        expect(page.locator(".dg-plot").last).to_be_in_viewport(ratio=0.99)
        expect(page.get_by_role("slider").first).to_be_in_viewport(ratio=0.99)


def test_every_link_within_the_site_leads_to_a_file(built):
    for page in [*built.glob("book/**/*.html"), *built.glob("slides/*.html")]:
        text = page.read_text(encoding="utf-8")
        for link in set(re.findall(r'<(?:a|img) (?!hidden)[^>]*?(?:href|src)="([^"#?]+)', text)):
            assert ":" in link or (page.parent / link).exists(), f"{page.name} links to {link}"


def test_the_data_to_download_are_those_of_the_chapters(built):
    lions = dg.read_records(built / "data" / "simulated_lions.csv")
    analogue = dg.read_records(built / "data" / "simulated_lion_analogue.csv")
    assert (~lions["immigrant"]).sum() == 2000
    assert list(analogue["last_age"]) == list(dg.simulate.lion_analogue().records["last_age"])


def test_the_inspection_finds_what_it_looks_for(chromium, tmp_path):
    (tmp_path / "index.html").write_text(
        r"""<link rel="icon" href="data:,"><article class="bd-article">
        <span class="math">\(x\)</span> <p>See {eq}`nowhere`.</p>
        <div class="cell_output"><pre>fit.py:3: DataWarning: odd</pre><pre> 40%|####</pre></div>
        <div class="dg-widget"></div> <p style="width: 3000px">wide</p> <img src="data:,">
        </article><script>console.error("broken")</script>"""
    )
    with browser.serve(tmp_path) as address, browser.visit(chromium, address) as (page, errors):
        found = {problem.partition(":")[0] for problem in errors + browser.blemishes(page)}
    assert found >= {
        "console error",
        "maths not rendered",
        "raw markup",
        "warning in an output",
        "progress bar",
        "widget did not draw",
        "wider than the page",
        "image without alt text",
    }


def test_a_request_to_a_second_server_is_stopped(chromium, tmp_path):
    (tmp_path / "other.js").write_text("window.reached = true")
    with browser.serve(tmp_path) as home, browser.serve(tmp_path) as other:
        (tmp_path / "index.html").write_text(f'<script src="{other}/other.js"></script>')
        with browser.visit(chromium, home) as (page, errors):
            assert page.evaluate("window.reached") is None
            assert f"request to another server: {other}/other.js" in errors
