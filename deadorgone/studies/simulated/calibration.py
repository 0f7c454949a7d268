"""Ranks of values drawn from the prior among the sampler's draws.

This is simulation-based calibration. Parameters drawn from the prior are also a draw from the
posterior of the records that they generate. So their rank among a correct sampler's draws is
uniform (Talts et al. 2018, as described in the Stan User's Guide).
"""

from __future__ import annotations

import numpy as np
import pandas as pd

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.simulate import Design, draw
from deadorgone.studies.fitting import TARGET_ESS, fit_once

REPLICATES = 1200
DRAWS = 99  # so that the ranks 0 to 99 fill ten bins evenly
BINS = 10

# Nothing but the records' ends may depend on the parameters, or the likelihood that is fitted
# would not be the whole likelihood. So the prior span is fixed, and so are the immigrants'
# number and ages at arrival.
CASES = {
    "default": (
        Design(
            births=400,
            immigration=0,
            newcomers=50,
            newcomer_ages=dg.Leaving(1.75, 10, 3),
            unsexed=0.3,
            study_length=30,
        ),
        dg.Model(min_dispersal_age=1.75, prior_span=12),
    )
}


def draw_from_prior(design: Design, model: dg.Model, rng: np.random.Generator) -> dict[str, float]:
    """Return a value, by label, for each parameter that the model estimates under the design."""
    parameters = Posterior(draw(design, seed=0).records, model).parameters
    return {p.label: float(p.prior_quantile(rng.random())) for p in parameters}


def one_replicate(
    case: tuple[Design, dg.Model], seed: int, *, target_ess: int = TARGET_ESS
) -> dict[str, int | bool]:
    """Draw parameters and records, fit them, and count the draws below each true value.

    The log-likelihood is ranked too. A sampler that ignored the records and returned the prior
    would pass on every parameter, but not on that.
    """
    design, model = case
    rng = np.random.default_rng(seed)
    simulation = draw(design.with_parameters(draw_from_prior(design, model, rng)), seed=rng)
    fit = fit_once(simulation.records, model, seed, target_ess)
    draws, truth = fit.draws(), simulation.truth()
    # Ranks are uniform only among independent draws, so take them as far apart as possible.
    draws = draws.iloc[np.linspace(0, len(draws) - 1, DRAWS).astype(int)]
    ranks = {label: int((draws[label] < truth[label]).sum()) for label in draws.columns}

    posterior = Posterior(simulation.records, model)
    labels = [parameter.label for parameter in posterior.parameters]
    values = np.vstack([posterior.values_from(truth), draws[labels].to_numpy()])
    at_truth, *at_draws = posterior.log_likelihoods(values) @ posterior.counts
    ranks["log_likelihood"] = int(np.sum(at_draws < at_truth))
    return {"converged": bool(fit.converged), **ranks}


def summarise(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Count each quantity's ranks in ten bins, and test by chi-squared that they are level.

    The two halves of the replicates are also tested apart, as `p_first` and `p_second`. A fault
    shows in both, and a fluke in one.
    """
    from scipy.stats import chisquare

    ranks = results.drop(columns=["case", "replicate", "seed", "converged"])
    rows = []
    for quantity in ranks:
        bins = ranks[quantity].to_numpy() * BINS // (DRAWS + 1)
        first, second = (np.bincount(half, minlength=BINS) for half in np.array_split(bins, 2))
        rows.append(
            {
                "quantity": quantity,
                "fits": len(results),
                "unconverged": int((~results["converged"]).sum()),
                "mean_rank": ranks[quantity].mean(),
                "p_value": chisquare(first + second).pvalue,
                "p_first": chisquare(first).pvalue,
                "p_second": chisquare(second).pvalue if second.any() else np.nan,
                **{f"bin_{number}": count for number, count in enumerate(first + second, 1)},
            }
        )
    return {"calibration": pd.DataFrame(rows)}
