"""The fit file: NetCDF 4, laid out so that ArviZ opens it.

Format 2
--------
The root's attributes are `format`, `format_version`, `deadorgone_version`, a `checksum`, and
JSON for the `model`, the `settings` (with the seed), the `notes`, the `warnings`, and the `runs`
(each population's steps, ESS, R-hat, quadrature `nodes`, and whether it kept `instant_deaths`).
The group `posterior` has a variable for each parameter with dimensions chain, draw and
`<parameter>_of`, whose labels are "population, sex". The groups `records` and `index` have a
variable for each column, and for each level of the records' index.

Format 1 has no `index`, and its fits kept deaths at an animal's own first age. The fixtures
tests/results/format_*.nc hold every later format to reading both.
"""

from __future__ import annotations

import dataclasses
import hashlib
import io
import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import xarray as xr

from deadorgone._version import __version__
from deadorgone.errors import FitFileError
from deadorgone.model.options import Model
from deadorgone.model.populations import by_population
from deadorgone.model.posterior import Posterior
from deadorgone.model.priors import Priors
from deadorgone.model.quadrature import FINENESS
from deadorgone.results import stored_records
from deadorgone.results.atomic import replacing, uninterrupted
from deadorgone.results.contents import Contents, Settings
from deadorgone.results.run import Run
from deadorgone.sampling.diagnostics import Diagnosis
from deadorgone.sampling.gibbs.schedule import GibbsSchedule

FORMAT = "deadorgone fit"
FORMAT_VERSION = 2
_DESCRIBED = ("model", "settings", "notes", "warnings", "runs")
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def write(contents: Contents, path: str | os.PathLike[str], *, overwrite: bool) -> None:
    """Write a fit, atomically."""
    groups = {
        "posterior": posterior_dataset(contents.runs),
        "records": stored_records.to_dataset(contents.records),
        "index": stored_records.index_dataset(contents.records.index),
    }
    runs = {
        name: {"steps": run.steps, **{k: v.tolist() for k, v in run.diagnosis._asdict().items()}}
        | {"nodes": run.posterior.nodes, "instant_deaths": run.posterior.instant_deaths}
        for name, run in contents.runs.items()
    }
    settings = dataclasses.asdict(contents.settings)
    described = (_options_of(contents.model), settings, contents.notes, contents.warnings, runs)
    attrs: dict[str, Any] = dict(zip(_DESCRIBED, map(json.dumps, described), strict=True))
    attrs |= {"checksum": _checksum(attrs, groups), "deadorgone_version": __version__}
    attrs |= {"format": FORMAT, "format_version": FORMAT_VERSION}
    tree = xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **groups})
    with replacing(path, overwrite=overwrite) as draft:
        # HDF5 crashes if the disk fills under it, and loses a Ctrl-C, so it meets neither.
        image = io.BytesIO()
        with uninterrupted():
            tree.to_netcdf(image, engine="h5netcdf")
        draft.write_bytes(image.getvalue())


def read(path: str | os.PathLike[str]) -> Contents:
    """Read a fit, or say why the file is not one."""
    path = Path(path).expanduser()
    not_a_fit = f"{path} is not a saved fit. Give a file written by Fit.save, such as fit.nc."
    try:
        with path.open("rb") as file:
            if file.read(len(_HDF5_SIGNATURE)) != _HDF5_SIGNATURE:
                raise FitFileError(not_a_fit)
    except OSError as error:
        raise FitFileError(f"Cannot open {path}: {error.strerror}. Check the path.") from error
    try:
        with uninterrupted(), xr.open_datatree(path, engine="h5netcdf") as tree:
            if tree.attrs.get("format") != FORMAT:
                raise FitFileError(not_a_fit)
            if (version := tree.attrs["format_version"]) > FORMAT_VERSION:
                raise FitFileError(
                    f"{path} has format {version}, from deadorgone "
                    f"{tree.attrs.get('deadorgone_version')}. This is {__version__}, which reads "
                    f"up to format {FORMAT_VERSION}. Upgrade deadorgone."
                )
            names = ("posterior", "records", "index")[: 2 if version == 1 else 3]
            groups = {name: tree[name].to_dataset().load() for name in names}
            if _checksum(tree.attrs, groups) != tree.attrs["checksum"]:
                raise ValueError("its contents do not match their checksum")
            return _contents_of(tree.attrs, groups)
    except FitFileError:
        raise
    except Exception as error:  # HDF5 reports damage through many kinds of exception
        raise FitFileError(
            f"{path} is damaged ({error}). Restore it from a copy, or fit the records again."
        ) from error


def posterior_dataset(runs: dict[str, Run]) -> xr.Dataset:
    """Return every population's draws, as the group `posterior`."""
    by_name: dict[str, dict[str, Any]] = {}
    for population, run in runs.items():
        for (name, sex), draws in run.reported.items():
            by_name.setdefault(_variable(name), {})[_label(population, sex)] = draws
    variables = {
        name: (("chain", "draw", f"{name}_of"), np.stack(list(draws.values()), axis=-1))
        for name, draws in by_name.items()
    }
    chains, draws, _ = next(iter(runs.values())).values.shape
    labels = {f"{name}_of": np.array(list(own), dtype=object) for name, own in by_name.items()}
    return xr.Dataset(variables, {"chain": range(chains), "draw": range(draws), **labels})


def _variable(name: str) -> str:
    """A covariate's name may hold characters that a variable's cannot."""
    return "".join(c if c.isprintable() and c not in "/%" else quote(c, safe="") for c in name)


def _label(population: str, sex: str) -> str:
    return f"{population if population.isprintable() else ascii(population)}, {sex}"


def _contents_of(attrs: dict[Any, Any], groups: dict[str, xr.Dataset]) -> Contents:
    options, settings, notes, warnings, described = (json.loads(attrs[key]) for key in _DESCRIBED)
    model = Model(**options | {"priors": Priors(**options["priors"])})
    schedule = settings["schedule"] and GibbsSchedule(**settings["schedule"])
    records, runs = stored_records.from_dataset(groups["records"]), {}
    if "index" in groups:
        records.index = stored_records.index_from(groups["index"])
    else:
        records, renamed = stored_records.from_format_1(records)
        notes += renamed
    populations = by_population(records)
    for name, run in described.items():
        rules = {
            "nodes": run.get("nodes", FINENESS[0]),
            "instant_deaths": run.get("instant_deaths", True),
        }
        posterior = Posterior(populations[name], model, **rules)
        draws = [
            groups["posterior"][_variable(p.name)].sel(
                {f"{_variable(p.name)}_of": _label(name, p.sex)}
            )
            for p in posterior.parameters
        ]
        diagnosis = Diagnosis(np.array(run["ess"]), np.array(run["r_hat"]))
        runs[name] = Run(posterior, np.stack(draws, axis=-1), diagnosis, run["steps"])
    settings = Settings(**settings | {"schedule": schedule})
    return Contents(records, model, settings, runs, tuple(notes), tuple(warnings))


def _options_of(model: Model) -> dict[str, Any]:
    options = {field.name: getattr(model, field.name) for field in dataclasses.fields(model)}
    changes = {label: repr(prior) for label, prior in model.prior_set.changes}
    return options | {"priors": {"base": model.prior_set.base, "changes": changes}}


def _checksum(attrs: dict[Any, Any], groups: dict[str, xr.Dataset]) -> str:
    """HDF5 does not notice a changed byte among the numbers."""
    digest = hashlib.sha256("".join(attrs[key] for key in _DESCRIBED).encode())
    for group in groups.values():
        for name in sorted(map(str, group.variables)):
            cells = group[name].to_numpy()
            is_text = cells.dtype.kind in "OU"
            digest.update(
                json.dumps(cells.tolist()).encode() if is_text else cells.astype("<f8").tobytes()
            )
    return digest.hexdigest()
