"""Figures of records and fits, including each kind of figure in the two papers.

Every function draws on the Matplotlib axes `ax`, or on a new figure, and returns the axes, so
you can go on to change anything. They share these arguments:

fits
    A `Fit`, or a dictionary of fits by label, which are drawn together.
population, sex
    The one to draw. By default, all that were fitted.
truth
    The known answer, to draw in black: the `parameters` table of a simulation, a `Siler` (a
    `Leaving` for `age_at_leaving`), or a dictionary of them by sex. Its ages are since birth.
level
    The probability inside each band or interval.
label, color
    A name for the legend and a colour, for laying one call over another.
unit
    The unit of the ages, in the plural. It changes only the axis labels.
"""

from deadorgone.plots.comparisons import compare_loo, kl_divergences, predictive_check
from deadorgone.plots.curves import (
    age_at_death,
    age_at_leaving,
    hazard,
    survival,
    yearly_survival,
)
from deadorgone.plots.expectancy import life_expectancy, sensitivity
from deadorgone.plots.fates import p_dispersed
from deadorgone.plots.grids import panels
from deadorgone.plots.kaplan_meier import against_kaplan_meier
from deadorgone.plots.parameters import posterior, prior_and_posterior, trace
from deadorgone.plots.record_lines import timelines
from deadorgone.plots.structure import model_structure

__all__ = [
    "against_kaplan_meier",
    "age_at_death",
    "age_at_leaving",
    "compare_loo",
    "hazard",
    "kl_divergences",
    "life_expectancy",
    "model_structure",
    "p_dispersed",
    "panels",
    "posterior",
    "predictive_check",
    "prior_and_posterior",
    "sensitivity",
    "survival",
    "timelines",
    "trace",
    "yearly_survival",
]
