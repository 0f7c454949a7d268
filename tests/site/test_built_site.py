"""Every page of the built site, in a browser that can reach no other server."""

import pytest

from tools import book, browser

WIDGET_PAGES = ["book/05_hazard_and_survival", "book/06_leaving_home", "book/08_priors"]


@pytest.mark.parametrize("name", book.pages())
def test_page_is_clean(chromium, site, name):
    with browser.visit(chromium, f"{site}/{name}.html") as (page, errors):
        browser.open_drop_downs(page)
        errors += browser.blemishes(page)
        page.set_viewport_size(browser.PHONE)
        page.wait_for_timeout(600)  # the side bars slide away
        assert errors + browser.blemishes(page) == []
        if "$$" in (book.ROOT / f"{name}.md").read_text(encoding="utf-8"):
            assert page.locator("div.math mjx-container").count() > 0


@pytest.mark.parametrize("name", WIDGET_PAGES)
def test_widget_works_on_the_site(chromium, site, move_every_slider, name):
    with browser.visit(chromium, f"{site}/{name}.html") as (page, errors):
        move_every_slider(page.locator(".dg-widget").first)
        assert page.url.endswith(f"{name}.html"), "an arrow key turned the page"
        assert errors == []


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
