"""Real tables with arms dealt at random: time and width beside `dualbounds`, and what the seed can move."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

import cotpi
from benchmarks.baselines import dual_bounds
from benchmarks.study import QUICK_SIZE, SEED, Study, main, timed
from benchmarks.tables import N_ROWS, TABLES, dealt
from cotpi._common import TINY

N_SEEDS = 4
ESTIMANDS = ("effect_variance", "share_harmed")


def over_seeds(study: Study, arguments: dict[str, Any]) -> dict[str, float]:
    """Means over the seeds, and each SD over them as a share of the standard error."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of ties and heaps in the tables
        seeds = range(2 if study.quick else N_SEEDS)
        results, seconds = zip(
            *(timed(cotpi.bounds, **arguments, rng=seed, progress=False) for seed in seeds), strict=True
        )
    estimates = np.array([[r.lower.estimate, r.upper.estimate] for r in results])
    errors = np.mean([[r.lower.standard_error, r.upper.standard_error] for r in results], axis=0).clip(TINY)
    ends = np.array([r.confidence_interval for r in results])
    plain = [r.without_covariates.upper.estimate - r.without_covariates.lower.estimate for r in results]
    low_noise, high_noise = ends.std(axis=0, ddof=1) / errors
    return {
        "seconds": np.mean(seconds),
        "width": np.diff(estimates).mean(),
        "interval": np.diff(ends).mean(),
        "plain_width": np.mean(plain),
        "estimate_noise": np.max(estimates.std(axis=0, ddof=1) / errors),
        "low_noise": low_noise,
        "high_noise": high_noise,
    }


def rival(arguments: dict[str, Any]) -> dict[str, float]:
    fit, seconds = timed(dual_bounds, **arguments)
    width, interval = (np.ptp(np.clip(ends, 0, None)) for ends in (fit.estimates, fit.cis))
    return {"rival_seconds": seconds, "rival_width": width, "rival_interval": interval}


def run(study: Study) -> dict[str, pd.DataFrame]:
    if study.runs_dualbounds:  # so that neither is timed while it loads code
        first = dealt("CPS wages", SEED)
        dual_bounds(**dealt("CPS wages", SEED, QUICK_SIZE), estimand=ESTIMANDS[0])
        cotpi.compare(**first, estimands=ESTIMANDS, progress=False)
    rows = []
    for name in ["Language scores"] if study.quick else TABLES:
        table = dealt(name, SEED, N_ROWS)
        for estimand in study.first(ESTIMANDS):
            arguments = table | {"estimand": estimand}
            row = {"table": name, "estimand": estimand} | over_seeds(study, arguments)
            if study.runs_dualbounds and estimand == "effect_variance":
                row |= rival(arguments)
            rows.append(row)
    return {"real_tables": pd.DataFrame(rows)}


if __name__ == "__main__":
    main(run)
