"""Coverage of the truth in studies whose designs are drawn at random, with default settings."""

import warnings
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.populations import CHOICES, analyse, draw_plan, observed, truth
from benchmarks.study import SEED, Study, main, share

N_DRAWS, QUICK_DRAWS = 800, 1
INTERVALS = ["low", "high", "plain_low", "plain_high"]
ROUNDING = 1e-9


def one_draw(number: int) -> dict[str, Any]:
    """One study's plan, truth and intervals. A refusal gives no interval, which counts as a miss."""
    rng = np.random.default_rng([SEED, number])
    plan = draw_plan(rng)
    table = observed(plan, rng)
    row = {"draw": number, **asdict(plan), "truth": truth(plan, rng), "refusal": "", "warned": False}
    row |= dict.fromkeys(INTERVALS, np.nan)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = analyse(plan, table)
        except ValueError as error:
            return row | {"refusal": str(error)}
    plain = result.without_covariates.confidence_interval if result.without_covariates else [np.nan] * 2
    ends = dict(zip(INTERVALS, [*result.confidence_interval, *plain], strict=True))
    return row | ends | {"warned": bool(caught)}


def covers(draws: pd.DataFrame) -> pd.Series:
    return draws["truth"].between(draws["low"] - ROUNDING, draws["high"] + ROUNDING)


def is_identified(draws: pd.DataFrame) -> pd.Series:
    """Bounds are often far from the truth on both sides. An identified average effect has no such slack."""
    is_bounded = draws["dropout"].isin(["monotone", "worst case"]) | (draws["compliance"] == "everyone")
    is_bounded |= (draws["censoring"] == "worst case") | (draws["dial"] == "confounding")
    return (draws["estimand"] == "average_effect") & ~is_bounded


def figures(draws: pd.DataFrame) -> dict[str, float]:
    averages = draws[is_identified(draws)]
    widening = (draws["high"] - draws["low"]) / (draws["plain_high"] - draws["plain_low"])
    return {
        "studies": len(draws),
        "refused": (draws["refusal"] != "").sum(),
        "warned": draws["warned"].sum(),
        **share("coverage", covers(draws)),
        "averages": len(averages),
        **share("average_coverage", covers(averages)),
        "most_widening": widening.max(),
    }


def run(study: Study) -> dict[str, pd.DataFrame]:
    draws = pd.DataFrame(study.map(one_draw, range(QUICK_DRAWS if study.quick else N_DRAWS), "designs"))
    rows = [{"feature": "all", "value": "studies"} | figures(draws)]
    for feature in CHOICES:
        rows += [
            {"feature": feature, "value": value} | figures(part) for value, part in draws.groupby(feature)
        ]
    return {"random_designs": pd.DataFrame(rows), "random_designs_misses": draws[~covers(draws)]}


if __name__ == "__main__":
    main(run)
