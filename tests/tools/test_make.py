import re
import sys
import tomllib

import pytest
import yaml

from tools import make, versions

PROJECT = tomllib.loads((make.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


@pytest.fixture
def installs(tmp_path, monkeypatch):
    """The (environment, extra) of each installation asked for, none of which is carried out."""
    asked = []

    def virtual_python(home):
        home.mkdir(exist_ok=True)
        return home / "python"

    monkeypatch.delenv("CONDA_DEFAULT_ENV", raising=False)
    monkeypatch.setattr(make, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(make, "ENVIRONMENTS", tmp_path)
    monkeypatch.setattr(make, "virtual_python", virtual_python)
    monkeypatch.setattr(make, "install", lambda at, extra: asked.append((at.parent.name, extra)))
    return asked


def test_the_conda_environment_is_in_step_with_pyproject():
    environment = yaml.safe_load((make.ROOT / "environment.yml").read_text(encoding="utf-8"))
    python, *packages, pip, from_pip = environment["dependencies"]
    assert python.startswith(f"python{PROJECT['requires-python']},")
    assert packages and set(packages) <= set(PROJECT["dependencies"])
    assert (pip, from_pip) == ("pip", {"pip": ["--editable .[dev]"]})


def test_the_makefile_offers_every_task_and_each_has_its_extra():
    listed = re.search(r"TASKS := (.+)", (make.ROOT / "Makefile").read_text())[1]
    assert listed.split() == list(make.TASKS)
    assert {extra for _, extra, _ in make.TASKS.values()} <= {None, *EXTRAS}
    for outer, inner in zip(make.NESTED, make.NESTED[1:], strict=False):
        assert re.fullmatch(rf"deadorgone\[{inner}(,.+)?\]", EXTRAS[outer][0])


def test_an_unknown_task_lists_the_known(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["make.py", "boook"])
    with pytest.raises(SystemExit, match="2"):
        make.main()
    assert "notebooks" in capsys.readouterr().err


def test_nothing_is_installed_twice(installs):
    for extra in ("book", "dev", "test", "book", "dev"):
        make.prepared_python(extra)
    assert installs == [(".venv", "book"), (".venv", "dev")]


def test_the_benchmarks_leave_the_usual_environment_alone(installs, monkeypatch):
    monkeypatch.setenv("CONDA_DEFAULT_ENV", "deadorgone")
    make.prepared_python("bench")
    assert installs == [("bench", "bench")]


def test_every_library_has_a_minimum_to_prove_and_the_quick_tests_exist():
    assert len(versions.minimums()) == len(PROJECT["dependencies"]) + len(EXTRAS["widgets"])
    assert [path for path in versions.QUICK_TESTS if not (make.ROOT / path).exists()] == []
