"""Peak memory beside the earlier release's, each fit in a fresh process."""

import os
import sys
from collections.abc import Iterator

import pandas as pd

from benchmarks.rivals import earlier_folder
from benchmarks.speed import python
from benchmarks.study import Study, Target, judge, main

PEAK = """
import importlib, resource, sys
from benchmarks.cases import case
package, model = importlib.import_module(sys.argv[1]), case(sys.argv[2])
columns = {"outcomes": model.outcomes, "treatment": "treated", "covariates": model.covariates}
package.bounds(model.sample(int(sys.argv[3]) // 2, rng=0), **columns, **model.options, progress=False)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
ROWS = [
    ("scenario 2", 10**5),
    ("scenario 2", 10**6),
    ("scenario 2", 10**7),
    ("steps and ripples, variance", 30_000),
    ("steps and ripples, harm", 10**6),
    ("60 weak covariates, variance", 10**5),
    ("80 sites, harm", 10**5),
    ("rare jumps, variance", 10**5),
    ("three mixed outcomes, variance", 10**5),
]
WARMING_ROWS = 1000


def peak(package: str, name: str, n_rows: int, path: list[str]) -> float:
    """A small fit comes first, so that the kernels are cached: compiling takes memory too."""
    fits = [python(PEAK, package, name, n, PYTHONPATH=os.pathsep.join(path)) for n in (WARMING_ROWS, n_rows)]
    return [float(fit()) for fit in fits][-1]


def beside_earlier_release(study: Study) -> Iterator[Target]:
    path = [str(earlier_folder()), *sys.path]
    for name, n_rows in ROWS:
        ours, theirs = (peak(package, name, n_rows, path) for package in ("cotpi", "cotpi_earlier"))
        yield Target(f"{name}, {n_rows:,} rows", "peak / the earlier release's", ours / theirs, 0, most=1.05)


def run(study: Study) -> dict[str, pd.DataFrame]:
    if study.quick:  # the earlier release needs the history, which a shallow clone lacks
        targets = [Target("a small fit", "peak", peak("cotpi", "linear, harm", 200, sys.path), 0)]
        return {"memory_targets": judge(targets)}
    return {"memory_targets": judge(beside_earlier_release(study))}


if __name__ == "__main__":
    main(run)
