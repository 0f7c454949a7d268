"""The command that regenerates the stored tables. Slow imports wait until a study is chosen."""

from __future__ import annotations

import importlib
import multiprocessing
import sys
import textwrap
import warnings
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import Annotated

import pandas as pd
import typer

from deadorgone import errors
from deadorgone.errors import InputError
from deadorgone.studies.runner import run_study

RESULTS = Path(__file__).parent / "results"

Replicates = Annotated[
    int | None, typer.Option(min=1, help="For each case.", show_default="as stored")
]
Out = Annotated[Path, typer.Option(help="The folder for the tables.", show_default="the package's")]
Seed = Annotated[int, typer.Option(min=0, help="The seed of the whole study.")]


def _about(path: Path) -> str:
    """Return the first line of a study's docstring, without importing it."""
    with path.open(encoding="utf-8") as lines:
        return lines.readline().strip().strip('"')


SIMULATED = {
    path.stem: _about(path)
    for path in sorted(Path(__file__).with_name("simulated").glob("[a-z]*.py"))
}

app = typer.Typer(
    help="Regenerate the tables that the book reads instead of computing.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _add_simulated(name: str, about: str) -> None:
    @app.command(name, help=about)
    def command(
        replicates: Replicates = None,
        target_ess: Annotated[int, typer.Option(min=100, help="For each fit.")] = 400,
        seed: Seed = 1,
        workers: Annotated[int, typer.Option(min=1, help="Processes. Results are the same.")] = 1,
        checkpoint: Annotated[Path | None, typer.Option(help="A file to resume from.")] = None,
        out: Out = RESULTS,
    ) -> None:
        _make_folder(out)
        module = importlib.import_module(f"deadorgone.studies.simulated.{name}")
        replicates = replicates or module.REPLICATES
        with warnings.catch_warnings(), _executor(workers) as executor:
            _quieten()
            results = run_study(
                partial(module.one_replicate, target_ess=target_ess),
                module.CASES,
                replicates=replicates,
                seed=seed,
                executor=executor,
                checkpoint=checkpoint,
                progress=sys.stderr.isatty(),
            )
        _store(
            module.summarise(results),
            out,
            f"{name} --replicates {replicates} --target-ess {target_ess} --seed {seed}",
            f"{about} The records are simulated. Unconverged fits are counted, and kept in "
            f"every figure. The columns are explained in {module.__name__}.",
        )


for _study in SIMULATED.items():
    _add_simulated(*_study)


@app.command()
def lions(
    file: Annotated[Path, typer.Argument(help="datSH.txt, from doi:10.5061/dryad.2382q.")],
    seed: Seed = 1,
    out: Out = RESULTS,
) -> None:
    """The papers' results beside ours, on the real lion records."""
    from deadorgone.lions.reproduction import run

    _make_folder(out)
    about = "From the real lion records of Barthold et al., doi:10.5061/dryad.2382q."
    _store(run(file, seed=seed), out, f"lions datSH.txt --seed {seed}", about)


def _executor(workers: int) -> AbstractContextManager[Executor | None]:
    if workers == 1:
        return nullcontext()
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _quieten)


def _quieten() -> None:
    """The tables count the unconverged fits, so a warning from each would only bury the count."""
    for kind in vars(errors).values():
        if isinstance(kind, type) and issubclass(kind, Warning):
            warnings.simplefilter("ignore", kind)


def _make_folder(out: Path) -> None:
    """Find out before the study, not after it, that its tables could not be written."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=out).close()
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}. Give another --out.") from error


def _store(tables: dict[str, pd.DataFrame], out: Path, arguments: str, about: str) -> None:
    from deadorgone.results.atomic import replacing

    comments = [f"python -m deadorgone.studies {arguments}", *textwrap.wrap(about, 98)]
    header = "".join(f"# {line}\n" for line in comments)
    for name, table in tables.items():
        path = out / f"{name}.csv"
        rows = table.to_csv(index=False, float_format="%.4g", lineterminator="\n")
        with replacing(path) as temporary:
            temporary.write_text(header + rows, encoding="utf-8", newline="")
        failed = "unconverged" in table and table["unconverged"].any()
        typer.echo(f"Wrote {path}" + (", which counts some unconverged fits" if failed else ""))


def main() -> None:
    """Run the command. Bad input ends in a message and exit status 2."""
    try:
        app(prog_name="python -m deadorgone.studies")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
