"""The analyses that the benchmarks compare, by name."""

from functools import partial

import cotpi
from cotpi._experiments import Estimator, analyse

RECIPE = cotpi.Resampling(wavelet="haar", level=4, support=(0, 1), n_covariate_draws=120, n_outcome_draws=120)

ESTIMATORS: dict[str, Estimator] = {
    "debiased": analyse,
    "recipe": partial(analyse, method=RECIPE),
    "resampling": partial(analyse, method="resampling"),
    "resampling, bootstrap": partial(
        analyse, method="resampling", standard_error="bootstrap", n_resamples=20
    ),
}
