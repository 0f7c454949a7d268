"""The ``deadorgone`` command. Slow libraries are imported inside commands, so help is quick."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from deadorgone._version import __version__
from deadorgone.cli.check import check
from deadorgone.cli.compare import compare
from deadorgone.cli.fit import fit
from deadorgone.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(fit)
app.command()(check)
app.command()(compare)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"deadorgone {__version__}")
        raise typer.Exit


@app.callback()
def _deadorgone(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Estimate age-specific mortality when a missing animal may have died or left."""


def main() -> None:
    """Run the command line. Bad input ends in a message and exit status 2."""
    # A terminal's encoding may lack some of the user's letters, or our Greek ones.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Looking for garbage among the libraries' many objects, and again at exit, costs a second.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="deadorgone")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
