"""How units were sampled and assigned: from potentials to scores."""

from cotpi._designs.at_random import with_response
from cotpi._designs.checks import contradictions
from cotpi._designs.design import Design, effective_size
from cotpi._designs.dispatch import design_of, views_of
from cotpi._designs.errors import ScoreCells, contrasts, score_cells
from cotpi._designs.observational import Scorer, adjusted_scorer
from cotpi._designs.problem import Problem, has_noncompliance, problem_of
from cotpi._designs.propensity import (
    Propensity,
    with_calibrated_chances,
    with_fitted_population,
    with_fitted_propensity,
)
from cotpi._designs.rates import fit_rates
from cotpi._designs.scores import Scores
from cotpi._designs.strata import with_strata
from cotpi._designs.views import ViewPotentials, FoldTraining, NodeView, Observed, View, side_by_side
from cotpi._designs.errors import MOST_GROUPS
from cotpi._designs.observational import Observational
from cotpi._designs.views import mean_over
from cotpi._designs.pairwise import ArmLaw, Pairwise
from cotpi._designs.shifted import Shifted
from cotpi._designs.yardstick import Yardstick, yardsticks

__all__ = [
    "MOST_GROUPS",
    "ArmLaw",
    "Design",
    "FoldTraining",
    "NodeView",
    "Observational",
    "Observed",
    "Pairwise",
    "Problem",
    "Propensity",
    "ScoreCells",
    "Scorer",
    "Scores",
    "Shifted",
    "View",
    "ViewPotentials",
    "Yardstick",
    "adjusted_scorer",
    "contradictions",
    "contrasts",
    "design_of",
    "effective_size",
    "fit_rates",
    "has_noncompliance",
    "mean_over",
    "problem_of",
    "score_cells",
    "side_by_side",
    "views_of",
    "with_calibrated_chances",
    "with_fitted_population",
    "with_fitted_propensity",
    "with_response",
    "with_strata",
    "yardsticks",
]
