"""The ``deadorgone`` command. Slow libraries are imported inside commands, so help is quick."""

import sys

import typer

from deadorgone.cli.check import check
from deadorgone.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


app.command()(check)


@app.callback()
def _deadorgone() -> None:
    """Estimate age-specific mortality when a missing animal may have died or left."""


def main() -> None:
    """Run the command line. Bad input ends in a message and exit status 2."""
    try:
        app(prog_name="deadorgone")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
