"""How often the joint intervals of `cotpi.compare` cover every set at once."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import cotpi
from benchmarks.study import SEED, Study, main, share
from cotpi._common import FloatArray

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
    "40 clusters": Scenario(["average_effect", "effect_sd"], 2, 200, 150, "clusters"),
    "worst-case dropout": Scenario(["average_effect"], 3, 200, 200, "dropout"),
}
OPTIONS: dict[str, dict[str, Any]] = {
    "plain": {},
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
    village = scenario.n_arms * rng.integers(20, size=n) + arm
    scores = rng.normal(size=n)
    if scenario.design == "clusters":
        scores = 0.8**0.5 * scores + 0.2**0.5 * rng.normal(size=village.max() + 1)[village]
    y = outcome(arm, group, SKEWED.ppf(stats.norm.cdf(scores)))
    if scenario.design == "dropout":
        y[rng.random(n) < DROPOUT] = np.nan
    return pd.DataFrame({"arm": arm, "group": group, "village": village, "y": y})


def exact_bounds(estimand: Any, control: FloatArray, treated: FloatArray, design: str) -> list[float]:
    """From both arms' quantiles: by the two monotone pairings, or by Makarov's formula."""
    alike, opposed = treated - control, treated - control[::-1]
    if estimand == "share_harmed":
        points = np.union1d(control, treated)
        gaps = (treated.searchsorted(points) - control.searchsorted(points)) / len(LEVELS)
        return [max(gaps.max(), 0), 1 + min(gaps.min(), 0)]
    if estimand == "effect_sd":
        return [alike.std(), opposed.std()]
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


def run(study: Study) -> dict[str, pd.DataFrame]:
    rows = []
    for name, scenario in study.first(SCENARIOS.items()):
        truth, count = true_sets(scenario), 2 if study.quick else scenario.repetitions
        joint, own, critical = np.transpose(
            study.map(partial(one_trial, scenario, truth), range(count), name)
        )
        row = {"scenario": name, "rows": len(truth), "trials": count}
        row |= share("joint", joint) | share("own", own)
        rows.append(row | {"critical": critical.mean(), "bonferroni": stats.norm.isf(0.025 / len(truth))})
    return {"joint": pd.DataFrame(rows)}


if __name__ == "__main__":
    main(run)
