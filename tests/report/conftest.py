import base64
import warnings
from html.parser import HTMLParser

import pytest

import deadorgone as dg
from deadorgone.report import write_report


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.parts = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join("".join(self.parts).split("</style>")[-1].split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self.parts.append(" " * (tag in ("td", "th", "p", "br")))

    def handle_endtag(self, tag):
        if tag == "style":
            self.parts.clear()

    def handle_data(self, data):
        self.parts.append(data)

    @property
    def figures(self):
        sources = [attrs["src"] for tag, attrs in self.tags if tag == "img"]
        return [base64.b64decode(source.partition(",")[2]).decode() for source in sources]

    @property
    def banner(self):
        return next(a["class"] for _, a in self.tags if a.get("id") == "verdict").split()[-1]


@pytest.fixture(scope="session")
def quick_fit():
    def fit(records, model, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            options = {"seed": 1, "target_ess": 100, "progress": False} | options
            return dg.fit(records, model, **options)

    return fit


@pytest.fixture(scope="session")
def read_page():
    return Page


@pytest.fixture
def page_of(tmp_path):
    def page(fit, **options):
        options = {"sensitivity": False, "overwrite": True} | options
        return Page(write_report(fit, tmp_path / "report.html", **options))

    return page
