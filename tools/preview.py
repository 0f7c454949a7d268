"""Build a few pages in a folder of their own, check them, and take screenshots.

    python -m tools.preview book/01_rates.md --out /tmp/rates

The other pages are reduced to their titles, so numbering is as in the book and nothing else runs.
"""

from __future__ import annotations

import argparse
import re
import shutil
import sys
from pathlib import Path

import yaml

from tools import browser
from tools.book import ROOT, jupyter_book, pages

TILE_HEIGHT = 1800
PHONE_COLUMNS = 4
# Sticky and floating parts of the theme would hide text.
STILL = """#pst-back-to-top, .skip-link { display: none !important }
.bd-header-article { position: static !important }
html { scroll-behavior: auto !important }"""
UNRESOLVED = re.compile(
    r"(?:undefined label|equation not found|reference target not found|unknown document): "
    r"'?([^\s']+)"
)


def page_label(page: str) -> str:
    """Return a page's label: `ch-life-tables` for `book/02_life_tables`."""
    prefix = "ref" if "/reference/" in page else "ch"
    return f"{prefix}-{re.sub(r'^[0-9]+_', '', Path(page).name).replace('_', '-')}"


def written() -> list[str]:
    """Return every page in `book/`, with the drafts that `_toc.yml` does not list."""
    paths = sorted(ROOT.glob("book/**/*.md"))
    return [path.relative_to(ROOT).with_suffix("").as_posix() for path in paths]


def stage(chosen: list[str], folder: Path) -> str:
    """Copy the book into `folder`, cut down to the chosen pages. Return the text left out."""
    shutil.copytree(ROOT / "book", folder / "book")
    shutil.copy(ROOT / "_config.yml", folder)
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    if drafts := [{"file": page} for page in written() if page not in pages()]:
        toc["parts"].append({"caption": "Drafts", "numbered": 2, "chapters": drafts})
    (folder / "_toc.yml").write_text(yaml.safe_dump(toc), encoding="utf-8")
    left_out = []
    for page in {*pages(), *written()} - {*chosen, "book/reference/bibliography"}:
        path = folder / f"{page}.md"
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        title = re.search(r"^# .+", text, flags=re.MULTILINE)
        heading = title[0] if title else f"# {path.stem}"
        path.write_text(f"({page_label(page)})=\n{heading}\n", encoding="utf-8")
        left_out.append(text)
    return "\n".join(left_out)


def real_warnings(log: str, left_out: str) -> list[str]:
    """Return Sphinx's warnings, less those about labels that a page left out defines."""
    log = re.sub(r"\x1b\[[0-9;]*m", "", log)
    warnings = re.split(r"\n(?=[^\n]*(?:WARNING|ERROR|CRITICAL): )", log.strip())

    def defined_elsewhere(warning: str) -> bool:
        label = UNRESOLVED.search(warning)
        if label is None:
            return False
        name = re.escape(label[1])
        return bool(re.search(rf"\({name}\)=|\$\$ *\({name}\)|(label|name): {name}\s", left_out))

    return [warning for warning in warnings if warning and not defined_elsewhere(warning)]


def save_tiles(page: browser.Page, stem: Path, columns: int) -> None:
    """Save the whole page as images of a readable size, with `columns` strips side by side."""
    from io import BytesIO

    from PIL import Image

    # Scrolling a tall window is much cheaper than photographing parts of a full page.
    page.add_style_tag(content=STILL)
    width = page.evaluate("innerWidth")
    page.set_viewport_size({"width": width, "height": TILE_HEIGHT})
    height = page.evaluate("document.documentElement.scrollHeight")
    tops = range(0, height, TILE_HEIGHT)
    for number, first in enumerate(range(0, len(tops), columns), start=1):
        strips = tops[first : first + columns]
        size = ((width + 10) * len(strips) - 10, min(TILE_HEIGHT, height - strips[0]))
        tile = Image.new("RGB", size, "grey")
        for column, top in enumerate(strips):
            reached = page.evaluate(f"() => {{ scrollTo(0, {top}); return Math.round(scrollY) }}")
            strip = Image.open(BytesIO(page.screenshot()))
            tile.paste(strip, ((width + 10) * column, reached - top))
        tile.save(f"{stem}-{number}.png", compress_level=1)


def inspect(chosen: list[str], site: Path, shots: Path, dark: bool) -> list[str]:
    """Screenshot each page at desktop and phone width, and return its blemishes."""
    found = []
    shots.mkdir()
    with browser.chromium() as chromium, browser.serve(site) as address:
        for name in chosen:
            with browser.visit(chromium, f"{address}/{name}.html") as (page, errors):
                browser.open_drop_downs(page)
                if dark:
                    page.evaluate("document.documentElement.dataset.theme = 'dark'")
                for screen, size, columns in (
                    ("desktop", browser.DESKTOP, 1),
                    ("phone", browser.PHONE, PHONE_COLUMNS),
                ):
                    browser.resize(page, size)
                    errors += browser.blemishes(page)
                    save_tiles(page, shots / f"{Path(name).name}-{screen}", columns)
                # The pages left out have no sections to number.
                errors = [e for e in errors if not e.startswith("reference without a number")]
                found += [f"{name}: {error}" for error in dict.fromkeys(errors)]
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pages", nargs="+", help="such as book/01_rates.md")
    parser.add_argument("--out", type=Path, default=ROOT / "_build" / "preview")
    parser.add_argument("--no-screenshots", action="store_true", help="build only; quicker")
    parser.add_argument("--dark", action="store_true", help="take screenshots in dark mode")
    arguments = parser.parse_args()

    by_name = {Path(page).name: page for page in written()}
    for given in arguments.pages:
        if Path(given).stem not in by_name:
            parser.error(f"{given} is not a page in book/")
    chosen = [by_name[Path(given).stem] for given in arguments.pages]
    source, shots = (arguments.out.resolve() / name for name in ("preview-book", "preview-shots"))
    for folder in (source, shots):
        shutil.rmtree(folder, ignore_errors=True)

    left_out = stage(chosen, source)
    build = jupyter_book(source, capture=True)
    # Jupyter Book follows Sphinx's warnings with a traceback of its own, which says nothing new.
    log = re.split(r"Traceback \(most recent call last\):\n  File \"<string>\"", build.stderr)[0]
    problems = real_warnings(log.replace(f"{source}/", ""), left_out)
    for page, seconds in re.findall(r"(\w+\.md): Executed notebook in (\S+)", build.stdout):
        print(f"{page} ran in {seconds} s")
    site = source / "_build" / "html"
    if not (site / "index.html").exists():
        problems.append("The build stopped before it wrote the site.")
    elif not arguments.no_screenshots:
        problems += inspect(chosen, site, shots, arguments.dark)
        print("Screenshots:", *sorted(shots.iterdir()), sep="\n  ")
    print(*problems, f"{len(problems)} problems. The site is in {site}", sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
