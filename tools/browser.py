"""Open the built site in the system's Chromium, cut off from the network, and inspect it."""

from __future__ import annotations

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, Route, sync_playwright

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 800}
NO_BROWSER = "Chromium was not found. Install it or Chrome, or set CHROMIUM to the program's path."

_PROGRAMS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
_INSPECT = (Path(__file__).parent / "inspect_page.js").read_text(encoding="utf-8")


def find_chromium() -> str | None:
    """Return the path of a browser that Playwright can drive, if there is one."""
    programs = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _PROGRAMS
    return next(filter(None, map(shutil.which, programs)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start a headless browser."""
    program = find_chromium()
    if program is None:
        raise SystemExit(NO_BROWSER)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        try:
            yield browser
        finally:
            browser.close()


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    """Serve a folder on loopback, and give its address."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=str(folder)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def visit(browser: Browser, url: str, viewport: dict = DESKTOP) -> Iterator[tuple[Page, list[str]]]:
    """Load a page and wait for its maths. Give it with a growing list of its errors.

    A request to any other server is stopped before it is sent, and counts as an error.
    """
    errors: list[str] = []
    home = urlsplit(url).netloc

    def block(route: Route) -> None:
        errors.append(f"request to another server: {route.request.url}")
        route.abort()

    page = browser.new_page(viewport=viewport)
    page.set_default_timeout(120_000)
    page.route(lambda address: urlsplit(address).netloc not in (home, ""), block)
    page.on("pageerror", lambda error: errors.append(f"script error: {error.message}"))
    page.on(
        "console",
        lambda message: (
            message.type == "error"
            and errors.append(f"console error: {message.text} {message.location['url']}")
        ),
    )
    try:
        page.goto(url)
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        page.evaluate("async () => { await document.fonts.ready }")
        yield page, errors
    finally:
        page.close()


def resize(page: Page, viewport: dict) -> None:
    """Change the window's size, with no wait for the side bars to slide away."""
    page.add_style_tag(content="[class*=bd-sidebar] { transition: none !important }")
    page.set_viewport_size(viewport)
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")


def open_drop_downs(page: Page) -> None:
    """Open every solution and hidden cell."""
    page.evaluate("""() => {
        document.querySelectorAll("article details").forEach((box) => { box.open = true });
        document.querySelectorAll(".toggle-hidden").forEach((box) =>
            box.classList.remove("toggle-hidden"));
    }""")


def blemishes(page: Page) -> list[str]:
    """Return what a reader should never meet: raw maths, warnings, overflow and the like."""
    return page.evaluate(_INSPECT)
