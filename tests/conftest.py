from pathlib import Path

import matplotlib
import pytest

matplotlib.use("Agg")

OUTSIDE_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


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
