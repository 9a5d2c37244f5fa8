"""How often the joint intervals of `cotpi.compare` cover every set at once, and what sharing fits saves."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import cotpi
from benchmarks.speed import Stopwatch
from benchmarks.study import QUICK_REPETITIONS, SEED, Study, Target, judge, main, share_target
from cotpi._common import FloatArray, Workers

WORST = cotpi.estimands.WorstAffected(0.2)
LEVELS = (np.arange(100_000) + 0.5) / 100_000
SKEWED = stats.gamma(2, loc=-(2**0.5), scale=2**-0.5)  # mean 0, variance 1, skewness 1.4
DROPOUT, LIMITS = 0.15, (-3, 25)


class Scenario(NamedTuple):
    """A trial with `n` units in each arm of each of two subgroups. `design` says what else is true of it."""

    estimands: list[Any]
    n_arms: int
    n: int
    repetitions: int
    design: str = "plain"


SCENARIOS = {
    "average effects, 4 arms": Scenario(["average_effect"], 4, 100, 600),
    "three estimands, 3 arms": Scenario(["average_effect", "effect_sd", "share_harmed"], 3, 150, 150),
    "a covariate": Scenario(["average_effect", "effect_sd"], 2, 300, 60, "covariate"),
    "40 clusters": Scenario(["average_effect", "effect_sd"], 2, 200, 150, "clusters"),
    "worst-case dropout": Scenario(["average_effect"], 3, 200, 200, "dropout"),
    "the worst affected": Scenario([WORST], 2, 200, 60),
}
OPTIONS: dict[str, dict[str, Any]] = {
    "plain": {},
    "covariate": {"covariates": "z"},
    "clusters": {"clusters": "village"},
    "dropout": {"missing": "worst_case", "outcome_range": LIMITS},
}


def outcome(arm: Any, group: Any, noise: FloatArray) -> FloatArray:
    """Each arm moves and stretches the noise, by amounts that differ between the subgroups."""
    return np.asarray(0.4 * arm * (1 + group) + (1 + 0.25 * arm * (2 - group)) * noise).clip(*LIMITS)


def sample(scenario: Scenario, rng: np.random.Generator) -> pd.DataFrame:
    """Villages hold one arm and both subgroups, and explain a fifth of the noise's normal scores."""
    n = 2 * scenario.n_arms * scenario.n
    arm, group = np.arange(n) % scenario.n_arms, rng.integers(2, size=n)
    village, z, scores = scenario.n_arms * rng.integers(20, size=n) + arm, rng.random(n), rng.normal(size=n)
    if scenario.design == "clusters":
        scores = 0.8**0.5 * scores + 0.2**0.5 * rng.normal(size=village.max() + 1)[village]
    y = outcome(arm, group, SKEWED.ppf(stats.norm.cdf(scores)))
    if scenario.design == "covariate":
        y += 4 * z
    if scenario.design == "dropout":
        y[rng.random(n) < DROPOUT] = np.nan
    return pd.DataFrame({"arm": arm, "group": group, "village": village, "z": z, "y": y})


def exact_bounds(estimand: Any, control: FloatArray, treated: FloatArray, design: str) -> list[float]:
    """From both arms' quantiles: by the two monotone pairings, or by Makarov's formula."""
    alike, opposed = treated - control, treated - control[::-1]
    if estimand == "share_harmed":
        points = np.union1d(control, treated)
        gaps = (treated.searchsorted(points) - control.searchsorted(points)) / len(LEVELS)
        return [max(gaps.max(), 0), 1 + min(gaps.min(), 0)]
    if estimand == "effect_sd":
        return [alike.std(), opposed.std()]
    if estimand == WORST:
        return [np.sort(effects)[: round(WORST.share * len(LEVELS))].mean() for effects in (opposed, alike)]
    hidden = DROPOUT if design == "dropout" else 0
    return [(1 - hidden) * alike.mean() + side * hidden * np.ptp(LIMITS) for side in (-1, 1)]


def true_sets(scenario: Scenario) -> FloatArray:
    """In the order of the summary's rows."""
    noise = SKEWED.ppf(LEVELS)
    return np.array(
        [
            exact_bounds(estimand, outcome(0, group, noise), outcome(arm, group, noise), scenario.design)
            for estimand in scenario.estimands
            for arm in range(1, scenario.n_arms)
            for group in (0, 1)
        ]
    )


def one_trial(scenario: Scenario, truth: FloatArray, number: int) -> list[float]:
    """Whether all the joint intervals cover, whether all the rows' own do, and the critical value."""
    rng = np.random.default_rng([SEED, number])
    options = OPTIONS[scenario.design] | {"estimands": scenario.estimands, "rng": rng, "progress": False}
    found = cotpi.compare(
        sample(scenario, rng), outcomes="y", treatment="arm", control=0, by="group", **options
    )
    table = found.summary()
    covers = [
        np.all((table[f"{kind}_low"] <= truth[:, 0]) & (truth[:, 1] <= table[f"{kind}_high"]))
        for kind in ("joint_ci", "ci")
    ]
    return [*map(float, covers), found.critical_value]


def trials(study: Study, name: str) -> FloatArray:
    """A row for each repetition. Only those not yet cached are run."""
    scenario, path = SCENARIOS[name], study.cache / "joint" / f"{name}.txt"
    count = QUICK_REPETITIONS if study.quick else scenario.repetitions
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    missing = range(len(path.read_text().splitlines()), count)
    workers = Workers(study.n_jobs, progress=not study.quick)
    with path.open("a") as file:
        for row in workers.map(partial(one_trial, scenario, true_sets(scenario)), missing, name):
            print(*row, file=file, flush=True)
    return np.loadtxt(path, ndmin=2)[:count]


def coverage_targets(study: Study) -> Iterator[Target]:
    for name in study.some(list(SCENARIOS)[: 2 if study.quick else None]):
        joint, own, critical = trials(study, name).T
        n_rows, count = len(true_sets(SCENARIOS[name])), len(joint)
        where = f"{name} ({n_rows} rows, {count:,} trials)"
        yield share_target(where, "joint intervals", joint.mean(), count, least=0.93)
        yield Target(where, "own intervals", own.mean(), stats.sem(own))
        yield Target(where, "critical value", critical.mean(), 0)
        yield Target(where, "Bonferroni's", stats.norm.isf(0.05 / (2 * n_rows)), 0)


FIVE = ["average_effect", "effect_sd", "correlation", "share_harmed", "share_benefiting"]
WARM_UP = cotpi.Debiased(n_folds=2, n_repeats=1)


def cpu_seconds(study: Study, function: Any, **arguments: Any) -> float:
    """The median of five calls."""
    return Stopwatch()("", partial(function, **arguments, progress=False), 1 if study.quick else 5)


def sharing_targets(study: Study) -> Iterator[Target]:
    """Five estimands in one call, against the dearest alone and against five calls."""
    for n, n_covariates in [(60, 1)] if study.quick else [(1000, 1), (1000, 6)]:
        rng = np.random.default_rng(SEED)
        z, arm = rng.random((2 * n, n_covariates)), np.arange(2 * n) % 2
        y = 3 * np.cos(4 * z[:, 0] * z[:, -1]) + outcome(arm, z[:, 0], SKEWED.rvs(2 * n, random_state=rng))
        trial = {"outcomes": y, "treatment": arm, "covariates": z}
        cotpi.compare(**trial, estimands=FIVE, method=WARM_UP, progress=False)  # loads the kernels
        apart = [cpu_seconds(study, cotpi.bounds, **trial, estimand=estimand) for estimand in FIVE]
        together = cpu_seconds(study, cotpi.compare, **trial, estimands=FIVE)
        where = f"{n:,} per arm, {n_covariates} covariate{'s' if n_covariates > 1 else ''}"
        yield Target(where, "CPU seconds", together, 0)
        yield Target(where, "over the dearest one", together / max(apart), 0, most=2)
        yield Target(where, "over five calls", together / sum(apart), 0)


def run(study: Study) -> dict[str, pd.DataFrame]:
    groups = {"coverage": coverage_targets, "sharing": sharing_targets}
    return {
        "joint_targets": pd.concat(judge(find(study)).assign(group=name) for name, find in groups.items())
    }


if __name__ == "__main__":
    main(run)
