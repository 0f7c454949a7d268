"""Refit the draws that `PriorsWidget()` ships with: `python -m tools.prior_draws`.

Run it when the lion analogue, a preset or the default model changes. It takes a few minutes.
"""

from deadorgone.widgets.prior_fits import STORED, PriorFits
from deadorgone.widgets.prior_subject import subject_of

if __name__ == "__main__":
    PriorFits(subject_of(None, None, "male"), seed=1).store(STORED)
    print(f"Wrote {STORED}")
