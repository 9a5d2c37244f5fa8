"""Coverage under dropout, non-compliance, strata and weights."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from benchmarks.study import Cell, Study, Target, judge, main, share_target
from benchmarks.troubles import TROUBLES

TRIALS = {300: 300, 3000: 150}
POINTS = ("at random, mean", "half comply, mean", "pairs, mean")
POINT_TRIALS = 1000  # these are cheap, and their intervals have no slack


def coverage(study: Study) -> Iterator[Target]:
    """With one split, to save time. The benchmark of random designs has the default number."""
    for n, usual in TRIALS.items():
        for name in study.some(TROUBLES):
            count = POINT_TRIALS if name in POINTS else usual
            table = study.summary(Cell(name, n, "debiased, five folds", count))
            for bound, row in table.iterrows():
                yield share_target(f"{name}, n = {n}", f"{bound} end", row["estimand_coverage"], count, 0.93)


def run(study: Study) -> dict[str, pd.DataFrame]:
    return {"designs_targets": judge(coverage(replace(study, more_cases=TROUBLES)))}


if __name__ == "__main__":
    main(run)
