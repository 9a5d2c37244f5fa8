"""Learn each arm's law given the covariates, from training rows."""

from cotpi._laws.indices import NO_INDEX, ShapeIndex, find_index, split_cells
from cotpi._laws.learners import learning_rows, z_score
from cotpi._laws.location import LocatedUnits, LocationModel, fit_means, tamed
from cotpi._laws.margins import (
    Copula,
    Margin,
    Margins,
    arcsine_levels,
    fit_copula,
    fit_margins,
    is_described_by_mean,
    legendre_scores,
)
from cotpi._laws.ranks import sample_quantiles, uniform_ranks
from cotpi._laws.regression import GENEROUS, TermRegressor
from cotpi._laws.sharing import sharing_fits
from cotpi._laws.term_rows import TermRows
from cotpi._laws.terms import CovariateTerms, Units, in_own_arm
from cotpi._laws.training import Resolution, TrainingSet, start_training

__all__ = [
    "GENEROUS",
    "NO_INDEX",
    "Copula",
    "CovariateTerms",
    "LocatedUnits",
    "LocationModel",
    "Margin",
    "Margins",
    "Resolution",
    "ShapeIndex",
    "TermRegressor",
    "TermRows",
    "TrainingSet",
    "Units",
    "arcsine_levels",
    "find_index",
    "fit_copula",
    "fit_margins",
    "fit_means",
    "in_own_arm",
    "is_described_by_mean",
    "learning_rows",
    "legendre_scores",
    "sample_quantiles",
    "sharing_fits",
    "split_cells",
    "start_training",
    "tamed",
    "uniform_ranks",
    "z_score",
]
