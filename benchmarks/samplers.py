"""The four samplers. Each function compiles one, and returns a function from a seed to draws."""

import os
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.peer_model import covariates_of, peer_model

ALPHA, START = 1.5, 0.25
CHAINS, WARM_UP, DRAWS = 4, 500, 1000
TARGET_ACCEPTANCE = 0.9
Draw = Callable[[int], tuple[dict[str, np.ndarray], int]]  # (chain, draw) by label; divergences


def ours(records: pd.DataFrame, sampler: str = "default") -> Draw:
    import deadorgone as dg

    model = dg.Model(ALPHA, start_age=START, mortality_covariates=covariates_of(records))

    def draw(seed: int, **options: Any) -> tuple[dict[str, np.ndarray], int]:
        draws = dg.fit(
            records, model, seed=seed, sampler=sampler, progress=False, **options
        ).draws()
        return {label: draws[label].to_numpy().reshape(CHAINS, -1) for label in draws}, 0

    short = dg.GibbsSchedule(steps=200, burn_in=100, thin=1) if sampler == "gibbs" else None
    draw(0, max_steps=10, schedule=short)
    return draw


def gibbs(records: pd.DataFrame) -> Draw:
    return ours(records, "gibbs")


def numpyro_nuts(records: pd.DataFrame) -> Draw:
    import numpyro

    numpyro.set_host_device_count(CHAINS)
    numpyro.enable_x64()
    import jax
    from jax import numpy as jnp
    from jax.scipy import special
    from numpyro import distributions, infer

    peer = SimpleNamespace(
        sample=lambda name, family, *n: numpyro.sample(name, getattr(distributions, family)(*n)),
        keep=numpyro.deterministic,
        **{name: getattr(jnp, name) for name in ("exp", "log", "logaddexp")},
        **{name: getattr(special, name) for name in ("gammainc", "gammaln")},
    )

    def chain(key: Any) -> Any:
        kernel = infer.NUTS(
            lambda: numpyro.factor("records", peer_model(records, ALPHA, START, peer)),
            dense_mass=True,
            target_accept_prob=TARGET_ACCEPTANCE,
            init_strategy=infer.init_to_median,
        )
        mcmc = infer.MCMC(kernel, num_warmup=WARM_UP, num_samples=DRAWS, progress_bar=False)
        mcmc.run(key)
        return mcmc.get_samples(), mcmc.get_extra_fields()["diverging"]

    def keys(seed: int) -> Any:
        return jax.random.split(jax.random.PRNGKey(seed), CHAINS)

    compiled = jax.pmap(chain).lower(keys(0)).compile()

    def draw(seed: int) -> tuple[dict[str, np.ndarray], int]:
        samples, diverging = compiled(keys(seed))
        return {label: np.asarray(draws) for label, draws in samples.items()}, int(diverging.sum())

    return draw


def pymc_nutpie(records: pd.DataFrame) -> Draw:
    import nutpie
    import pymc as pm
    from pytensor import tensor

    def sample(name: str, family: str, *numbers: Any) -> Any:
        return getattr(pm, family)(name, *numbers)

    maths = ("exp", "log", "logaddexp", "gammainc", "gammaln")
    peer = SimpleNamespace(
        sample=sample, keep=pm.Deterministic, **{name: getattr(tensor, name) for name in maths}
    )
    with pm.Model() as model:
        pm.Potential("records", peer_model(records, ALPHA, START, peer))
    compiled = nutpie.compile_pymc_model(model)

    def draw(seed: int) -> tuple[dict[str, np.ndarray], int]:
        trace = nutpie.sample(
            compiled,
            seed=seed,
            chains=CHAINS,
            cores=os.cpu_count(),
            tune=WARM_UP,
            draws=DRAWS,
            target_accept=TARGET_ACCEPTANCE,
            low_rank_modified_mass_matrix=True,
            progress_bar=False,
        )
        draws = {str(label): values.to_numpy() for label, values in trace.posterior.items()}
        return draws, int(trace.sample_stats["diverging"].sum())

    return draw


SAMPLERS: dict[str, Callable[[pd.DataFrame], Draw]] = {
    "default": ours,
    "gibbs": gibbs,
    "NumPyro": numpyro_nuts,
    "PyMC with nutpie": pymc_nutpie,
}
