"""A program written against a release keeps working: names and arguments may only be added."""

import importlib
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import deadorgone as dg
from deadorgone.cli import app

HERE = Path(__file__).parent
PACKAGES = "analysis classical plots report simulate studies teaching widgets"


def arguments_of(function):
    """Return the arguments that can be given by position, in order, and then the rest."""
    if inspect.isclass(function) and issubclass(function, Exception | dg.Fit):  # not for calling
        return [], []
    function = function.__init__ if inspect.isclass(function) else function
    arguments = [a for a in inspect.signature(function).parameters.values() if a.name != "self"]
    written = {a.name + ("" if a.default is a.empty else f"={a.default!r}"): a for a in arguments}
    by_position = [text for text, a in written.items() if a.kind == a.POSITIONAL_OR_KEYWORD]
    return by_position, [text for text in written if text not in by_position]


def interface():
    found = {}
    for module in [dg, *(importlib.import_module(f"deadorgone.{p}") for p in PACKAGES.split())]:
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = arguments_of(thing) if callable(thing) else ([], [])
            ours = [c for c in getattr(thing, "__mro__", ()) if "deadorgone" in c.__module__]
            for member in (member for own in ours for member in vars(own)):
                if not member.startswith("_") and inspect.isroutine(getattr(thing, member)):
                    found[f"{path}.{member}"] = arguments_of(getattr(thing, member))
    for name, command in typer.main.get_command(app).commands.items():
        flags = [flag for option in command.params for flag in option.opts + option.secondary_opts]
        found[f"deadorgone {name}"] = [], flags
    return found


def test_nothing_released_is_removed_renamed_or_reordered():
    released, now = json.loads((HERE / "released_interface.json").read_text()), interface()
    assert set(now) == set(released), "Add new names to released_interface.json; remove none."
    for name, (by_position, by_name) in released.items():
        assert now[name][0][: len(by_position)] == by_position, name
        assert set(by_name) <= {*now[name][0], *now[name][1]}, name


@pytest.mark.parametrize("name", [name for name in dg.__all__ if name != "__version__"])
def test_each_top_level_name_is_in_the_reference(name):
    page = (HERE.parent / "book/reference/api.md").read_text(encoding="utf-8")
    assert re.search(rf":: deadorgone\.{name}\b", page)


def test_importing_the_package_loads_no_slow_library():
    code = "import sys, deadorgone; print({'numba', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
