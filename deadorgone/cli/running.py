"""The steps of ``deadorgone fit``, once its flags are parsed. Importing this module is slow."""

import os
import sys
import warnings
from dataclasses import fields
from typing import Any

import pandas as pd

from deadorgone.cli import modelling, reading
from deadorgone.cli.folder import writing
from deadorgone.cli.printing import say, show_notes
from deadorgone.cli.results import show_checks, show_results
from deadorgone.errors import DataWarning, InputError
from deadorgone.model.options import Model
from deadorgone.plots.curves import curves_of
from deadorgone.records import write_csv
from deadorgone.records.phrases import count, quote, series
from deadorgone.records.read import read_table
from deadorgone.report.page import refit_and_draw, write_report
from deadorgone.report.tables import kept
from deadorgone.results.fitted import Fit
from deadorgone.results.fitting import fit
from deadorgone.sampling.gibbs.schedule import GibbsSchedule
from deadorgone.simulate import lion_analogue

Flags = dict[str, Any]

ANALOGUE = "the bundled lion analogue. Its animals are simulated, not real lions."
ANALOGUE_DISPERSAL_AGE = 1.5
FEWEST_GIBBS_STEPS = 120  # keeps four draws, after burn-in and thinning


def run(flags: Flags) -> None:
    """Read, fit, print and write. The quick refusals come before the slow steps."""
    model, sampling = model_of(flags), sampling_of(flags)
    records = records_of(flags)
    watched = sys.stderr.isatty() and not os.environ.get("TQDM_DISABLE")
    reading_notes = records.attrs.get("notes", [])
    show_notes(reading_notes)
    result = fit(records, model, progress=watched, **sampling)
    if not watched:  # or else the fit has printed its own notes, above its progress bar
        show_notes(note for note in result.notes if note not in reading_notes)
    warnings.simplefilter("default", DataWarning)  # from here on, none is kept in the fit
    options = {name: flags[name] for name in ("sensitivity", "cores")}
    shifts = refit_and_draw(result, flags["unit"], progress=watched, **options)
    show_checks(result)
    show_results(result, shifts, flags["unit"])
    _write(result, shifts, flags)


def model_of(flags: Flags) -> Model:
    """Return the model that the flags describe."""
    options = {field.name: flags[field.name] for field in fields(Model)}
    if flags["file"] is None and options["min_dispersal_age"] is None:
        options["min_dispersal_age"] = ANALOGUE_DISPERSAL_AGE
    return modelling.model_from(published=flags["published"], prior=flags["prior"], **options)


def sampling_of(flags: Flags) -> Flags:
    """Return the flags that bear on sampling, as arguments of `fit`."""
    names = ("seed", "sampler", "chains", "target_ess", "max_steps", "cores")
    options = {name: flags[name] for name in names if flags[name] is not None}
    if flags["sampler"] == "gibbs" and "max_steps" in options:
        raise InputError("--max-steps is for the default sampler. For gibbs, use --gibbs-steps.")
    if (steps := flags["gibbs_steps"]) is not None:
        if flags["sampler"] != "gibbs":
            raise InputError("--gibbs-steps needs --sampler gibbs. Add that, or use --max-steps.")
        if steps < FEWEST_GIBBS_STEPS:
            raise InputError(f"--gibbs-steps is {steps}. Give {FEWEST_GIBBS_STEPS} or more.")
        options["schedule"] = GibbsSchedule(steps=steps, burn_in=steps // 3)
    return options


def records_of(flags: Flags) -> pd.DataFrame:
    """Read the file, and keep the populations that were asked for."""
    return _only(flags["population"], _records(flags))


def _records(flags: Flags) -> pd.DataFrame:
    if flags["file"] is None:
        given = reading.given_flags(flags | {"visit_interval": None})
        if stray := given + ["--unit"] * (flags["unit"] != "years"):
            raise InputError(f"Name the FILE of records to go with {series(stray)}.")
        say(f"No FILE was given, so this fits {ANALOGUE}")
        if flags["visit_interval"] is None:
            return lion_analogue().records
        return read_table(lion_analogue().records, visit_interval=flags["visit_interval"]).records
    table = reading.read_file(flags["file"], flags)
    if flags["unit"] not in ("years", "year") and any("from dates" in line for line in table.how):
        raise InputError(
            f"--unit is {quote(flags['unit'])}, but ages worked out from dates are in years. Leave "
            "--unit out, and give the other ages in years."
        )
    say(f"Read {table.size} from {flags['file'].name}.")
    return table.records


def _only(wanted: list[str] | None, records: pd.DataFrame) -> pd.DataFrame:
    if not wanted:
        return records
    names = list(records["population"].unique())
    if unknown := [name for name in wanted if name not in names]:
        raise InputError(
            f"There is no population {quote(unknown[0])}. The records have "
            f"{series(map(repr, names), limit=30)}."
        )
    chosen = records[records["population"].isin(wanted)].copy()
    if others := [name for name in names if name not in wanted]:
        note = (
            f"Did not fit the {count(len(records) - len(chosen), 'record')} of "
            f"{series(map(quote, others))} (--population)."
        )
        chosen.attrs["notes"] = [*records.attrs.get("notes", []), note]
    return chosen


def _write(result: Fit, shifts: pd.DataFrame, flags: Flags) -> None:
    if flags["file"] is None:
        heading = {"title": "Mortality of simulated lions", "source": f"Fitted to {ANALOGUE}"}
    else:
        heading = {"source": f"Records from {flags['file'].name}"}
        heading |= {"title": "Mortality by age"} if result.model.pool_sexes else {}
    with writing(flags["out"], overwrite=flags["overwrite"]) as paths:
        write_csv(result.checks(refit=True), paths["checks.csv"])
        write_csv(result.headline(), paths["headline.csv"])
        write_csv(shifts, paths["sensitivity.csv"])
        write_csv(kept(result, "contrasts"), paths["contrasts.csv"])
        write_csv(kept(result, "life_table"), paths["life_table.csv"])
        write_csv(result.summary(), paths["summary.csv"])
        write_csv(curves_of(result), paths["curves.csv"])
        write_csv(result.fates(), paths["fates.csv"])
        write_csv(result.left_out(), paths["left_out.csv"])
        result.save(paths["fit.nc"], overwrite=True)
        write_report(
            result,
            paths["report.html"],
            unit=flags["unit"],
            sensitivity=shifts,
            overwrite=True,
            **heading,
        )
