import subprocess
import sys

import pytest

from deadorgone import Leaving, plain
from deadorgone.errors import InputError
from deadorgone.teaching import show_source, stored, stored_table, worked_example


def fenced():
    """Two lines
    of docstring."""
    return "```"


def test_a_compiled_function_shows_its_python():
    source = show_source(plain.fast_log_likelihoods)
    assert source.module == "deadorgone.plain"
    assert "def log_likelihoods(p" in source.code


def test_a_property_is_shown_without_its_indent():
    assert show_source(Leaving.mean_age).code.startswith("@property\ndef mean_age")


def test_the_docstring_can_be_left_out():
    assert show_source(fenced, docstring=False).code == 'def fenced():\n    return "```"'


def test_backticks_in_the_source_do_not_end_the_block():
    assert show_source(fenced)._repr_markdown_().endswith('"```"\n````')


@pytest.mark.parametrize("given", ["hazard", 3.0, len])
def test_something_with_no_source(given):
    with pytest.raises(InputError, match="Pass the function itself"):
        show_source(given)


@pytest.mark.parametrize("name", ["rate", "../examples/rates"])
def test_an_unknown_example_lists_the_known(name):
    with pytest.raises(InputError, match=r"Choose from: .*rates"):
        worked_example(name)


def test_every_released_example_loads():
    names = """rates life_tables following_individuals dead_or_gone hazard_and_survival leaving_home
        likelihood priors conditional_posteriors making_it_fast simulation_study
        when_assumptions_bend lion_analogue two_populations your_own_animals"""
    assert all(worked_example(name) for name in names.split())


def test_only_leading_comments_are_skipped(tmp_path, monkeypatch):
    monkeypatch.setattr(stored, "RESULTS", tmp_path)
    (tmp_path / "study.csv").write_text("# made by a, b\n# seed 1\nname,value\n#1,2.5\n")
    assert stored_table("study").to_dict("records") == [{"name": "#1", "value": 2.5}]


def test_start_page_works_outside_a_notebook():
    code = (
        "from deadorgone.teaching import start_page; start_page();"
        "import matplotlib, numpy;"
        "print([numpy.float64(0.5)], matplotlib.rcParams['axes.spines.top'])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[0.5] False\n"
