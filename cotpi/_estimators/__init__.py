"""The paper's estimator and the cross-fitted one: from a trial and a cost to estimates."""

from cotpi._estimators.debiased import DebiasedEstimator, fit_debiased
from cotpi._estimators.published import Resampling, ResamplingEstimator, fit_resampling
from cotpi._estimators.questions import Estimator, estimate
from cotpi._estimators.tuning import Debiased
from cotpi._estimators.marginal import arm_laws, log_win_ratio
from cotpi._estimators.derived import within_free

__all__ = [
    "Debiased",
    "DebiasedEstimator",
    "Estimator",
    "Resampling",
    "ResamplingEstimator",
    "arm_laws",
    "estimate",
    "fit_debiased",
    "fit_resampling",
    "log_win_ratio",
    "within_free",
]
