"""``deadorgone compare``: which hazard suits the records?"""

import inspect
import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deadorgone.cli.fit import fit
from deadorgone.cli.folder import check_folder, writing
from deadorgone.cli.interrupts import stopping_at_ctrl_c
from deadorgone.cli.printing import plain_warnings, say, show_notes, show_warnings

if TYPE_CHECKING:
    from deadorgone.analysis import HazardComparison

FILES = ("comparison.txt", "comparison.csv", "comparison.svg")
# The flags of `fit` that this command lacks, with the values that stand in for them.
_FIXED = {"hazard": None, "sampler": "default", "gibbs_steps": None, "sensitivity": False}

Hazards = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAMES",
        help="Two or more, as in gompertz,siler,weibull-bathtub: any that fit --hazard takes. "
        "Default: constant, gompertz, makeham, siler, weibull and logistic, and piecewise if there "
        "are --age-breaks.",
        show_default=False,
    ),
]


def compare(hazards: Hazards = None, **flags: Any) -> None:
    """Fit several hazards, and rank them by how well they predict an animal left out.

    The folder gets comparison.txt, comparison.csv, and comparison.svg, which draws each hazard
    over Kaplan-Meier. The exit status is 0 if they were written, and 2 for bad input.
    """
    out, file = flags["out"].expanduser(), flags["file"] and flags["file"].expanduser()
    flags |= _FIXED | {"out": out, "file": file}
    check_folder(out, overwrite=flags["overwrite"], records=file, files=FILES)
    names = (
        [name for text in hazards for name in text.replace(",", " ").split()] if hazards else None
    )
    with stopping_at_ctrl_c(), plain_warnings():
        _run(names, flags)
    say(f"Open {out / FILES[2]} in a browser. Beside it are {FILES[0]} and {FILES[1]}.")


def _take_flags_of_fit() -> None:
    """Give `compare` the flags of `fit`, which Typer reads from a signature."""
    file, *rest = (p for name, p in inspect.signature(fit).parameters.items() if name not in _FIXED)
    flags = [file, inspect.signature(compare).parameters["hazards"], *rest]
    compare.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
    compare.__annotations__ = {flag.name: flag.annotation for flag in flags}


_take_flags_of_fit()


def _run(hazards: list[str] | None, flags: dict[str, Any]) -> None:
    from deadorgone.analysis.hazards import compare_hazards, hazard_models
    from deadorgone.cli.running import ANALOGUE, model_of, records_of, sampling_of
    from deadorgone.records import write_csv

    model, breaks = model_of(flags | {"age_breaks": None}), None
    if flags["age_breaks"] is not None:
        breaks = model_of(flags | {"hazard": "piecewise"}).age_breaks
    hazards, sampling = list(hazard_models(model, hazards, breaks)), sampling_of(flags)
    records = records_of(flags)
    reading_notes = records.attrs.get("notes", [])
    show_notes(reading_notes)
    watched = sys.stderr.isatty() and not os.environ.get("TQDM_DISABLE")
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", UserWarning)
        comparison = compare_hazards(
            records, model, hazards, age_breaks=breaks, progress=watched, **sampling
        )
    best = comparison.fits[next(iter(comparison.best.values()))]
    cautions = list(dict.fromkeys(str(warning.message) for warning in raised))
    if not watched:  # or else the first fit has printed its own notes
        show_notes(note for note in best.notes if note not in reading_notes)
    say(f"\n{comparison}\n")
    show_warnings(cautions)
    source = flags["file"].name if flags["file"] else ANALOGUE.removesuffix(".")
    paragraphs = [f"Hazards fitted to {source}. The seed was {best.seed}.", str(comparison)]
    paragraphs += [*best.notes, *(f"Warning: {text}" for text in cautions)]
    with writing(flags["out"], overwrite=flags["overwrite"], files=FILES) as paths:
        text, table, figure = (paths[name] for name in FILES)
        text.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8", errors="backslashreplace")
        write_csv(comparison.table, table)
        _draw(comparison, figure, flags["unit"], simulated=flags["file"] is None)


def _draw(comparison: "HazardComparison", path: Path, unit: str, *, simulated: bool) -> None:
    import matplotlib.pyplot as plt

    from deadorgone import plots, style

    plt.switch_backend("svg")
    look = style.settings() | {"svg.fonttype": "none", "svg.hashsalt": "deadorgone"}
    with plt.style.context(["default", look]), warnings.catch_warnings():
        # The browser draws the letters, so a gap in Matplotlib's own font does no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = plots.compare_hazards(comparison, unit=unit)[0].figure
        if simulated:
            figure.supxlabel("Simulated lions", fontsize="medium")
        figure.savefig(path, format="svg", metadata={"Date": None, "Creator": None})
        plt.close(figure)
