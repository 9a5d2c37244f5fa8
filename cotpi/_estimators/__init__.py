"""The paper's estimator and the cross-fitted one: from a trial and a cost to estimates."""

from cotpi._estimators.debiased import DebiasedEstimator, fit_debiased
from cotpi._estimators.published import Resampling, ResamplingEstimator, fit_resampling
from cotpi._estimators.questions import Estimator, estimate
from cotpi._estimators.tuning import Debiased
from cotpi._estimators.marginal import arm_laws, log_win_ratio
from cotpi._estimators.derived import within_free
from cotpi._estimators.predicted import (
    effect_scores,
    fit_by_unit,
    mean_over_splits,
    predict_effects,
    weighted,
)
from cotpi._estimators.explained import explained_square, with_explained
from cotpi._estimators.constancy import Constancy, constancy_of
from cotpi._estimators.ranked import Ranking, Slicer, rank_units
from cotpi._estimators.forecast import Forecaster
from cotpi._estimators.predicted import held_out_fit
from cotpi._estimators.mixed_fit import infer
from cotpi._estimators.fit import Fit
from cotpi._estimators.predicted import Predictions

__all__ = [
    "Constancy",
    "Debiased",
    "DebiasedEstimator",
    "Estimator",
    "Fit",
    "Forecaster",
    "Predictions",
    "Ranking",
    "Resampling",
    "ResamplingEstimator",
    "Slicer",
    "arm_laws",
    "constancy_of",
    "effect_scores",
    "estimate",
    "explained_square",
    "fit_by_unit",
    "fit_debiased",
    "fit_resampling",
    "held_out_fit",
    "infer",
    "log_win_ratio",
    "mean_over_splits",
    "predict_effects",
    "rank_units",
    "weighted",
    "with_explained",
    "within_free",
]
