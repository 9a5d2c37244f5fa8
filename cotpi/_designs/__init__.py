"""How units were sampled and assigned: from potentials to scores."""

from cotpi._designs.at_random import with_response
from cotpi._designs.checks import contradictions
from cotpi._designs.design import Design, worth
from cotpi._designs.dispatch import design_of, views_of
from cotpi._designs.errors import ScoreCells, contrasts, score_cells
from cotpi._designs.observational import Scorer, adjusted_scorer
from cotpi._designs.problem import Problem, has_noncompliance, problem_of
from cotpi._designs.propensity import Propensity, with_fitted_population, with_fitted_propensity
from cotpi._designs.rates import fit_rates
from cotpi._designs.scores import Scores
from cotpi._designs.strata import with_strata
from cotpi._designs.views import Learned, Lesson, NodeView, Observed, View, side_by_side

__all__ = [
    "Design",
    "Learned",
    "Lesson",
    "NodeView",
    "Observed",
    "Problem",
    "Propensity",
    "ScoreCells",
    "Scorer",
    "Scores",
    "View",
    "adjusted_scorer",
    "contradictions",
    "contrasts",
    "design_of",
    "fit_rates",
    "has_noncompliance",
    "problem_of",
    "score_cells",
    "side_by_side",
    "views_of",
    "with_fitted_population",
    "with_fitted_propensity",
    "with_response",
    "with_strata",
    "worth",
]
