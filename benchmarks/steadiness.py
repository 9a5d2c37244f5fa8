"""Coverage in small and clustered trials, and how much the seed can move an interval."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import cotpi
from benchmarks.study import SEED, Cell, Study, Target, judge, main, share_target
from benchmarks.trials import more_studies, real_studies
from cotpi._common import BoolArray, FloatArray, Workers

N_SEEDS = 8
TRIALS = 1000
PLACES = [  # cases, and units per arm
    ("small earnings, variance", 50),
    ("small earnings, variance", 200),
    ("small skewed, variance", 50),
    ("small skewed, variance", 200),
    ("small negative binomial, variance", 50),
    ("small negative binomial, variance", 200),
    ("small no effect in most, variance", 200),
    ("small no effect in most, harm", 50),
    ("small no effect in most, harm", 200),
    ("small normal, harm", 200),
    ("small no effect, harm", 200),
    ("absolute effect, no effect in half", 1000),
    ("linear, variance", 50),
    ("linear, variance", 200),
    ("linear, harm", 200),
    ("useless covariates, variance", 50),
    ("useless covariates, variance", 200),
    ("useless covariates, harm", 50),
    ("useless covariates, harm", 200),
    ("20 clusters, skewed, variance", 400),
    ("40 clusters, skewed, variance", 400),
    ("20 clusters, normal, harm", 400),
    ("40 clusters, normal, harm", 400),
]
SLOW_PLACES = [  # which have one split, to save time
    ("binary, variance", 200),
    ("binary, harm", 200),
    ("rare jumps, variance", 500),
    ("slanting step, variance", 500),
    ("steps and ripples, variance", 500),
]
CELLS = [
    *(Cell(name, n, "debiased", TRIALS) for name, n in PLACES),
    *(Cell(name, n, "debiased, five folds", TRIALS) for name, n in SLOW_PLACES),
]
SIMULATED = {
    "spread counts": 500,
    "multiplicative": 200,
    "steps and ripples": 500,
    "slanting step": 1500,
    "slopes by site": 1000,
    "rare jumps": 1000,
    "rare slant": 1000,
    "binary": 1000,
}
ESTIMANDS = {"effect_variance": "variance", "share_harmed": "harm"}


def ends_covering(study: Study, cell: Cell) -> dict[str, BoolArray]:
    """For each end of the estimand's interval, the trials in which it holds the true bound on its side."""
    model, (low, high) = study.model(cell.case), study.results(cell)[:, 0, 4:].T
    # The true bounds are found numerically, so an exact zero or one may be off by rounding.
    return {"lower": low <= model.lower + 1e-9, "upper": high >= model.upper - 1e-9}


def coverage(study: Study) -> Iterator[Target]:
    for cell in study.some(CELLS):
        where = f"{cell.case.removeprefix('small ')}, n = {cell.n}"
        for end, covers in ends_covering(study, cell).items():
            yield share_target(f"{where}, {end}", "coverage", covers.mean(), len(covers), 0.93)


def one_seed(arguments: dict[str, Any], seed: int) -> list[float]:
    """The interval, and both standard errors."""
    with warnings.catch_warnings(action="ignore"):  # of poor overlap, in the observational studies
        result = cotpi.bounds(**arguments | {"rng": seed, "progress": False})
    errors = result.lower.standard_error, result.upper.standard_error
    return [*result.confidence_interval, *errors]


def over_seeds(study: Study, name: str, arguments: dict[str, Any]) -> FloatArray:
    path = study.cache / "debiased" / f"seeds, {name}.txt"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        seeds = range(2 if study.quick else N_SEEDS)
        np.savetxt(path, list(Workers(study.n_jobs).map(partial(one_seed, arguments), seeds, name)))
    return np.loadtxt(path)


def noise_target(name: str, by_seed: FloatArray) -> Target:
    """From the rows of `over_seeds`, for the less steady end."""
    ends, errors = np.hsplit(by_seed, 2)
    noise = float(np.max(ends.std(axis=0, ddof=1) / errors.mean(axis=0).clip(1e-12)))
    return Target(name, "SD of an end / its SE", noise, noise / (2 * len(ends) - 2) ** 0.5, most=0.25)


def fixed_data(study: Study) -> dict[str, dict[str, Any]]:
    """The real studies, and one trial from each of the models that are hardest on the seed."""
    studies = real_studies(study.files["actg"]) | more_studies()
    if study.quick:
        return {"JOBS II": studies["JOBS II"]}
    for name, n in SIMULATED.items():
        model = study.model(f"{name}, variance")
        columns = {"outcomes": model.outcomes, "treatment": "treated", "covariates": model.covariates}
        studies[f"simulated {name}"] = {"data": model.sample(n, rng=SEED), **columns}
    return studies


def seeds(study: Study) -> Iterator[Target]:
    for study_name, arguments in fixed_data(study).items():
        for estimand, question in ESTIMANDS.items():
            name = f"{study_name}, {question}"
            by_seed = over_seeds(study, name, arguments | {"estimand": estimand})
            yield noise_target(name, by_seed)


def run(study: Study) -> dict[str, pd.DataFrame]:
    targets = [judge(group(study)).assign(group=group.__name__) for group in (coverage, seeds)]
    return {"steadiness_targets": pd.concat(targets)}


if __name__ == "__main__":
    main(run, actg="the file of ACTG 175, from the R package speff2trial; without it that trial is left out")
