"""Censored times: coverage where Kaplan-Meier is biased, and the cost in time."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtri

import cotpi
from benchmarks.study import SEED, Study, main, timed
from cotpi._common import FloatArray

HORIZON, N_TIMINGS = 2.0, 3
ESTIMANDS = ["average_effect", "share_benefiting"]
# How the covariates move the log hazard of censoring, in each arm. About 40% are censored before the horizon.
CENSORING = {
    "the frail leave": lambda a, b, arm: a - 0.4,
    "opposite in each arm": lambda a, b, arm: np.where(arm, 0.8, -0.8) * a - 0.5,
    "by a curve and a step": lambda a, b, arm: 0.4 * a**2 + (b > 0) - 1.4,
}


def log_hazards(a: FloatArray, b: FloatArray) -> FloatArray:
    """Under control and under treatment."""
    control = 0.8 * a + 0.4 * b - 0.4
    return np.array([control, control - 0.6 - 0.3 * np.tanh(b)])


def sample(censoring: str, n: int, rng: np.random.Generator) -> pd.DataFrame:
    """Weibull times with shape 1.5, for `n` units per arm. `lifetime` is what censoring hides."""
    (a, b, idle), arm = rng.normal(size=(3, 2 * n)), np.arange(2 * n) % 2
    lifetime = (rng.exponential(size=2 * n) / np.exp(np.choose(arm, log_hazards(a, b)))) ** (1 / 1.5)
    stay = rng.exponential(np.exp(-CENSORING[censoring](a, b, arm))) * 1.5
    seen = {"time": np.minimum(lifetime, stay), "event": lifetime <= stay}
    return pd.DataFrame(
        {"a": a, "b": b, "idle": idle, "arm": arm, "lifetime": lifetime.clip(max=HORIZON)} | seen
    )


def sharp_bounds(estimand: str) -> tuple[float, float]:
    """Those of the uncensored population, by Makarov's formula at each point of a grid of covariates."""
    a, b = (axis.ravel() for axis in np.meshgrid(*[ndtri((np.arange(100) + 0.5) / 100)] * 2))
    times = np.linspace(0, HORIZON, 201)
    control, treated = np.exp(-np.exp(log_hazards(a, b))[..., None] * times**1.5)
    if estimand == "average_effect":
        effect = float(np.trapezoid(treated - control, times).mean())
        return effect, effect
    upper = np.minimum(1 - control[:, -1], (1 - control + treated).min(axis=1))
    return float((treated - control).max(axis=1).mean()), float(upper.mean())


def analyse(
    table: pd.DataFrame, estimand: str, covariates: bool = True, censored: bool = True
) -> cotpi.Bounds:
    return cotpi.bounds(
        table if censored else table.drop(columns="event"),
        outcomes=cotpi.Survival("time", event="event", horizon=HORIZON) if censored else "lifetime",
        treatment="arm",
        covariates=["a", "b", "idle"] if covariates else None,
        estimand=estimand,
        progress=False,
    )


def one_trial(censoring: str, n: int, number: int) -> list[float]:
    """The share censored, Kaplan-Meier's effect, both bounds on the share, and both estimands' intervals."""
    table = sample(censoring, n, np.random.default_rng([SEED, number]))
    result = analyse(table, "share_benefiting")
    (effect,), plain = result.average_effects, analyse(table, "average_effect", covariates=False)
    censored = np.mean(~table["event"] & (table["time"] < HORIZON))
    rows = [effect.estimate, effect.estimate, *effect.confidence_interval]
    rows += [result.lower.estimate, result.upper.estimate, *result.confidence_interval]
    return [censored, plain.lower.estimate, *rows]


def coverage(study: Study) -> pd.DataFrame:
    rows = []
    for censoring in study.some(CENSORING):
        for n, count in [(250, 1)] if study.quick else [(250, 150), (25_000, 1)]:
            trial = partial(one_trial, censoring, n)
            found = np.array(study.map(trial, range(count), censoring))
            for estimand, (lower, upper, low, high) in zip(
                ESTIMANDS, found[:, 2:].T.reshape(2, 4, -1), strict=True
            ):
                sharp = sharp_bounds(estimand)
                row = {"censoring": censoring, "n": n, "trials": count, "estimand": estimand}
                row |= {"censored": found[:, 0].mean(), "kaplan_meier": found[:, 1].mean()}
                row |= {
                    "sharp_lower": sharp[0],
                    "sharp_upper": sharp[1],
                    "lower": lower.mean(),
                    "upper": upper.mean(),
                }
                rows.append(
                    row | {"low_covers": np.mean(low <= sharp[0]), "high_covers": np.mean(high >= sharp[1])}
                )
    return pd.DataFrame(rows)


def speed(study: Study) -> pd.DataFrame:
    """CPU time beside the same trial uncensored, and the peak of the memory that the call allocates."""
    rows = []
    analyse(sample("the frail leave", 100, np.random.default_rng(SEED)), "share_benefiting")  # which compiles
    for n in [100] if study.quick else [500, 5000, 50_000, 500_000]:
        table = sample("the frail leave", n, np.random.default_rng(SEED))
        pairs = [
            [timed(analyse, table, "share_benefiting", censored=censored)[1] for censored in (False, True)]
            for _ in study.first(range(N_TIMINGS))
        ]
        uncensored, seconds = np.median(pairs, axis=0)
        tracemalloc.start()  # apart, since it slows the call
        analyse(table, "share_benefiting")
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        rows.append(
            {"rows": 2 * n, "seconds": seconds, "ratio": seconds / uncensored, "megabytes": megabytes}
        )
    return pd.DataFrame(rows)


def run(study: Study) -> dict[str, pd.DataFrame]:
    return {"censoring_coverage": coverage(study), "censoring_speed": speed(study)}


if __name__ == "__main__":
    main(run)
