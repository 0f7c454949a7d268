"""`write_report`: gather a fit's tables, figures and words, and fill in the page."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from deadorgone._version import __version__
from deadorgone.analysis.assumptions import as_fitted, refitting
from deadorgone.errors import InputError
from deadorgone.records.phrases import count
from deadorgone.report import findings, numbers, tables
from deadorgone.report.assumptions import assumptions, features_of
from deadorgone.report.figures import figures_of
from deadorgone.report.methods import REASONS, methods, model_as_code, start_in_words
from deadorgone.report.shifts import telling_rows, with_bars
from deadorgone.results.atomic import replacing
from deadorgone.results.checks import REFIT_ESS, leaving_refit, other_warnings, verdict
from deadorgone.results.fitted import Fit

if TYPE_CHECKING:
    from jinja2 import Template

LEFT_OUT_SHOWN, VANISHED_SHOWN, COMPARISONS_SHOWN = 2000, 500, 16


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

    It leads with the checks and the headline. Then come comparisons, curves and effects, what was
    fitted and left out, the assumptions and how much they matter, and methods to adapt.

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
        from `deadorgone.analysis.sensitivity`, if you have it already. The one refit that the
        check `immigrants_leave` needs is made in any case.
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
    if not isinstance(sensitivity, pd.DataFrame):
        sensitivity = refit_and_draw(fit, unit, sensitivity=bool(sensitivity))
    page = _template().render(title=title, source=source, **_contents(fit, sensitivity, unit))
    with replacing(path) as temporary:
        # A file name that is not valid text must not cost the user the report.
        temporary.write_text(page, encoding="utf-8", errors="replace")
    return path


def refit_and_draw(
    fit: Fit, unit: str, *, sensitivity: bool, cores: int | None = None, progress: bool = True
) -> pd.DataFrame:
    """Do a report's slow work, whose results are kept, and return the table of `sensitivity`."""
    if not sensitivity:
        for population in fit.populations:
            leaving_refit(fit.contents, population, cores)
        return as_fitted(fit)
    target_ess = min(REFIT_ESS, fit.contents.settings.target_ess)
    with refitting(fit, target_ess=target_ess, cores=cores) as finish:
        # This is in Python, while the refits' chains run outside it.
        figures_of(fit, unit)
        for name in ("life_table", "fate_counts", "contrasts"):
            tables.kept(fit, name)
        return finish(progress)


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
        "probability": numbers.probability,
        "counted": count,
        "heading": findings.sex_heading,
        "sentence": lambda text: text[:1].upper() + text[1:],
    }
    return environment.get_template("report.html")


def _contents(fit: Fit, shifts: pd.DataFrame, unit: str) -> dict[str, Any]:
    shifts, checks, features = telling_rows(fit, shifts), fit.checks(refit=True), features_of(fit)
    fates, left_out, headlines = fit.fates(), fit.left_out(), findings.headlines(fit, shifts)
    whole = {
        "summary": fit.summary(),
        "life_table": tables.kept(fit, "life_table"),
        "ageing": fit.ageing_rate(),
        "fates": fates,
        "fate_counts": tables.kept(fit, "fate_counts"),
        "shifts": shifts,
    }
    if "captures" in features:
        whole["survivals"] = tables.survivals(fit)
    populations = [
        _population(fit, name, {k: t[t["population"] == name] for k, t in whole.items()}, unit)
        for name in fit.populations
    ]
    comparisons = findings.comparisons(tables.kept(fit, "contrasts"), unit)
    return {
        "fit": fit,
        "version": __version__,
        "unit": unit,
        "one_unit": unit.removesuffix("s"),
        "start": start_in_words(fit.model, unit),
        "named": fit.populations != ("all",),
        "features": features,
        "sex_described": partial(findings.sex_described, fit),
        "animals": len(fates),
        "verdict": verdict(checks),
        "checks": tables.checks(checks),
        "warnings": other_warnings(fit.contents),
        "headlines": headlines,
        "described": findings.described(headlines),
        "comparisons": comparisons[:COMPARISONS_SHOWN],
        "comparisons_total": len(comparisons),
        "counts": tables.counts(fates),
        "left_out": left_out.head(LEFT_OUT_SHOWN).to_dict("records"),
        "left_out_total": len(left_out),
        "reasons": REASONS,
        "populations": populations,
        "diagnostics": fit.diagnostics().to_dict("records"),
        "assumptions": assumptions(fit.model, features, unit),
        "methods": methods(fit, features, checks, shifts, unit),
        "model_code": model_as_code(fit.model),
    }


def _population(fit: Fit, name: str, own: dict[str, pd.DataFrame], unit: str) -> dict[str, Any]:
    summary, ageing, fates = own["summary"], own["ageing"], own["fates"]
    stepped = fit.model.hazard in ("constant", "piecewise")  # whose slope is 0 by construction
    if fit.model.hazard == "gompertz":
        ageing = ageing[ageing["watched"]].drop_duplicates("sex")
    vanished = fates[fates["fate"] == "missing"]
    return {
        "name": name,
        "leavers": list(summary.loc[summary["parameter"] == "dispersal_shape", "sex"]),
        "unsexed": (fates["sex"] == "unknown").any() and not fit.model.pool_sexes,
        "figures": figures_of(fit, unit)[name],
        "parameters": tables.parameters(fit, name, summary, unit),
        "life_table": tables.banded(own["life_table"]),
        "ageing": [] if stepped else ageing[ageing["watched"]].dropna().to_dict("records"),
        "effects": findings.effects(fit, name),
        "detection": summary[summary["parameter"] == "detection"].to_dict("records"),
        "survivals": tables.banded(own["survivals"]) if "survivals" in own else [],
        "fates": findings.fates_in_words(own["fate_counts"], bool(fit.model.dispersers)),
        "vanished": vanished.head(VANISHED_SHOWN).to_dict("records") if "survivals" in own else [],
        "vanished_total": len(vanished),
        "shifts": with_bars(own["shifts"]),
    }
