"""Choose how finely to sum over uncertain ages and exits: as coarsely as changes nothing."""

from deadorgone._jit import Floats
from deadorgone.model.likelihood import Likelihood
from deadorgone.model.posterior import Posterior
from deadorgone.model.quadrature import FINENESS

# An error that is the same for all values cancels. One with this sd across the posterior moves
# no posterior mean by more than this many of its own sd.
_TOLERANCE = 0.05


def refine(posterior: Posterior, values: Floats) -> bool:
    """Refine until a finer rule agrees at these draws. Return whether anything changed."""
    before = posterior.nodes
    if not posterior.likelihood.approximate:
        return False
    here = posterior.log_likelihoods(values) @ posterior.counts
    for nodes in FINENESS[FINENESS.index(before) + 1 :]:
        finer = Likelihood(posterior, nodes)
        there = finer.at(values, [finer.total])[:, 0]
        if (error := (there - here).std()) < _TOLERANCE:
            break
        posterior.refine(finer)
        here = there
    else:
        posterior.cautions.append(
            f"The sums over uncertain ages and exits may be off, by up to {error:.2g} posterior "
            "standard deviations: some curve is too sharp for the width of the ranges. Narrow "
            "the widest ranges, or fit a smoother hazard."
        )
    return posterior.nodes != before
