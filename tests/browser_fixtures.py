"""Fixtures for the tests that need a browser: the widgets, the built site and JupyterLab."""

import os

import pytest

from tools import browser


def unavailable(reason):
    if os.environ.get("DEADORGONE_REQUIRE_SITE") == "1":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


# Playwright holds the thread's event loop, so it must not outlive the module that uses it.
@pytest.fixture(scope="module")
def chromium():
    if browser.find_chromium() is None:
        unavailable(browser.NO_BROWSER)
    with browser.chromium() as started:
        yield started


@pytest.fixture(scope="session")
def move_every_slider():
    """A function that moves each slider of a widget by mouse and by key, and watches the plots."""

    def plots(widget):
        return widget.evaluate("""async (widget) => {
            await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
            return [...widget.querySelectorAll(".dg-plot")].map((plot) => plot.innerHTML).join();
        }""")

    def drag(slider, share):
        slider.scroll_into_view_if_needed()
        box, mouse = slider.bounding_box(), slider.page.mouse
        level = box["y"] + box["height"] / 2
        mouse.move(box["x"] + box["width"] / 2, level)
        mouse.down()
        mouse.move(box["x"] + box["width"] * share, level)
        mouse.up()

    def move(widget):
        sliders = widget.get_by_role("slider").all()
        assert len(sliders) >= 5
        for slider in sliders:
            name, start, before = (
                slider.get_attribute("aria-label"),
                slider.input_value(),
                plots(widget),
            )
            drag(slider, 0.37)
            dragged, after_drag = float(slider.input_value()), plots(widget)
            assert dragged != float(start), name
            assert after_drag != before, name
            slider.press("ArrowRight")
            step = float(slider.get_attribute("step"))
            assert float(slider.input_value()) == pytest.approx(dragged + step), name
            after_key = plots(widget)
            assert after_key != after_drag, name
            assert "NaN" not in after_key + widget.inner_text(), name
            slider.fill(start)

    return move
