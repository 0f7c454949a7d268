import pytest

from tests.browser_fixtures import chromium, move_every_slider, unavailable  # noqa: F401
from tools import book, browser


@pytest.fixture(scope="module")
def built():
    """The folder of the built site."""
    if not (book.SITE / "index.html").exists():
        unavailable("The site has not been built. Run: make book")
    return book.SITE


@pytest.fixture(scope="module")
def site(built):
    """The address of the built site."""
    with browser.serve(built) as address:
        yield address
