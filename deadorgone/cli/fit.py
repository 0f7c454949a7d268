"""``deadorgone fit``: from a file of records to tables, a saved fit and a report."""

import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from deadorgone.cli import modelling, reading
from deadorgone.cli.folder import FILES, check_folder
from deadorgone.cli.interrupts import stopping_at_ctrl_c
from deadorgone.cli.printing import plain_warnings, say


def _count(text: str) -> Any:
    return typer.Option(metavar="N", help=text, show_default=False)


@contextmanager
def _in_a_hurry() -> Iterator[None]:
    """Save two seconds, by settings that are not ours to change in a user's own program."""
    interval, hide_dask = sys.getswitchinterval(), not {"dask", "xarray"} & set(sys.modules)
    sys.setswitchinterval(interval / 10)  # or the refits' threads idle while figures are drawn
    if hide_dask:  # xarray would import all of it, only to see that our arrays are not its own
        sys.modules["dask"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
        if hide_dask:
            del sys.modules["dask"]


def fit(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="FILE",
            help="The records or capture histories: CSV, text, a workbook, or an R or MARK file. "
            "Without it, the simulated lion analogue is fitted.",
            show_default=False,
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")] = Path(
        "results"
    ),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace earlier results in that folder.")
    ] = False,
    population: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Fit only this population. Repeat it for several."),
    ] = None,
    unit: Annotated[
        str, typer.Option(metavar="WORD", help="The unit of the ages. It changes only the labels.")
    ] = "years",
    min_dispersal_age: modelling.MinDispersalAge = None,
    start_age: modelling.StartAge = None,
    dispersing_sex: modelling.DispersingSex = None,
    hazard: modelling.Hazard = None,
    female_share: modelling.FemaleShare = None,
    published: modelling.Published = False,
    arrivals: modelling.Arrivals = None,
    recovery: modelling.Recovery = None,
    stayers: modelling.Stayers = None,
    state_prior: modelling.StatePrior = None,
    secondary: modelling.Secondary = None,
    expert: modelling.Expert = None,
    deaths_at_start: modelling.DeathsAtStart = None,
    priors: modelling.Priors = None,
    prior: modelling.Prior = None,
    prior_span: modelling.PriorSpan = None,
    age_breaks: modelling.AgeBreaks = None,
    pool_sexes: modelling.PoolSexes = None,
    mortality_covariates: modelling.MortalityCovariates = None,
    leaving_covariates: modelling.LeavingCovariates = None,
    covariate_reference: modelling.CovariateReference = None,
    shared_effects: modelling.SharedEffects = None,
    settling_time: modelling.SettlingTime = None,
    detection_by_survey: modelling.DetectionBySurvey = None,
    marked_at_birth: modelling.MarkedAtBirth = None,
    seed: Annotated[int | None, _count("Makes a fit repeatable. Default: a new one.")] = None,
    sampler: Annotated[
        str, typer.Option(metavar="NAME", help="default, or gibbs for the paper's algorithm.")
    ] = "default",
    chains: Annotated[int | None, _count("The number of chains. Default: 4.")] = None,
    target_ess: Annotated[
        int | None, _count("Sample until this effective sample size. Default: 1000.")
    ] = None,
    max_steps: Annotated[int | None, _count("Give up after this many steps a chain.")] = None,
    gibbs_steps: Annotated[
        int | None, _count("Steps a chain for gibbs, a third of them burn-in. Default: 15000.")
    ] = None,
    cores: Annotated[int | None, _count("The most cores to use. Default: all.")] = None,
    sensitivity: Annotated[
        bool, typer.Option(help="Refit under other assumptions, to see how much they matter.")
    ] = True,
    sheet: reading.Sheet = None,
    column: reading.Column = None,
    code: reading.Code = None,
    date_order: reading.DateOrder = None,
    study_end: reading.StudyEnd = None,
    decimal: reading.Decimal = None,
    encoding: reading.Encoding = None,
    skip_bad_rows: reading.SkipBadRows = False,
    spells: reading.Spells = False,
    visit_interval: reading.VisitInterval = None,
    study_start: reading.StudyStart = None,
    exact_births: reading.ExactBirths = False,
    periods: reading.Periods = None,
    surveys: reading.Surveys = None,
    groups: reading.Groups = None,
    inp_covariates: reading.InpCovariates = None,
) -> None:
    """Fit mortality curves, and write tables and a report.

    The folder gets report.html, the fit as fit.nc, and CSV tables such as checks.csv and
    summary.csv. The exit status is 0 if they were written, even if a check failed, and 2 for bad
    input.
    """
    out, file = out.expanduser(), file and file.expanduser()
    flags = dict(locals())
    check_folder(out, overwrite=overwrite, records=file)
    with stopping_at_ctrl_c(), plain_warnings(), _in_a_hurry():
        from deadorgone.cli.running import run

        run(flags)
    say(f"Open {out / FILES[0]} in a browser. Beside it are")
    say(textwrap.fill(f"{', '.join(FILES[1:])}.", 80))
