"""What cotpi is set beside: the paper's two rivals for the lower bound, and the package `dualbounds`."""

import warnings
from typing import Any

import numpy as np
import ot
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.study import SEED
from cotpi._common import FloatArray

PENALTY = 10


def _exact_plan(first: FloatArray, second: FloatArray, costs: FloatArray) -> FloatArray:
    with warnings.catch_warnings(action="error"):  # POT only warns of an unfinished solve
        return ot.emd(first, second, costs, numItermax=10**9)


def vip(y0: FloatArray, z0: FloatArray, y1: FloatArray, z1: FloatArray) -> float:
    """Transport between the samples with a penalty on unequal covariates; the penalty is not counted."""
    costs = cdist(y0, y1, "sqeuclidean")
    plan = _exact_plan(ot.unif(len(y0)), ot.unif(len(y1)), costs + PENALTY * cdist(z0, z1, "sqeuclidean"))
    return float(np.vdot(plan, costs))


def binned(y0: FloatArray, z0: FloatArray, y1: FloatArray, z1: FloatArray) -> float:
    """Cut one covariate on [0, 1] into cells, couple the arms' cells, and transport within them."""
    shares, middles, members = [], [], []
    for y, z in ((y0, z0), (y1, z1)):
        count = int(len(y) ** (1 / 3) + 1e-9)
        cells = np.minimum((z[:, 0] * count).astype(int), count - 1)
        used, sizes = np.unique(cells, return_counts=True)
        shares.append(sizes / len(y))
        middles.append((used + 0.5) / count)
        members.append([y[cells == cell, 0] for cell in used])
    plan = _exact_plan(*shares, np.abs(np.subtract.outer(*middles)))
    return sum(plan[i, j] * ot.emd2_1d(members[0][i], members[1][j]) for i, j in np.argwhere(plan))


# It has no variance of the effect. The set for the mean squared effect is exactly as wide.
DUALBOUNDS_COSTS = {
    "effect_variance": lambda y0, y1, x: (y1 - y0) ** 2,
    "share_harmed": lambda y0, y1, x: y1 < y0,
}


def dual_bounds(
    data: pd.DataFrame, outcomes: str, treatment: str, covariates: list[str], estimand: str
) -> Any:
    """`dualbounds` with its defaults and the known chance, from the arguments of `cotpi.bounds`."""
    from dualbounds.generic import DualBounds

    np.random.seed(SEED)  # it draws its folds from the global state
    with warnings.catch_warnings(action="ignore"):
        return DualBounds(
            f=DUALBOUNDS_COSTS[estimand],
            outcome=data[outcomes].to_numpy(float),
            treatment=data[treatment].to_numpy(),
            covariates=pd.get_dummies(data[covariates]).to_numpy(float),
            propensities=np.full(len(data), data[treatment].mean()),
        ).fit(verbose=False)
