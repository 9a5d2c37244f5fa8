"""The debiased estimator's error beside the least possible, on the paper's nine scenarios and sizes.

An oracle that knows the true potentials is unbiased, and has exactly the efficient SD. Its errors on the same
trials follow ours closely, so comparing with them takes far fewer trials than comparing with that SD.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.paper import RECIPE_REPETITIONS, SCENARIO_SIZES
from benchmarks.study import Cell, Study, Target, judge, main, paired_rmse_ratio, ratio, share_target
from cotpi.simulations import MODELS

REPETITIONS = 200
CELLS = [Cell(name, n, "debiased", REPETITIONS) for name, sizes in SCENARIO_SIZES.items() for n in sizes]
BOUNDS = ("lower", "upper")


def place(cell: Cell, bound: str) -> str:
    return f"{cell.case}, n = {cell.n}, {bound}"


def errors(study: Study) -> Iterator[Target]:
    for cell in CELLS:
        model = MODELS[cell.case]
        ours, best = (
            study.results(cell._replace(estimator=name))[:, :, 0] - [model.lower, model.upper]
            for name in ("debiased", "oracle")
        )
        gaps = (ours - best) / model.efficient_sd(cell.n)
        for k, bound in enumerate(BOUNDS):
            where, error = place(cell, bound), gaps[:, k].std(ddof=1) / len(gaps) ** 0.5
            yield Target(where, "RMSE / the oracle's", *paired_rmse_ratio(ours[:, k], best[:, k]), most=1.1)
            yield Target(where, "bias / efficient SD", gaps[:, k].mean(), error, -0.3, 0.3)


def coverage(study: Study) -> Iterator[Target]:
    """Over all the cells, since one has too few trials."""
    shares = study.table(CELLS)
    for bound, rows in shares.groupby("bound"):
        for column, figure in (("coverage", "the bound's interval"), ("estimand_coverage", "the estimand's")):
            share, count = np.average(rows[column], weights=rows["repetitions"]), rows["repetitions"].sum()
            yield share_target(f"{count} trials, {bound}", figure, share, count, 0.93, 0.98)


def beside_recipe(study: Study) -> Iterator[Target]:
    for cell in CELLS:
        if cell[:2] in [("scenario 2", 1000), ("scenario 3", 4000)]:
            recipe = study.summary(cell._replace(estimator="recipe", repetitions=RECIPE_REPETITIONS))
            gain = ratio(recipe.loc["lower"], study.summary(cell).loc["lower"], "rmse")
            yield Target(place(cell, "lower"), "the recipe's RMSE / RMSE", *gain, least=5)


def run(study: Study) -> dict[str, pd.DataFrame]:
    targets = [
        judge(group(study)).assign(group=group.__name__) for group in (errors, coverage, beside_recipe)
    ]
    return {"efficiency_targets": pd.concat(targets)}


if __name__ == "__main__":
    main(run)
