"""The hazards that `Model(hazard=...)` offers. A new one is a file here and a line in `HAZARDS`.

Each has a kernel that fills in μ and H at each x, the age since the model's start age.
"""

from __future__ import annotations

from collections.abc import Sequence

from deadorgone.model.hazards import logistic, piecewise, siler, weibull
from deadorgone.model.hazards.shapes import Hazard, three_shapes

HAZARDS = {
    "siler": siler.SILER,
    "makeham": siler.SILER.without("a0", "a1"),
    "gompertz": siler.SILER.without("a0", "a1", "c"),
    "constant": siler.SILER.without("a0", "a1", "b0", "b1"),
    **three_shapes("weibull", weibull.BATHTUB),
    **three_shapes("logistic", logistic.BATHTUB),
    "piecewise": piecewise.with_breaks(()),
}


def hazard_named(name: str, breaks: Sequence[float] = ()) -> Hazard:
    """Return a hazard. `breaks` divide a piecewise one, and count from the start age."""
    return piecewise.with_breaks(breaks) if name == "piecewise" else HAZARDS[name]
