"""Standard errors and confidence intervals."""

from cotpi._inference.bootstrap import bootstrap_errors
from cotpi._inference.candidates import Candidate, SplitScores, average_splits, mixed
from cotpi._inference.clt import clt_variance, potential_moments
from cotpi._inference.estimates import Estimate, FittedBounds, in_order
from cotpi._inference.intervals import (
    ONE_SIDED,
    Interval,
    bound_interval,
    estimand_interval,
    reach,
)
from cotpi._inference.joint import Influences, joint_critical_value, level_reaching, multiplier_draws
from cotpi._inference.mixing import BoundSetting, best_mixture
from cotpi._inference.tails import mean_estimate, tail_shape, with_heavy_tail, with_unseen_events
from cotpi._inference.candidates import learning_share

__all__ = [
    "ONE_SIDED",
    "BoundSetting",
    "Candidate",
    "Estimate",
    "FittedBounds",
    "Influences",
    "Interval",
    "SplitScores",
    "average_splits",
    "best_mixture",
    "bootstrap_errors",
    "bound_interval",
    "clt_variance",
    "estimand_interval",
    "in_order",
    "joint_critical_value",
    "learning_share",
    "level_reaching",
    "mean_estimate",
    "mixed",
    "multiplier_draws",
    "potential_moments",
    "reach",
    "tail_shape",
    "with_heavy_tail",
    "with_unseen_events",
]
