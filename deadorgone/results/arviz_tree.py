"""A fit as ArviZ wants it for `loo` and `compare`.

Each animal's log-likelihood under each draw would make a saved fit a hundred times larger, so it
is not stored but worked out again from the records and the draws.
"""

from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

import numpy as np
import xarray as xr

from deadorgone.results.contents import Contents
from deadorgone.results.storage import posterior_dataset


def arviz_tree(contents: Contents) -> Any:
    """Return the groups `posterior` and `log_likelihood`, over the animals of all populations.

    They come as a DataTree, or as an InferenceData if the ArviZ installed is older than 1.0.
    """
    posterior = posterior_dataset(contents.runs)
    tables, ids, populations = [], [], []
    for name, run in contents.runs.items():
        table = run.posterior.log_likelihoods(run.flat)[:, run.posterior.places]
        tables.append(table.reshape(*run.values.shape[:2], -1))
        ids += list(run.posterior.animals["id"])
        populations += [name] * table.shape[1]
    log_likelihood = xr.Dataset(
        {"record": (("chain", "draw", "animal"), np.concatenate(tables, axis=-1))},
        {
            "chain": posterior["chain"],
            "draw": posterior["draw"],
            "animal": range(len(ids)),
            "id": ("animal", ids),
            "population": ("animal", populations),
        },
    )
    groups = {"posterior": posterior, "log_likelihood": log_likelihood}
    if find_spec("arviz") and version("arviz").startswith("0."):
        return import_module("arviz").InferenceData(**groups)
    return xr.DataTree.from_dict(groups)
