"""Show the module's real source in a page, so that the book never holds a stale copy."""

from __future__ import annotations

import ast
import inspect
import re
import textwrap
from dataclasses import dataclass
from typing import Any

from deadorgone.errors import InputError


@dataclass(frozen=True, repr=False)
class Source:
    """Python source that displays as a highlighted block under the name of its module."""

    module: str
    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        longest_ticks = max(map(len, re.findall("`+", self.code)), default=0)
        fence = "`" * max(3, longest_ticks + 1)
        return f"From `{self.module}`:\n\n{fence}python\n{self.code}\n{fence}"


def show_source(function: Any, *, docstring: bool = True) -> Source:
    """Return the source of a function or class, for display as the last line of a cell.

    Parameters
    ----------
    function
        A function, method, property or class. Functions compiled by numba work too.
    docstring
        False leaves the docstring out.
    """
    original = inspect.unwrap(getattr(function, "fget", function))
    try:
        code = textwrap.dedent(inspect.getsource(original)).rstrip()
    except (TypeError, OSError) as error:
        raise InputError(
            f"{function!r} has no Python source to show. Pass the function itself, as in "
            "show_source(name), with no quotes and no call."
        ) from error
    return Source(original.__module__, code if docstring else _without_docstring(code))


def _without_docstring(code: str) -> str:
    definition = ast.parse(code).body[0]
    if not isinstance(definition, ast.FunctionDef | ast.ClassDef):
        return code
    if ast.get_docstring(definition) is None:
        return code
    lines, text = code.splitlines(), definition.body[0]
    return "\n".join(lines[: text.lineno - 1] + lines[text.end_lineno :])
