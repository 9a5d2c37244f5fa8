"""The time of a fit on every shape beside `dualbounds`, and whether a slow one could do with fewer splits."""

import re
from collections.abc import Iterator
from functools import partial
from time import process_time

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import cotpi
from benchmarks.estimators import run_dualbounds
from benchmarks.landscapes import LANDSCAPES
from benchmarks.speed import Stopwatch, fit_to
from benchmarks.steadiness import noise_target, over_seeds
from benchmarks.study import QUICK_SIZE, Study, Target, judge, main

N, TRIALS = 1000, 3
LEAST_GAIN = 3
SHAPES = [name for name, landscape in LANDSCAPES.items() if len(landscape.outcomes) == 1]


def seconds_and_splits(sample: pd.DataFrame, model: cotpi.simulations.Model) -> tuple[float, int]:
    start = process_time()
    diagnostics = " ".join(fit_to(sample, model)().diagnostics)
    several = re.search(r"(\d+) splits into", diagnostics)
    return process_time() - start, int(several[1]) if several else 1


def shape_targets(study: Study, name: str) -> Iterator[Target]:
    model, time = study.model(f"{name}, variance"), Stopwatch()
    samples = [model.sample(QUICK_SIZE if study.quick else N, rng=seed) for seed in range(TRIALS)]
    once = fit_to(samples[0], model, method=cotpi.Debiased(n_repeats=1))
    one_split = time("one split", once, repeats=2)  # which also warms the kernels
    seconds, splits = np.transpose([seconds_and_splits(sample, model) for sample in samples])
    yield Target(name, "seconds", seconds.mean(), 0)
    yield Target(name, "splits", splits.mean(), 0)
    if not study.can_run("dualbounds"):
        return

    theirs = time("dualbounds", partial(run_dualbounds, "rf", samples[0], model, np.random.default_rng(0)))
    gain = Target(name, "dualbounds' time / time", theirs / seconds.mean(), 0, least=LEAST_GAIN)
    yield from (gain, Target(name, "the same, with one split", theirs / one_split, 0))
    if not gain.is_met:
        slowest = seconds.argmax()
        allowed = max(int(splits[slowest] * theirs / LEAST_GAIN / seconds[slowest]), 1)
        arguments = fit_to(samples[slowest], model, method=cotpi.Debiased(n_repeats=allowed)).keywords
        seeds = over_seeds(study, f"{name}, {allowed} splits", {"data": samples[slowest], **arguments})
        yield Target(name, "splits in a third of its time", allowed, 0)
        yield noise_target(name, seeds)._replace(figure="SD of an end / its SE with those", most=np.inf)


def run(study: Study) -> dict[str, pd.DataFrame]:
    names = ["useless covariates"] if study.quick else SHAPES
    with threadpool_limits(1):
        targets = judge(target for name in names for target in shape_targets(study, name))
    return {"splits_targets": targets}


if __name__ == "__main__":
    main(run)
