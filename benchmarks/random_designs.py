"""Coverage of the truth in studies whose designs are drawn at random, with default settings."""

import warnings
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd
from tqdm import tqdm

from benchmarks.populations import CHOICES, analyse, draw_plan, observed, truth
from benchmarks.study import SEED, Study, Target, judge, main, share_target
from cotpi._common import Workers

N_DRAWS, QUICK_DRAWS = 2000, 2
FOUND = ["truth", "low", "high", "plain_low", "plain_high", "warned"]
ROUNDING = 1e-9


def _stream(number: int) -> np.random.Generator:
    return np.random.default_rng([SEED, number])


def one_draw(number: int) -> list[float]:
    """The `FOUND` of one study. A refusal gives no interval, which counts as a miss."""
    rng = _stream(number)
    plan = draw_plan(rng)
    table, true_value = observed(plan, rng), truth(plan, rng)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = analyse(plan, table)
        except ValueError:
            return [true_value, *[np.nan] * 4, 0]
    plain = result.without_covariates.confidence_interval if plan.covariates else [np.nan] * 2
    return [true_value, *result.confidence_interval, *plain, int(bool(caught))]


def draws(study: Study) -> pd.DataFrame:
    """A row for each study: its plan, and what was found. Only those not yet cached are run."""
    count, path = QUICK_DRAWS if study.quick else N_DRAWS, study.cache / "debiased" / "random designs.txt"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    missing = range(len(path.read_text().splitlines()), count)
    with path.open("a") as file:
        rows = Workers(study.n_jobs).map(one_draw, missing, "draws")
        for row in tqdm(rows, "random designs", len(missing), disable=study.quick):
            print(*row, file=file, flush=True)
    plans = pd.DataFrame([asdict(draw_plan(_stream(number))) for number in range(count)])
    return plans.join(pd.DataFrame(np.loadtxt(path, ndmin=2)[:count], columns=FOUND))


def _reported(where: str, figure: str, happened: pd.Series) -> Target:
    return Target(
        where, figure, happened.mean(), (happened.mean() * (1 - happened.mean()) / len(happened)) ** 0.5
    )


def targets(table: pd.DataFrame) -> Iterator[Target]:
    def covers(low: str, high: str) -> pd.Series:
        return (table[low] <= table["truth"] + ROUNDING) & (table["truth"] - ROUNDING <= table[high])

    covered = covers("low", "high")
    # Bounds are often far from the truth on both sides. An identified average effect has no such slack.
    is_bounded = table["dropout"].isin(["monotone", "worst case"]) | (table["compliance"] == "everyone")
    is_bounded |= (table["censoring"] == "worst case") | (table["dial"] == "confounding")
    is_point = (table["estimand"] == "average_effect") & ~is_bounded
    yield share_target("all studies", "coverage", covered.mean(), len(covered), 0.94)
    for feature in CHOICES:
        for value, rows in table.groupby(feature).groups.items():
            where = f"{feature}: {value}"
            yield share_target(where, "coverage", covered[rows].mean(), len(rows), 0.92)
            if (points := covered[rows][is_point[rows]]).size:
                yield _reported(where, "of identified averages", points)
    if is_point.any():
        yield _reported("all studies", "of identified averages", covered[is_point])

    has_plain = table["plain_low"].notna()
    ratios = ((table["high"] - table["low"]) / (table["plain_high"] - table["plain_low"])).dropna()
    yield _reported("refused", "share", table["low"].isna())
    yield _reported("warned", "share", table["warned"] > 0)
    if has_plain.any():
        yield _reported(
            "the row without covariates covers", "share", covers("plain_low", "plain_high")[has_plain]
        )
        for widening in (5, 25):
            yield _reported(f"covariates widen it by over {widening}%", "share", ratios > 1 + widening / 100)


def run(study: Study) -> dict[str, pd.DataFrame]:
    return {"random_designs_targets": judge(targets(draws(study)))}


if __name__ == "__main__":
    main(run)
