import pytest

from deadorgone.records import read_records


@pytest.fixture
def read(tmp_path):
    """Read a text as a CSV file."""

    def read(text, **options):
        (tmp_path / "animals.csv").write_text(text, encoding="utf-8")
        return read_records(tmp_path / "animals.csv", **options)

    return read
