"""Coverage of each sharp bound in small and in clustered trials, with one covariate."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri
from scipy.stats import nbinom

from benchmarks.estimands import crossing, earnings, makarov
from benchmarks.shapes import Outcomes, no_effect, ranked_model, skewed
from benchmarks.study import Study, main, share
from cotpi import Debiased
from cotpi._analysis.experiments import analyse
from cotpi._common import FloatArray
from cotpi.simulations import Model

N_TRIALS = 150
N_SPLITS = 2  # the default makes 20 or more at these sizes, which takes ten times as long
ROUNDING = 1e-9
CLUSTER_SHARE = 0.25  # of the variance of the normal score behind each rank


def spread_counts(u: FloatArray, z: FloatArray, arm: int) -> FloatArray:
    return nbinom.ppf(u, 2, 2 / (2 + np.exp(0.5 + 1.5 * z + 0.3 * arm))).clip(0)


def draw_clusters(
    outcomes: Outcomes, n_clusters: int, n_control: int, n_treated: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Whole clusters are randomised. Their sizes are log-normal: the largest is some ten times the median."""
    n, sizes = n_control + n_treated, rng.lognormal(size=n_clusters)
    cluster = np.append(np.arange(n_clusters), rng.choice(n_clusters, n - n_clusters, p=sizes / sizes.sum()))
    shared, own = rng.normal(size=n_clusters)[cluster], ndtri(rng.random(n))
    u, z = ndtr(CLUSTER_SHARE**0.5 * shared + (1 - CLUSTER_SHARE) ** 0.5 * own), rng.random(n)
    y = np.where(cluster % 2, outcomes(u, z, 1), outcomes(u, z, 0))
    return pd.DataFrame({"y1": y, "z1": z, "treated": cluster % 2, "cluster": cluster})


def small_model(outcomes: Outcomes, question: str, n_clusters: int = 0) -> Model:
    if question == "harm":
        model = makarov(outcomes, "share_harmed", -1)
    else:
        model = ranked_model(outcomes, 1, 1, estimand="effect_variance")
    if not n_clusters:
        return model
    options = {**model.options, "clusters": "cluster"}
    return replace(model, draw=partial(draw_clusters, outcomes, n_clusters), options=options)


CASES = [  # a name, the outcomes, the question, units per arm, and clusters
    ("earnings", earnings, "variance", 50, 0),
    ("skewed", skewed, "variance", 50, 0),
    ("spread counts", spread_counts, "variance", 50, 0),
    ("normal", crossing, "harm", 50, 0),
    ("no effect", no_effect, "harm", 50, 0),
    ("skewed", skewed, "variance", 200, 20),
]


def run(study: Study) -> dict[str, pd.DataFrame]:
    rows, estimator = [], partial(analyse, method=Debiased(n_repeats=N_SPLITS))
    for name, outcomes, question, n, n_clusters in study.first(CASES):
        model = small_model(outcomes, question, n_clusters)
        low, high = study.trials(estimator, model, n, N_TRIALS)[:, 0, 4:].T
        row = {"outcome": name, "question": question, "n": n, "clusters": n_clusters, "trials": len(low)}
        row |= share("lower", low <= model.lower + ROUNDING)
        row |= share("upper", high >= model.upper - ROUNDING)
        rows.append(row | {"width": np.median(high - low) / (model.upper - model.lower)})
    return {"small": pd.DataFrame(rows)}


if __name__ == "__main__":
    main(run)
