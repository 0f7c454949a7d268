"""`convergence`: do the draws represent the posterior?"""

from collections.abc import Iterator

from deadorgone.results.checks.evidence import EVERYONE, Evidence, Finding
from deadorgone.sampling.diagnostics import HIGHEST_R_HAT


def check(evidence: Evidence) -> Iterator[Finding]:
    """Hold the worst parameter to the target ESS and R-hat."""
    run, settings = evidence.run, evidence.contents.settings
    labels = [f"{name}[{sex}]" for name, sex in run.reported]
    ess, r_hat = run.diagnosis
    numbers = (
        f"The lowest ESS is {ess.min():,.0f}, for {labels[ess.argmin()]} (wanted: "
        f"{settings.target_ess:,}), and the highest R-hat is {r_hat.max():.3f}, for "
        f"{labels[r_hat.argmax()]} (wanted: at most {HIGHEST_R_HAT})."
    )
    if run.diagnosis.meets(settings.target_ess):
        yield Finding(EVERYONE, numbers)
        return
    if settings.schedule is None:
        remedy = (
            f"Raise max_steps (--max-steps), now {settings.max_steps:,}. If that does not help, "
            "the records may not determine that parameter: give it a tighter prior with priors "
            "(--prior), or fit a simpler hazard (--hazard)."
        )
    else:
        remedy = (
            "One-at-a-time updates mix slowly: use a longer GibbsSchedule (--gibbs-steps) that "
            "keeps more draws, or the default sampler."
        )
    finding = f"The chains have not converged after {run.steps:,} steps each. {numbers}"
    yield Finding(EVERYONE, finding, remedy)
