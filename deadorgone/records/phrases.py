"""Small pieces of English shared by the reader's messages."""

import shlex
from collections.abc import Iterable
from itertools import islice

LONGEST_VALUE = 40


def quote(value: object) -> str:
    """A user's value, shortened and with its control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…")


def count(number: int, noun: str) -> str:
    """'1 row' or '1,200 rows'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def series(items: Iterable[object], total: int | None = None, *, limit: int = 10) -> str:
    """'a, b and c', or 'a, b and 7 more'. Give ``total`` if ``items`` is lazy."""
    if total is None:
        items = list(items)
        total = len(items)
    shown = [str(item) for item in islice(items, limit)]
    if total > len(shown):
        shown.append(f"{total - len(shown):,} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def option(name: str, value: str | float) -> str:
    """An option with its value, as Python and the command line spell it."""
    flag = "--" + name.replace("_", "-")
    if value is True:
        return f"{name}=True ({flag})"
    if not isinstance(value, str):
        return f"{name}={value:g} ({flag} {value:g})"
    return f'{name}="{value}" ({flag} {shlex.quote(value)})'


def named(name: str) -> str:
    """An option's name, as Python and the command line spell it."""
    return f"{name} (--{name.replace('_', '-')})"
