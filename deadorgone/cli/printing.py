"""What the commands say in the terminal."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import typer

from deadorgone.errors import ConvergenceWarning, DataWarning


def say(text: str, *, err: bool = False) -> None:
    """Print, with any control character in the user's text made visible and harmless."""
    shown = (c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
    typer.echo("".join(shown), err=err)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print warnings without Python's file and line. Ours are left to `show_warnings`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.showwarning = lambda message, *_, **__: show_warnings([str(message)])
        yield


def show_notes(notes: Iterable[str]) -> None:
    """Print what was assumed, changed or left out."""
    for note in notes:
        say(note)


def show_warnings(messages: Iterable[str]) -> None:
    """Print each warning as a paragraph on the error stream."""
    for message in messages:
        say(f"Warning: {message}\n", err=True)


def show_table(rows: list[dict[str, str]]) -> None:
    """Print rows under their headings, without any column that is all blank."""
    columns = [[title, *(row[title] for row in rows)] for title in rows[0]]
    padded = [[c.ljust(max(map(len, own))) for c in own] for own in columns if any(own[1:])]
    for line in zip(*padded, strict=True):
        say("  " + "   ".join(line).rstrip())
