"""The estimands, and the cost that each declares."""

from cotpi._estimands.average import AverageEffect
from cotpi._estimands.costs import Cost, CostFunction, Estimand, Linear, Quadratic, Step, Wording, declare
from cotpi._estimands.distances import AbsoluteEffect, EffectVariance, SquaredEffect
from cotpi._estimands.lookup import as_estimand
from cotpi._estimands.moments import Bilinear, Correlation
from cotpi._estimands.root import EffectSD, RootOfCost
from cotpi._estimands.shares import ShareBenefiting, ShareHarmed
from cotpi._estimands.worst import Shortfall, TailCost, WorstAffected
from cotpi._estimands.costs import NetStep, RESTRICTED_MEAN
from cotpi._estimands.net import NetBenefit

__all__ = [
    "RESTRICTED_MEAN",
    "AbsoluteEffect",
    "AverageEffect",
    "Bilinear",
    "Correlation",
    "Cost",
    "CostFunction",
    "EffectSD",
    "EffectVariance",
    "Estimand",
    "Linear",
    "NetBenefit",
    "NetStep",
    "Quadratic",
    "RootOfCost",
    "ShareBenefiting",
    "ShareHarmed",
    "Shortfall",
    "SquaredEffect",
    "Step",
    "TailCost",
    "Wording",
    "WorstAffected",
    "as_estimand",
    "declare",
]
