"""What a user's regressor does to the width and the coverage, beside the default on the same trials."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.estimators import REGRESSORS
from benchmarks.steadiness import ends_covering
from benchmarks.study import Cell, Study, Target, judge, main, share_target
from cotpi._common import FloatArray

N, TRIALS = 400, 3
SMALL_N, MANY_TRIALS = 200, 500
CLOSE_CALLS = [("least squares", "linear, variance"), ("support vectors", "bump, variance")]
SHAPES = [
    "steps and ripples",
    "linear",
    "waves",
    "checkerboard",
    "bump",
    "patchy effect",
    "4 covariates in 30",
    "heavy tails",
    "multiplicative",
    "spread counts",
]
CASES = [f"{shape}, {question}" for shape in SHAPES for question in ("variance", "harm")]


def widths(study: Study, name: str, estimator: str) -> FloatArray:
    """The set's and the interval's, with shape (2, trials)."""
    lower, upper = study.results(Cell(name, N, estimator, TRIALS)).swapaxes(0, 1)
    return np.array([upper[:, 0] - lower[:, 0], lower[:, 5] - lower[:, 4]])


def regressor_targets(study: Study, regressor: str) -> Iterator[Target]:
    ratios = np.hstack(
        [
            widths(study, name, regressor) / widths(study, name, "debiased, five folds")
            for name in study.some(CASES)
        ]
    )
    for what, ratio in zip(("set", "interval"), ratios, strict=True):
        where = f"{regressor}, {what}"
        yield Target(
            where, "width / the default's, mean", ratio.mean(), ratio.std(ddof=1) / len(ratio) ** 0.5
        )
        yield Target(where, "the same, at best", ratio.min(), 0)
        yield Target(where, "the same, at worst", ratio.max(), 0, most=1)


def coverage(study: Study, regressor: str, name: str) -> Iterator[Target]:
    """Choosing between two fits could cost coverage, most of all where they are about as good."""
    cell, where = Cell(name, SMALL_N, regressor, MANY_TRIALS), f"{regressor}, {name}"
    own, default = (
        study.results(cell._replace(estimator=estimator))[:, 0, 4:]
        for estimator in (regressor, "debiased, five folds")
    )
    yield Target(where, "share of trials that use it", np.any(own != default, axis=1).mean(), 0)
    for end, covers in ends_covering(study, cell).items():
        yield share_target(where, f"coverage of the {end} end", covers.mean(), len(covers), 0.93)


def run(study: Study) -> dict[str, pd.DataFrame]:
    names = list(REGRESSORS)[:1] if study.quick else REGRESSORS
    targets = [target for name in names for target in regressor_targets(study, name)]
    targets += [target for pair in CLOSE_CALLS for target in coverage(study, *pair)]
    return {"regressors_targets": judge(targets)}


if __name__ == "__main__":
    main(run)
