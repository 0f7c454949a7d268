"""What the commands say in the terminal."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from deadorgone.errors import ConvergenceWarning, DataWarning

if TYPE_CHECKING:
    import pandas as pd

    from deadorgone.results.fitted import Fit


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


def show_results(fit: "Fit", shifts: "pd.DataFrame | None", unit: str) -> None:
    """Print the life expectancies, the open fates and the convergence."""
    from deadorgone.records.phrases import count
    from deadorgone.report import numbers, tables
    from deadorgone.report.methods import start_in_words

    fates = fit.fates()
    say(f"\nFitted {count(len(fates), 'animal')}, with seed {fit.seed}.")
    say(f"\nLife expectancy at {start_in_words(fit.model, unit)}:")
    rows = tables.expectancies(fit.summary(), shifts)
    columns = {
        "population": [row["population"] if fit.populations != ("all",) else "" for row in rows],
        "sex": [row["sex"] for row in rows],
        "mean": [f"{numbers.mean(row)} {unit}" for row in rows],
        "95% interval": [numbers.interval(row) for row in rows],
        "under other assumptions": [row["range"] for row in rows],
    }
    padded = [
        [cell.ljust(max(map(len, [title, *cells]))) for cell in (title, *cells)]
        for title, cells in columns.items()
        if any(cells)
    ]
    for line in zip(*padded, strict=True):
        say("  " + "   ".join(line).rstrip())

    if any(row["range"] for row in rows):
        say("The other assumptions include two extremes: all the missing died, or all left.")

    if (tally := tables.open_fates(fates))["uncertain"]:
        say(
            f"\nOf {count(tally['missing'], 'missing animal')}, {tally['open']:,} may have left; "
            f"the model expects that about {tally['left']:,.0f} did."
        )
    worst = fit.diagnostics()
    say(
        f"\n{'Converged' if fit.converged else 'NOT CONVERGED'}: the smallest effective sample "
        f"size is {worst['ess'].min():,.0f} and the largest R-hat {worst['r_hat'].max():.3f}.\n"
    )
