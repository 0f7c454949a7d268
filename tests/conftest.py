import os
from pathlib import Path

import hypothesis
import matplotlib
import pytest

matplotlib.use("Agg")
# A busy machine must not fail a test.
hypothesis.settings.register_profile(
    "untimed", deadline=None, suppress_health_check=[hypothesis.HealthCheck.too_slow]
)
hypothesis.settings.load_profile("untimed")

OUTSIDE_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that must wait for the book, so that the others can run beside it."""
    for item in items:
        if {"chromium", "built"} & set(item.fixturenames):
            item.add_marker("browser")


def pytest_configure(config):
    # The workers inherit this. Idle BLAS threads spin, and would take another worker's core.
    if config.getoption("numprocesses", None):
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def outside_file(name):
    path = OUTSIDE_DATA / name
    if not path.exists():
        pytest.skip(f"{name} is not ours to ship; put a copy in ../shared/data to run this test")
    return path


@pytest.fixture(scope="session")
def dryad_file():
    return outside_file("datSH.txt")


@pytest.fixture(scope="session")
def basta_file():
    return outside_file("bastaCensDat.csv")
