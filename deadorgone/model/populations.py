"""From a user's table to a `Posterior` for each population, and from their tables back to one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from deadorgone._jit import Floats
from deadorgone.model import unknowns
from deadorgone.model.definitions import BOTH
from deadorgone.model.field_options import papers_parts_of
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.model.quadrature import PRECISE
from deadorgone.model.reporting import DIED, LEFT, PRESENT
from deadorgone.records.inputs import read_for_fit


def by_population(records: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Split records by population. Each row's index becomes its position among them all."""
    groups = records.reset_index(drop=True).groupby("population", sort=False, observed=True)
    return {str(name): group for name, group in groups}


def in_given_order(tables: Iterable[pd.DataFrame], records: pd.DataFrame) -> pd.DataFrame:
    """Join tables of rows from `by_population`, with the order and the index of the records."""
    tables = list(tables)
    table = pd.concat([table for table in tables if len(table)] or tables[:1]).sort_index()
    return table.set_axis(records.index[table.index])


def state_columns(posterior: Posterior, values: Floats) -> dict[str, Floats]:
    """Return each animal's chance of each end and of being female, averaged over the values."""
    likelihood, values = posterior.likelihood, np.atleast_2d(values)
    known_leaver = (posterior.animals["fate"] == "dispersed").to_numpy()
    ends = {"p_dispersed": LEFT}
    if posterior.histories:
        ends |= {"p_died": DIED, "p_present": PRESENT}
    # A known departure counts as one even where the model can only censor it.
    columns = {
        name: np.where(known_leaver, end == LEFT, unknowns.state_chances(likelihood, values, end))
        for name, end in ends.items()
    }
    p_female = unknowns.sex_chances(likelihood, values, "female")
    return columns | {
        "p_female": p_female + posterior.model.female_share * (BOTH in likelihood.terms)
    }


def log_likelihood(
    records: pd.DataFrame, model: Model, parameters: Mapping[str, float]
) -> pd.DataFrame:
    """Evaluate the likelihood of each animal's record at given parameter values.

    Parameters
    ----------
    records
        Anything that `read_records` takes, or capture histories from `read_captures`.
    model
        The assumptions.
    parameters
        Values by label, such as ``{"a0[male]": -1.2, "recovery": 0.1, ...}``. A label with no
        sex serves both. Values that the model does not use are ignored.

    Returns
    -------
    DataFrame
        The animals that the model fits, with `log_likelihood`, `p_dispersed` and `p_female`.
        An animal with several spells has the row of its last.
    """
    parts, tables = papers_parts_of(model), []
    records = read_for_fit(records, pool_sexes=model.pool_sexes, needing_exact_ages=parts)
    for population in by_population(records).values():
        posterior = Posterior(population, model, nodes=PRECISE)
        values = posterior.values_from(parameters)
        each = posterior.log_likelihoods(values)[0, posterior.places]
        tables.append(
            posterior.animals.assign(log_likelihood=each, **state_columns(posterior, values))
        )
    return in_given_order(tables, records)
