"""The paper's estimator and the cross-fitted one: from a trial and a cost to estimates."""

from cotpi._estimators.debiased import Debiased
from cotpi._estimators.published import Resampling, fit_resampling
from cotpi._estimators.questions import SEARCH_SPLITS, fit_debiased
from cotpi._estimators.splits import SMALLEST_RATIO

__all__ = [
    "SEARCH_SPLITS",
    "SMALLEST_RATIO",
    "Debiased",
    "Resampling",
    "fit_debiased",
    "fit_resampling",
]
