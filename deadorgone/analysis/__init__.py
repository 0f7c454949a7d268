"""Questions to put to a finished fit: how posteriors differ, and how well a model predicts."""

from deadorgone.analysis._divergence import calibrate_kl, kl_divergences
from deadorgone.analysis._loo import compare_loo, loo, pointwise_log_likelihood
from deadorgone.analysis._predictive import PredictiveCheck, predictive_check
from deadorgone.analysis._recoding import censor_flagged_immigrants
from deadorgone.analysis._sensitivity import sensitivity

__all__ = [
    "PredictiveCheck",
    "calibrate_kl",
    "censor_flagged_immigrants",
    "compare_loo",
    "kl_divergences",
    "loo",
    "pointwise_log_likelihood",
    "predictive_check",
    "sensitivity",
]
