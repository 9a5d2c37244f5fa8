"""Learn each arm's law given the covariates, from training rows."""

from cotpi._laws.indices import NO_INDEX, ShapeIndex, find_index, split_cells
from cotpi._laws.learners import learning_rows
from cotpi._laws.location import LocatedUnits, LocationFit, LocationModel, fit_location, fit_means, tamed
from cotpi._laws.margins import (
    Copula,
    Margin,
    Margins,
    arcsine_levels,
    fit_copula,
    fit_margins,
    legendre_scores,
)
from cotpi._laws.ranks import sample_quantiles, uniform_ranks
from cotpi._laws.regression import GENEROUS, TermRegressor
from cotpi._laws.term_rows import TermRows
from cotpi._laws.terms import CovariateTerms, Units, in_own_arm
from cotpi._laws.training import Resolution, TrainingSet, start_training, training_set
from cotpi._laws.spreads import z_score
from cotpi._laws.censoring import CensoringModel, StandIns, fit_censoring, with_outcomes
from cotpi._laws.effects import EffectModel, SharedLaw, fit_effect

__all__ = [
    "GENEROUS",
    "NO_INDEX",
    "CensoringModel",
    "Copula",
    "CovariateTerms",
    "EffectModel",
    "LocatedUnits",
    "LocationFit",
    "LocationModel",
    "Margin",
    "Margins",
    "Resolution",
    "ShapeIndex",
    "SharedLaw",
    "StandIns",
    "TermRegressor",
    "TermRows",
    "TrainingSet",
    "Units",
    "arcsine_levels",
    "find_index",
    "fit_censoring",
    "fit_copula",
    "fit_effect",
    "fit_location",
    "fit_margins",
    "fit_means",
    "in_own_arm",
    "learning_rows",
    "legendre_scores",
    "sample_quantiles",
    "split_cells",
    "start_training",
    "tamed",
    "training_set",
    "uniform_ranks",
    "with_outcomes",
    "z_score",
]
