"""Sharp bounds on how treatment effects vary, by conditional optimal transport.

The names below, with the modules `estimands`, `plots` and `simulations`, are the whole public interface.
"""

__version__ = "0.2.0"

from cotpi import estimands, plots, simulations
from cotpi._analysis import bounds, compare, covariate_importance, heterogeneity, sensitivity
from cotpi._wavelets import WaveletBasis
from cotpi._wavelets import besov_norm, estimate_smoothness
from cotpi._estimators import Debiased
from cotpi._wavelets import WaveletDensity
from cotpi._analysis import EffectDistribution, effect_distribution
from cotpi._analysis import monte_carlo
from cotpi._explorer import explore
from cotpi._data import AtRandom, Survival
from cotpi._designs import Propensity
from cotpi._estimators import Resampling
from cotpi._results import Bounds, Comparison, CovariateImportance, Heterogeneity, Sensitivity
from cotpi._transport import conditional_transport

__all__ = [
    "AtRandom",
    "Bounds",
    "Comparison",
    "CovariateImportance",
    "Debiased",
    "EffectDistribution",
    "Heterogeneity",
    "Propensity",
    "Resampling",
    "Sensitivity",
    "Survival",
    "WaveletBasis",
    "WaveletDensity",
    "besov_norm",
    "bounds",
    "compare",
    "conditional_transport",
    "covariate_importance",
    "effect_distribution",
    "estimands",
    "estimate_smoothness",
    "explore",
    "heterogeneity",
    "monte_carlo",
    "plots",
    "sensitivity",
    "simulations",
]
