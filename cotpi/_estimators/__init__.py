"""The paper's estimator and the cross-fitted one: from a trial and a cost to estimates."""

from cotpi._estimators.debiased import Debiased
from cotpi._estimators.published import Resampling, fit_resampling
from cotpi._estimators.questions import SEARCH_SPLITS, fit_debiased

__all__ = [
    "SEARCH_SPLITS",
    "Debiased",
    "Resampling",
    "fit_debiased",
    "fit_resampling",
]
