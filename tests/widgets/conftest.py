from contextlib import ExitStack

import pytest

from tests.browser_fixtures import chromium, move_every_slider  # noqa: F401
from tools import browser


@pytest.fixture
def standalone(chromium, tmp_path):  # noqa: F811
    """A function that opens a widget on a page with no kernel, and returns the page."""
    logs = []
    with ExitStack() as stack:

        def show(widget, viewport=browser.DESKTOP):
            html = widget._repr_mimebundle_()[0]["text/html"]
            head = '<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">'
            (tmp_path / "index.html").write_text(head + html, encoding="utf-8")
            address = stack.enter_context(browser.serve(tmp_path))
            page, errors = stack.enter_context(browser.visit(chromium, address, viewport))
            page.set_default_timeout(20_000)
            logs.append(errors)
            return page

        yield show
    assert not any(logs)


@pytest.fixture
def priors_widget():
    from deadorgone.widgets import PriorsWidget

    return PriorsWidget()
