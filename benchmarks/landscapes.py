"""Models in which the covariates act in many ways, with exact bounds on the effect's variance and on harm.

Each gives an arm's quantile function at every value of its covariates, which are made from uniform numbers z.
Several outcomes are independent given the covariates. So pairing equal ranks gives the least variance, and
opposite ranks the greatest; and for one outcome Makarov's formula gives the share harmed.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit, gammaincinv, ndtri, stdtrit

from cotpi._common import FloatArray
from cotpi.simulations import Model

N_POINTS, N_RANKS = 2**12, 400
LEVEL_EFFECTS = np.random.default_rng(0).normal(size=(2, 1000))

Quantiles = Callable[[FloatArray, FloatArray, int], FloatArray]


class Landscape(NamedTuple):
    """`outcomes[k](u, z, arm)` is a quantile function, where z[j] is covariate j.

    With `n_levels`, the trial shows each of the first covariates only as one of that many labels.
    """

    outcomes: list[Quantiles]
    n_covariates: int = 6
    n_levels: tuple[int, ...] = ()


def steps(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    box = (z[0] > 0.4) & (z[1] > 0.3) & (z[2] < 0.7)
    return 4 * box + 3 * np.cos(8 * z[3] * z[4]) + arm * (1 + 2 * z[0]) + ndtri(u)


def linear(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 3 * z[0] - 2 * z[1] + z[2] + arm * (z[0] - 0.2) + (1 + 0.3 * arm) * ndtri(u)


def curves(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 2 * np.sin(7 * z[0]) + 6 * np.abs(z[1] - 0.4) + 3 * (z[2] > 0.6) + arm * z[1] + ndtri(u)


def waves(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 3 * np.sin(5 * z[0] * z[1] + 3 * z[2]) + 2 * z[3] + arm * (2 * z[4] - 0.5) + ndtri(u)


def checkerboard(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 2 * np.sign(np.sin(9 * z[0]) * np.sin(7 * z[1])) + arm * (0.5 + z[2]) + ndtri(u)


def bump(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 7 * np.exp(-8 * np.sum((z[:3] - 0.5) ** 2, axis=0)) + arm * (2 * z[3] - 0.5) + ndtri(u)


def slanting_step(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    """A risk score that crosses a threshold."""
    return 5 * (z[0] + 2 * z[1] - z[2] + z[3] / 2 > 1.1) + arm * (2 * z[4] - 0.5) + ndtri(u)


def two_scores(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    """Two risk scores, each with its own threshold."""
    return 3 * (z[0] + z[1] > z[2] + 0.5) + 3 * (z[3] - z[1] > z[4] / 2) + arm * (2 * z[5] - 0.5) + ndtri(u)


def both_scores(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    """A jump where two risk scores have both passed their thresholds."""
    return 4 * ((z[0] + z[1] > 0.8) & (z[2] - z[3] < 0.2)) + arm * (2 * z[5] - 0.5) + ndtri(u)


def rare_slant(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    """A score whose threshold one unit in thirty crosses."""
    return 10 * (z[0] + z[1] + z[2] > 2.42) + arm * (2 * z[3] - 0.5) + ndtri(u)


def slanting_waves(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 2 * np.sin(7 * z[0] - 5 * z[1] + 4 * z[2]) + arm * (2 * z[3] - 0.5) + ndtri(u)


def ball(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 4 * (np.sum((z[:3] - 0.4) ** 2, axis=0) < 0.2) + arm * (2 * z[3] - 0.5) + ndtri(u)


def patchy_effect(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    effect = 4 * ((z[0] > 0.5) & (z[1] + z[2] < 1.1)) - 2 * ((z[3] > 0.7) & (z[4] > 0.4))
    return 2 * z[5] + arm * effect + ndtri(u)


def weak(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    slopes = 0.13 * LEVEL_EFFECTS[0, : len(z)]
    return np.tensordot(slopes, ndtri(z), 1) + arm * (2 * z[0] - 0.5) + ndtri(u)


def sparse(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 4 * ((z[7] > 0.5) & (z[19] < 0.6)) + 5 * np.maximum(z[3], z[11]) + arm * z[7] + ndtri(u)


def sites(n_levels: int, u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    level, effect = LEVEL_EFFECTS[:, (n_levels * z[0]).astype(int)]
    return level + 2 * z[1] + arm * (0.5 + effect / 2) + ndtri(u)


def site_slopes(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    level, slope = LEVEL_EFFECTS[:, (40 * z[0]).astype(int)]
    return level + 2 * slope * ndtri(z[1]) + arm * (0.3 + z[2]) + ndtri(u)


def crossed(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    cell = 12 * (15 * z[0]).astype(int) + (12 * z[1]).astype(int)
    return 2 * LEVEL_EFFECTS[0, cell] + arm * (2 * z[2] - 0.3) + ndtri(u)


def rare_jumps(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 25 * (z[0] > 0.98) + 2 * z[1] + arm * (0.5 + 10 * (z[2] > 0.97)) + ndtri(u)


def heavy(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 4 * ((z[0] > 0.5) & (z[1] > 0.3)) + 2 * z[2] + arm * (2 * z[3] - 0.5) + stdtrit(5, u)


def fanning(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    spread = 0.5 + 2 * ((z[0] > 0.5) == (z[1] > 0.5)) * arm + z[2] * (1 - arm)
    return 2 * z[3] + arm * (0.5 + z[4]) + spread * ndtri(u)


def multiplicative(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return np.exp(0.6 * ndtri(z[0]) + z[1] - z[2] + arm * (0.6 * z[3] - 0.1) + 0.4 * ndtri(u))


def zero_inflated(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    zeros = expit(2 - 4 * z[0] - 0.5 * arm)
    ranks = ((u - zeros) / (1 - zeros)).clip(0)
    return np.exp(2 * z[1] * z[2] + 0.2 * arm) * gammaincinv(4, ranks)


def censored(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return (8 * z[0] * z[1] + 3 * (z[2] > 0.5) - 3 + arm * (2 * z[3] - 0.5) + ndtri(u)).clip(0)


def poisson_counts(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return stats.poisson.ppf(u, np.exp(1 + 0.8 * ndtri(z[0]) + z[1] * z[2] + 0.3 * arm)).clip(0)


def spread_counts(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    """Negative binomial, so the spread grows with the mean."""
    mean = np.exp(2.5 * z[0] + (z[1] > 0.5) * z[2] + 0.3 * arm)
    return stats.nbinom.ppf(u, 2, 2 / (2 + mean)).clip(0)


def binary(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return 1.0 * (u > expit(2 - 4 * ((z[0] > 0.4) & (z[1] < 0.7)) + 2 * z[2] - 1 - arm * (2 * z[3] - 0.5)))


def ordinal(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return (3 + 2 * np.cos(6 * z[0] * z[1]) + arm * (2 * z[2] - 0.5) + 0.8 * ndtri(u)).round().clip(1, 5)


def chirp(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    """Donoho and Johnstone's Doppler curve, whose waves get ever faster towards zero."""
    return 5 * np.sqrt(z[0] * (1 - z[0])) * np.sin(2.1 * np.pi / (z[0] + 0.05)) + arm * z[0] + ndtri(u)


def useless(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    """Skewed, and the covariates say nothing."""
    return 0 * z[0] + 0.3 * arm + (1 + 0.3 * arm) * gammaincinv(2, u)


LANDSCAPES = {
    "steps and ripples": Landscape([steps]),
    "linear": Landscape([linear]),
    "additive curves": Landscape([curves]),
    "waves": Landscape([waves]),
    "checkerboard": Landscape([checkerboard]),
    "bump": Landscape([bump]),
    "slanting step": Landscape([slanting_step]),
    "two scores": Landscape([two_scores]),
    "both scores": Landscape([both_scores]),
    "rare slant": Landscape([rare_slant]),
    "slanting waves": Landscape([slanting_waves]),
    "ball": Landscape([ball]),
    "chirp": Landscape([chirp], 1),
    "patchy effect": Landscape([patchy_effect]),
    "60 weak covariates": Landscape([weak], 60),
    "4 covariates in 30": Landscape([sparse], 30),
    "80 sites": Landscape([partial(sites, 80)], 3, (80,)),
    "600 sites": Landscape([partial(sites, 600)], 3, (600,)),
    "slopes by site": Landscape([site_slopes], 4, (40,)),
    "crossed categories": Landscape([crossed], 4, (15, 12)),
    "rare jumps": Landscape([rare_jumps], 4),
    "heavy tails": Landscape([heavy]),
    "fanning": Landscape([fanning]),
    "multiplicative": Landscape([multiplicative]),
    "zero-inflated": Landscape([zero_inflated]),
    "censored": Landscape([censored]),
    "Poisson counts": Landscape([poisson_counts]),
    "spread counts": Landscape([spread_counts]),
    "binary": Landscape([binary]),
    "ordinal": Landscape([ordinal]),
    "useless covariates": Landscape([useless]),
    "two outcomes": Landscape([waves, patchy_effect]),
    "three mixed outcomes": Landscape([censored, ordinal, bump]),
}


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{k}" for k in range(count)]


def draw(landscape: Landscape, n_control: int, n_treated: int, rng: np.random.Generator) -> pd.DataFrame:
    arms = []
    for arm, size in enumerate((n_control, n_treated)):
        z = rng.random((landscape.n_covariates, size))
        outcomes = [quantiles(rng.random(size), z, arm) for quantiles in landscape.outcomes]
        columns = _names("y", len(outcomes)) + _names("z", len(z))
        arms.append(pd.DataFrame(np.array([*outcomes, *z]).T, columns=columns).assign(treated=arm))
    table = pd.concat(arms, ignore_index=True)
    for k, count in enumerate(landscape.n_levels):
        table[f"z{k}"] = (count * table[f"z{k}"]).astype(int).astype("category")
    return table


def _quantile_grids(landscape: Landscape) -> tuple[FloatArray, FloatArray]:
    """Quantiles with shape (outcomes, arms, points, ranks); and the ranks' edges, which crowd the tails."""
    z = stats.qmc.Sobol(landscape.n_covariates, rng=0).random(N_POINTS).T[:, :, None]
    levels = np.sin(np.linspace(0, np.pi / 2, 2 * N_RANKS + 1)) ** 2
    grids = [[quantiles(levels[1::2], z, arm) for arm in (0, 1)] for quantiles in landscape.outcomes]
    return np.array(grids), levels[::2]


def _variance_bounds(grids: FloatArray, edges: FloatArray) -> list[float]:
    bounds = []
    for treated in (grids[:, 1], grids[:, 1, :, ::-1]):
        effects = treated - grids[:, 0]
        means, squares = ((effects**power @ np.diff(edges)).mean(axis=1) for power in (1, 2))
        bounds.append(float(np.sum(squares - means**2)))
    return bounds


def _harm_bounds(grids: FloatArray, edges: FloatArray) -> list[float]:
    bounds = []
    for y0, y1 in zip(*grids[0], strict=True):
        lower = np.max(edges[y1.searchsorted(y1, "right")] - edges[y0.searchsorted(y1, "right")])
        upper = 1 + np.min(edges[y1.searchsorted(y0, "left")] - edges[y0.searchsorted(y0, "right")])
        bounds.append([max(lower, 0), min(upper, 1)])
    return list(np.mean(bounds, axis=0))


def landscape_model(landscape: Landscape, estimand: str) -> Model:
    find_bounds = {"effect_variance": _variance_bounds, "share_harmed": _harm_bounds}[estimand]
    lower, upper = find_bounds(*_quantile_grids(landscape))
    return Model(
        draw=partial(draw, landscape),
        outcomes=_names("y", len(landscape.outcomes)),
        covariates=_names("z", landscape.n_covariates),
        lower=lower,
        upper=upper,
        options={"estimand": estimand},
    )
