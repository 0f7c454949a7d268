"""Figures of records and fits, including each kind of figure in the two papers.

Every function draws on the Matplotlib axes `ax`, or on a new figure, and returns the axes, so
you can go on to change anything. They share these arguments:

fits
    A `Fit`, or a dictionary of fits by label, which are drawn together.
population, sex
    The one to draw. By default, all that were fitted.
by
    A covariate, to draw for each of its levels. A number is drawn near its 10th, 50th and 90th
    percentiles.
at
    The animal's other covariates, such as ``{"mass": 120}``. The rest keep their reference
    values, which the legend gives.
truth
    The known answer, to draw in black: a `Simulation`. Or else its `parameters`, a hazard such as
    `Siler` (a `Leaving` for `age_at_leaving`), or a dictionary of them by sex: their ages are
    taken to be since birth, and the effect of a number to be measured from the fit's reference.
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
    hazard,
    survival,
    yearly_survival,
)
from deadorgone.plots.effects import hazard_ratios
from deadorgone.plots.expectancy import sensitivity
from deadorgone.plots.fates import p_dispersed
from deadorgone.plots.grids import panels
from deadorgone.plots.intervals import detection, life_expectancy
from deadorgone.plots.kaplan_meier import against_kaplan_meier, compare_hazards
from deadorgone.plots.leaving import age_at_leaving, apparent_survival
from deadorgone.plots.parameters import posterior, prior_and_posterior, trace
from deadorgone.plots.record_lines import timelines
from deadorgone.plots.structure import model_structure

__all__ = [
    "against_kaplan_meier",
    "age_at_death",
    "age_at_leaving",
    "apparent_survival",
    "compare_hazards",
    "compare_loo",
    "detection",
    "hazard",
    "hazard_ratios",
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
