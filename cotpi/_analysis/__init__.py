"""The entry points: from arguments to results."""

from cotpi._analysis.analysis import Analysis, Method
from cotpi._analysis.api import bounds
from cotpi._analysis.arguments import read_analysis, with_estimand
from cotpi._analysis.comparing import compare
from cotpi._analysis.distribution import EffectDistribution, effect_distribution
from cotpi._analysis.experiments import monte_carlo
from cotpi._analysis.ranking import covariate_importance
from cotpi._analysis.subgroups import MOST_SUBGROUPS, read_groups
from cotpi._analysis.varying import heterogeneity
from cotpi._analysis.dials import sensitivity

__all__ = [
    "MOST_SUBGROUPS",
    "Analysis",
    "EffectDistribution",
    "Method",
    "bounds",
    "compare",
    "covariate_importance",
    "effect_distribution",
    "heterogeneity",
    "monte_carlo",
    "read_analysis",
    "read_groups",
    "sensitivity",
    "with_estimand",
]
