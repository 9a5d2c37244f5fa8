"""The estimators that the benchmarks compare, by name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.linalg import sqrtm
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor
from sklearn.svm import SVR

import cotpi
from benchmarks.baselines import binned, dual_bounds, vip
from benchmarks.rivals import boosted, earlier_release
from cotpi._analysis.experiments import Estimator, analyse
from cotpi._common import FloatArray
from cotpi.simulations import Model

RECIPE = cotpi.Resampling(wavelet="haar", level=4, support=(0, 1), n_covariate_draws=120, n_outcome_draws=120)
BOOTSTRAP = {"standard_error": "bootstrap", "n_resamples": 20}
FIVE_FOLDS = cotpi.Debiased(n_folds=5, n_repeats=1)
REGRESSORS = {
    "least squares": LinearRegression(),
    "nearest neighbours": KNeighborsRegressor(),
    "support vectors": SVR(C=3),
    "boosting": HistGradientBoostingRegressor(max_iter=40, learning_rate=0.2, min_samples_leaf=10),
}
DUALBOUNDS_COSTS = {
    "squared_effect": lambda y0, y1: (y1 - y0) ** 2,
    "share_benefiting": lambda y0, y1: y1 > y0,
}


def lower_only(baseline: Callable[..., float], sample: pd.DataFrame, model: Model, rng: object) -> FloatArray:
    arms = [
        rows[list(names)].to_numpy()
        for _, rows in sample.groupby("treated")
        for names in (model.outcomes, model.covariates)
    ]
    result = np.full((2, 6), np.nan)
    result[0, 0] = baseline(*arms)
    return result


def run_dualbounds(
    outcome_model: str, sample: pd.DataFrame, model: Model, rng: np.random.Generator
) -> FloatArray:
    """For the effect's variance it bounds the mean squared effect, whose set is exactly as wide."""
    costs = DUALBOUNDS_COSTS | {
        "effect_variance": DUALBOUNDS_COSTS["squared_effect"],
        "share_harmed": lambda y0, y1: y1 < y0,
    }
    return dual_bounds(
        costs[model.options.get("estimand", "squared_effect")],
        outcome_model,
        rng,
        outcome=sample[model.outcomes[0]].to_numpy(),
        treatment=sample["treated"].to_numpy(),
        covariates=pd.get_dummies(sample[list(model.covariates)]).to_numpy(float),
        propensities=np.full(len(sample), sample["treated"].mean()),
    )


def oracle(sample: pd.DataFrame, model: Model, rng: object) -> FloatArray:
    """The mean scores under the true potentials, for a scenario of the paper: normal, with a fixed spread."""
    control, treated = model.draw.args[0]
    y, z = (sample[list(names)].to_numpy() for names in (model.outcomes, model.covariates))
    is_treated, effects = sample["treated"].to_numpy() == 1, treated.mean(z) - control.mean(z)
    noise0, noise1 = (y - control.mean(z))[~is_treated], (y - treated.mean(z))[is_treated]
    root = sqrtm(control.covariance)
    best_map = np.linalg.inv(root) @ sqrtm(root @ treated.covariance @ root) @ np.linalg.inv(root)
    result = np.full((2, 6), np.nan)
    for row, pairing in zip(result, (best_map, -best_map), strict=True):
        f = noise0 * (noise0 - noise0 @ pairing - 2 * effects[~is_treated])
        g = noise1 * (noise1 - noise1 @ np.linalg.inv(pairing) + 2 * effects[is_treated])
        row[0] = sum(part.sum(axis=1).mean() for part in (effects**2, f, g))
    return result


ESTIMATORS: dict[str, Estimator] = {
    "debiased": analyse,
    "debiased, five folds": partial(analyse, method=FIVE_FOLDS),
    **{name: partial(analyse, method=replace(FIVE_FOLDS, regressor=r)) for name, r in REGRESSORS.items()},
    "resampling": partial(analyse, method="resampling"),
    "resampling, bootstrap": partial(analyse, method="resampling", **BOOTSTRAP),
    "recipe": partial(analyse, method=RECIPE),
    "recipe, bootstrap": partial(analyse, method=RECIPE, **BOOTSTRAP),
    "recipe, for grades": partial(analyse, method=replace(RECIPE, support=(0, 4.4))),
    "oracle": oracle,
    "VIP": partial(lower_only, vip),
    "binned": partial(lower_only, binned),
    "dualbounds, ridge": partial(run_dualbounds, "ridge"),
    "dualbounds, knn": partial(run_dualbounds, "knn"),
    "dualbounds, forest": partial(run_dualbounds, "rf"),
    "boosted": boosted,
    "earlier release": earlier_release,
}
# A quick run only tries the code, so it takes the fewest folds, draws and resamples.
QUICK_RECIPE = replace(RECIPE, n_covariate_draws=10, n_outcome_draws=20)
QUICK_RESAMPLING = cotpi.Resampling(level=1, n_covariate_draws=16, n_outcome_draws=16)
QUICK_ESTIMATORS = ESTIMATORS | {
    "debiased": partial(analyse, method=cotpi.Debiased(n_folds=2, n_repeats=1)),
    "resampling": partial(analyse, method=QUICK_RESAMPLING),
    "resampling, bootstrap": partial(ESTIMATORS["resampling, bootstrap"], method=QUICK_RESAMPLING),
    "recipe": partial(analyse, method=QUICK_RECIPE),
    "recipe, bootstrap": partial(ESTIMATORS["recipe, bootstrap"], method=QUICK_RECIPE),
}
