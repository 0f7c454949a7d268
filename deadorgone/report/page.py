"""`write_report`: gather a fit's tables, figures and words, and fill in the page."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from deadorgone._version import __version__
from deadorgone.errors import InputError
from deadorgone.plots.curves import curves_of
from deadorgone.records.phrases import count
from deadorgone.report import numbers, tables
from deadorgone.report.assumptions import ALTERNATIVES, assumptions
from deadorgone.report.figures import population_figures
from deadorgone.report.methods import methods, model_as_code, start_in_words
from deadorgone.results.atomic import replacing
from deadorgone.results.fitted import Fit

if TYPE_CHECKING:
    from jinja2 import Template

LEFT_OUT_SHOWN = 2000


def write_report(
    fit: Fit,
    path: str | os.PathLike[str],
    *,
    title: str = "Mortality by age and sex",
    source: str | None = None,
    unit: str = "years",
    sensitivity: bool | pd.DataFrame = True,
    overwrite: bool = False,
) -> Path:
    """Write a fit as one HTML file, which needs no network and no other file.

    It gives what was fitted and left out, the curves and life expectancies, convergence, the
    assumptions and how much they matter, and a paragraph of methods to adapt.

    Parameters
    ----------
    fit
        From `deadorgone.fit` or `deadorgone.load`.
    path
        The file to write. It appears whole or not at all.
    title, source
        The heading, and a line under it that says where the records came from.
    unit
        The unit of the ages, in the plural. It changes only the words.
    sensitivity
        Whether to refit under other assumptions, which takes most of the time; or the table
        from `deadorgone.analysis.sensitivity`, if you have it already.
    overwrite
        Replace a file that exists.

    Returns
    -------
    Path
        The file written.
    """
    if not isinstance(fit, Fit):
        raise InputError(f"A report needs a Fit from deadorgone.fit, not {type(fit).__name__}.")
    path = Path(path).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file, such as {path / 'report.html'}.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or pass overwrite=True.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Create it, or choose another.")
    if isinstance(sensitivity, pd.DataFrame):
        shifts: pd.DataFrame | None = sensitivity
    else:
        shifts = refit_if_any_leave(fit) if sensitivity else None
    page = _template().render(title=title, source=source, **_contents(fit, shifts, unit))
    with replacing(path) as temporary:
        # A file name that is not valid text must not cost the user the report.
        temporary.write_text(page, encoding="utf-8", errors="replace")
    return path


def refit_if_any_leave(fit: Fit, **options: Any) -> pd.DataFrame | None:
    """Return the sensitivity table for the sexes that leave, or None if there are none."""
    from deadorgone.analysis import sensitivity

    summary = fit.summary()
    any_leave = (summary["parameter"] == "dispersal_shape").any()
    return _of_leavers(sensitivity(fit, **options), summary) if any_leave else None


def _template() -> Template:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("deadorgone.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "mean": numbers.mean,
        "interval": numbers.interval,
        "number": numbers.number,
        "counted": count,
    }
    return environment.get_template("report.html")


def _contents(fit: Fit, shifts: pd.DataFrame | None, unit: str) -> dict[str, Any]:
    summary, fates, curves, left_out = fit.summary(), fit.fates(), curves_of(fit), fit.left_out()
    estimated = set(summary["parameter"])
    shifts = _of_leavers(shifts, summary)
    features = {
        "immigrants": fates["immigrant"].any(),
        "unsexed": (fates["sex"] == "unknown").any(),
        "opinions": fates["expert"].notna().any(),
    }
    present = [name for name, found in features.items() if found]
    populations = []
    for name in fit.populations:
        own = summary[summary["population"] == name]
        moved = None if shifts is None else shifts[shifts["population"] == name]
        moved = None if moved is None or moved.empty else moved
        populations.append(
            {
                "name": name,
                "leavers": list(own.loc[own["parameter"] == "dispersal_shape", "sex"]),
                "figures": population_figures(fit, name, own, moved, unit),
                "parameters": tables.parameters(fit, name, own, unit),
                "by_age": tables.by_age(fit, name, curves),
                "fates": tables.open_fates(fates[fates["population"] == name]),
                "shifts": [] if moved is None else moved.to_dict("records"),
            }
        )
    return {
        "fit": fit,
        "version": __version__,
        "unit": unit,
        "one_unit": unit.removesuffix("s"),
        "start": start_in_words(fit.model, unit),
        "named": fit.populations != ("all",),
        "animals": len(fates),
        "expectancies": tables.expectancies(summary, shifts),
        "counts": tables.counts(fates),
        "left_out": left_out.head(LEFT_OUT_SHOWN).to_dict("records"),
        "left_out_total": len(left_out),
        "populations": populations,
        "diagnostics": fit.diagnostics().to_dict("records"),
        "assumptions": assumptions(fit.model, estimated, present, unit),
        "alternatives": ALTERNATIVES,
        "methods": methods(fit, estimated, present, unit),
        "model_code": model_as_code(fit.model),
    }


def _of_leavers(shifts: pd.DataFrame | None, summary: pd.DataFrame) -> pd.DataFrame | None:
    """Keep the rows of the sexes that can leave."""
    if shifts is None:
        return None
    if not {"population", "sex", "assumption", "mean"} <= set(shifts):
        raise InputError("sensitivity must be True, False or the table from analysis.sensitivity.")
    leavers = summary.loc[summary["parameter"] == "dispersal_shape", ["population", "sex"]]
    return shifts.merge(leavers, on=["population", "sex"])
