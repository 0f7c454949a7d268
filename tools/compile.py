"""Compile the module's kernels into numba's cache: `python -m tools.compile`.

Pages that run side by side would otherwise each compile them, and write to one cache at once.
"""

import warnings

import deadorgone as dg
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


if __name__ == "__main__":
    main()
