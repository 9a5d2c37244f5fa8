"""Time and memory: beside `dualbounds`, for a whole distribution, and with many rows or subgroups."""

import json
import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import cotpi
from benchmarks.baselines import DUALBOUNDS_COSTS, dual_bounds
from benchmarks.landscapes import LANDSCAPES, draw
from benchmarks.study import QUICK_SIZE, SEED, Study, main, timed
from benchmarks.tables import TABLES, dealt
from cotpi.simulations import MODELS

SIMPLE_MODELS = ("panel 1a", "panel 1b", "panel 1c")
LARGE = {
    "scenario 2": (10**4, 10**5, 10**6, 10**7),
    "steps and ripples": (10**4, 10**5, 10**6),
    "subgroups": (40_000,),
}
SUBGROUP_SIZE = 40


def simple_trial(name: str, n: int) -> dict[str, Any]:
    model = MODELS[name]
    columns = {"outcomes": model.outcomes[0], "treatment": "treated", "covariates": list(model.covariates)}
    return {"data": model.sample(n, rng=SEED), **columns}


def warm_seconds(arguments: dict[str, Any], count: int) -> float:
    """The median of several calls, so that one which loads code does not count."""
    return float(np.median([timed(cotpi.bounds, **arguments, progress=False)[1] for _ in range(count)]))


def beside_dualbounds(study: Study) -> Iterator[dict[str, Any]]:
    if study.runs_dualbounds:
        dual_bounds(**simple_trial(SIMPLE_MODELS[0], QUICK_SIZE), estimand="share_harmed")
    for name in study.first(SIMPLE_MODELS):
        for estimand in study.first(DUALBOUNDS_COSTS):
            arguments = simple_trial(name, 1000) | {"estimand": estimand}
            row = {"model": name, "estimand": estimand, "seconds": warm_seconds(arguments, 7)}
            yield row | (
                {"rival_seconds": timed(dual_bounds, **arguments)[1]} if study.runs_dualbounds else {}
            )


def distributions(study: Study) -> Iterator[dict[str, Any]]:
    """On a simple model, and on every third real table."""
    trials = {SIMPLE_MODELS[0]: simple_trial(SIMPLE_MODELS[0], 1000)}
    if not study.quick:
        trials |= {name: dealt(name, SEED) for name in list(TABLES)[::3]}
    for name, arguments in trials.items():
        one_share = warm_seconds(arguments | {"estimand": "share_harmed"}, 3)
        thresholds = [0, 1] if study.quick else None
        found, seconds = timed(cotpi.effect_distribution, **arguments, thresholds=thresholds, progress=False)
        yield {"trial": name, "thresholds": len(found.summary()), "seconds": seconds, "one_share": one_share}


def large_trial(name: str, n_rows: int) -> dict[str, Any]:
    rng = np.random.default_rng(SEED)
    if name in LANDSCAPES:
        table = draw(LANDSCAPES[name], n_rows // 2, n_rows // 2, rng)
        return {"data": table, "outcomes": "y0", "covariates": list(table.filter(like="z"))}
    if name in MODELS:
        model = MODELS[name]
        table = model.sample(n_rows // 2, rng=rng)
        return {"data": table, "outcomes": model.outcomes, "covariates": model.covariates}
    table = MODELS[SIMPLE_MODELS[0]].sample(n_rows // 2, rng=rng)
    table["site"] = pd.Categorical(np.arange(n_rows) % (n_rows // SUBGROUP_SIZE))
    return {"data": table, "outcomes": MODELS[SIMPLE_MODELS[0]].outcomes, "by": "site"}


def peak_bytes() -> int:
    """On Linux, `ru_maxrss` starts from the peak of the process that made this one."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def measure(name: str, sizes: tuple[int, ...]) -> list[dict[str, Any]]:
    """The sizes rise, so the process's peak so far is the latest one's. A small call first loads code."""
    function, rows = cotpi.compare if name == "subgroups" else cotpi.bounds, []
    for n_rows in (min(sizes[0], 2000), *sizes):
        arguments = large_trial(name, n_rows)
        _, seconds = timed(function, **arguments, treatment="treated", progress=False)
        row = {"trial": name, "rows": n_rows, "seconds": seconds, "peak_gib": peak_bytes() / 2**30}
        rows.append(row | {"input_gib": arguments["data"].memory_usage().sum() / 2**30})
    return rows[1:]


def in_fresh_process(name: str) -> list[dict[str, Any]]:
    script = (
        f"import json; from benchmarks.speed import *; print(json.dumps(measure({name!r}, {LARGE[name]})))"
    )
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    root = Path(__file__).parents[1]
    return json.loads(subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=root))


def run(study: Study) -> dict[str, pd.DataFrame]:
    tables = {
        "speed_simple": pd.DataFrame(beside_dualbounds(study)),
        "speed_distribution": pd.DataFrame(distributions(study)),
    }
    found = [measure("subgroups", (QUICK_SIZE,))] if study.quick else map(in_fresh_process, LARGE)
    return tables | {"speed_large": pd.DataFrame([row for rows in found for row in rows])}


if __name__ == "__main__":
    main(run)
