"""Compile the module's kernels into numba's cache: `python -m tools.compile`.

Pages that run side by side would otherwise each compile them, and write to one cache at once.
"""

import warnings

import deadorgone as dg
from deadorgone.model.posterior import Posterior
from deadorgone.simulate import Design, draw


def main() -> None:
    warnings.simplefilter("ignore")  # these fits are too small to converge
    records, model = draw(Design(births=100), seed=1).records, dg.Model(1.75)
    fit = dg.fit(records, model, seed=1, target_ess=100, progress=False)
    for table in (fit.summary, fit.curves, fit.fates):
        table()
    dg.log_likelihood(records, model, fit.draws().mean().to_dict())
    schedule = dg.GibbsSchedule(steps=200, burn_in=100, thin=1)
    dg.fit(records, model, seed=1, sampler="gibbs", schedule=schedule, progress=False)
    design = Design(
        births=200,
        surveys=range(5),
        study_length=4,
        lead_in=5,
        unaged=0.5,
        covariates={"mass": dg.Normal(0, 1)},
    )
    captures = draw(design, seed=1).records
    for options in (
        {"hazard": "weibull", "mortality_covariates": ["mass"]},
        {"hazard": "logistic"},
        {"hazard": "piecewise", "age_breaks": [1]},
    ):
        _ = Posterior(captures, dg.Model(1.75, **options)).likelihood.code
    _ = Posterior(records, dg.Model(1.75, arrivals="selected")).likelihood.code


if __name__ == "__main__":
    main()
