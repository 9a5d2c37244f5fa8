"""What every benchmark shares: its seed, its options and its command line."""

import argparse
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from time import process_time
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from cotpi._analysis.experiments import Estimator, repeat
from cotpi._common import FloatArray, Workers
from cotpi.simulations import Model

RESULTS = Path(__file__).parent / "results"
SEED = 0
QUICK_SIZE = 120

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Study:
    """How many processes run the trials, whether the run only tries the code, and the user's files."""

    n_jobs: int = 1
    quick: bool = False
    files: Mapping[str, Path | None] = field(default_factory=dict)

    def some(self, items: Iterable[Item]) -> list[Item]:
        """All of them, or in a quick run the first and the last."""
        listed = list(items)
        return [listed[0], listed[-1]] if self.quick else listed

    def first(self, items: Iterable[Item]) -> list[Item]:
        """All of them, or in a quick run the first."""
        return list(items)[: 1 if self.quick else None]

    def map(self, function: Callable[[Item], Result], items: Iterable[Item], label: str) -> list[Result]:
        """`function` of each item, in order."""
        return list(Workers(self.n_jobs, False if self.quick else None).map(function, list(items), label))

    def trials(self, estimator: Estimator, model: Model, n: int, count: int) -> FloatArray:
        """Results with shape (count, 2, 6), for `n` units per arm. Every estimator sees the same trials."""
        if self.quick:
            n, count = QUICK_SIZE, 2
        workers = Workers(self.n_jobs, False if self.quick else None)
        return np.array(list(repeat(estimator, model, (n, n), range(count), SEED, workers)))

    @property
    def runs_dualbounds(self) -> bool:
        """It is an extra, and is too slow for a quick run."""
        if not (self.quick or find_spec("dualbounds")):
            sys.exit("This benchmark needs dualbounds. Install it with: make benchmarks")
        return not self.quick


def timed(function: Callable[..., Result], *arguments: Any, **keywords: Any) -> tuple[Result, float]:
    """The result of a call, and the CPU seconds that it took."""
    start = process_time()
    return function(*arguments, **keywords), process_time() - start


def share(name: str, happened: Any) -> dict[str, float]:
    """Columns for the share of trials in which something happened, and for its Monte Carlo error."""
    if not len(happened):
        return {}
    mean = float(np.mean(happened))
    return {name: mean, f"{name}_mc": (mean * (1 - mean) / len(happened)) ** 0.5}


def main(run: Callable[[Study], Mapping[str, pd.DataFrame]], **files: str) -> None:
    """The command line of a benchmark: run it with one thread in each process, and store its tables."""
    parser = argparse.ArgumentParser(description=sys.modules[run.__module__].__doc__)
    parser.add_argument("--jobs", type=int, default=-1, help="processes; by default one per core")
    parser.add_argument("--quick", action="store_true", help="try the code on tiny trials, and store nothing")
    for name, words in files.items():
        parser.add_argument(f"--{name}", type=Path, help=words)
    options = parser.parse_args()
    paths = {name: getattr(options, name) for name in files}
    with threadpool_limits(1):
        tables = run(Study(1 if options.quick else options.jobs, options.quick, paths))
    for name, table in tables.items():
        print(name, table, sep="\n")
        if not options.quick:
            table.to_csv(RESULTS / f"{name}.csv", index=False, float_format="%.5g")
