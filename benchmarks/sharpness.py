"""How wide the estimated set is, beside the sharp one, on many shapes of data."""

from functools import partial

import numpy as np
import pandas as pd

import cotpi
from benchmarks.landscapes import LANDSCAPES, landscape_model
from benchmarks.study import SEED, Study, main

SIZES = (1000, 10_000)
ROUNDING = 1e-9


def shape_rows(name: str, sizes: tuple[int, ...]) -> list[dict[str, object]]:
    """One trial of each size. The share harmed has known bounds only for a single outcome."""
    landscape = LANDSCAPES[name]
    estimands = ["effect_variance", "share_harmed"] if len(landscape.outcomes) == 1 else ["effect_variance"]
    models = [landscape_model(landscape, estimand) for estimand in estimands]
    columns = {"outcomes": models[0].outcomes, "treatment": "treated", "covariates": models[0].covariates}
    rows = []
    for n in sizes:
        sample = models[0].sample(n, rng=np.random.default_rng([SEED, n, *name.encode()]))
        results = cotpi.compare(sample, **columns, estimands=estimands, progress=False).results
        for estimand, model, result in zip(estimands, models, results, strict=True):
            sharp, plain = model.upper - model.lower, result.without_covariates
            low, high = result.confidence_interval
            rows.append(
                {
                    "shape": name,
                    "estimand": estimand,
                    "n": n,
                    "width": (result.upper.estimate - result.lower.estimate) / sharp,
                    "plain_width": (plain.upper.estimate - plain.lower.estimate) / sharp,
                    "lower_covers": low <= model.lower + ROUNDING,
                    "upper_covers": high >= model.upper - ROUNDING,
                }
            )
    return rows


def run(study: Study) -> dict[str, pd.DataFrame]:
    names, sizes = (["linear"], (1000,)) if study.quick else (LANDSCAPES, SIZES)
    by_shape = study.map(partial(shape_rows, sizes=sizes), names, "shapes")
    return {"sharpness": pd.DataFrame([row for rows in by_shape for row in rows])}


if __name__ == "__main__":
    main(run)
