"""Questions to put to a finished fit: how posteriors differ, and how well a model predicts."""

from deadorgone.analysis.apparent import apparent_survival
from deadorgone.analysis.assumptions import sensitivity
from deadorgone.analysis.cross_validation import compare_loo, loo, pointwise_log_likelihood
from deadorgone.analysis.divergence import calibrate_kl, kl_divergences
from deadorgone.analysis.hazards import HazardComparison, compare_hazards
from deadorgone.analysis.predictive import PredictiveCheck, predictive_check
from deadorgone.analysis.recoding import censor_flagged_immigrants

__all__ = [
    "HazardComparison",
    "PredictiveCheck",
    "apparent_survival",
    "calibrate_kl",
    "censor_flagged_immigrants",
    "compare_hazards",
    "compare_loo",
    "kl_divergences",
    "loo",
    "pointwise_log_likelihood",
    "predictive_check",
    "sensitivity",
]
