"""Standard errors and confidence intervals."""

from cotpi._inference.bootstrap import bootstrap_errors
from cotpi._inference.candidates import Candidate, SplitScores, average_splits, mixed, shape_of
from cotpi._inference.clt import clt_variance, potential_moments
from cotpi._inference.estimates import Denominator, Estimate, FittedBounds, Refit
from cotpi._inference.intervals import (
    ONE_SIDED,
    Interval,
    bound_interval,
    estimand_interval,
    is_clearly_narrower,
    reach,
)
from cotpi._inference.joint import Influences, joint_critical_value, level_reaching, multiplier_draws
from cotpi._inference.mixing import BoundSetting, Mixture, best_mixture
from cotpi._inference.tails import mean_with_skew, tail_shape, with_heavy_tail, with_unseen_events

__all__ = [
    "ONE_SIDED",
    "BoundSetting",
    "Candidate",
    "Denominator",
    "Estimate",
    "FittedBounds",
    "Influences",
    "Interval",
    "Mixture",
    "Refit",
    "SplitScores",
    "average_splits",
    "best_mixture",
    "bootstrap_errors",
    "bound_interval",
    "clt_variance",
    "estimand_interval",
    "is_clearly_narrower",
    "joint_critical_value",
    "level_reaching",
    "mean_with_skew",
    "mixed",
    "multiplier_draws",
    "potential_moments",
    "reach",
    "shape_of",
    "tail_shape",
    "with_heavy_tail",
    "with_unseen_events",
]
