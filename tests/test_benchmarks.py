"""Every benchmark's code runs, and what cotpi is set beside is right."""

import importlib
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import benchmarks
from benchmarks.baselines import PENALTY, binned, vip
from benchmarks.paper import oracle
from benchmarks.random_designs import figures
from benchmarks.study import RESULTS, Study
from cotpi._analysis.experiments import analyse, summarise
from cotpi.simulations import MODELS

MODULES = sorted(Path(benchmarks.__file__).parent.glob("*.py"))
BENCHMARKS = [path.stem for path in MODULES if "\ndef run(" in path.read_text("utf-8")]


@pytest.mark.filterwarnings("ignore::UserWarning")  # tiny trials draw cotpi's own warnings
@pytest.mark.parametrize("name", BENCHMARKS)
def test_a_quick_run_gives_the_tables_that_are_stored(name):
    tables = importlib.import_module(f"benchmarks.{name}").run(Study(quick=True))
    assert any(table.select_dtypes("number").notna().any(axis=None) for table in tables.values())
    for stem, table in tables.items():
        assert not np.isinf(table.select_dtypes("number")).any(axis=None)
        assert (RESULTS / f"{stem}.csv").exists()


def test_a_refused_design_counts_as_a_miss():
    plan = {"estimand": "average_effect", "dropout": "none", "compliance": "full", "censoring": "none"}
    draws = pd.DataFrame({"low": [0, 2, np.nan, 0], "high": [2, 3, np.nan, 1], "refusal": ["", "", "no", ""]})
    found = figures(draws.assign(**plan, dial="none", truth=1, warned=False, plain_low=0, plain_high=4))
    assert (found["coverage"], found["average_coverage"], found["refused"]) == (0.5, 0.5, 1)


def test_vip_is_the_best_of_all_pairings():
    y0, z0, y1, z1 = np.random.default_rng(0).random((4, 6, 2))
    best = min(
        map(list, permutations(range(6))),
        key=lambda k: np.sum((y0 - y1[k]) ** 2 + PENALTY * (z0 - z1[k]) ** 2),
    )
    assert vip(y0, z0, y1, z1) == pytest.approx(np.sum((y0 - y1[best]) ** 2) / 6)


def test_the_binned_estimate_sorts_within_cells():
    y0, y1 = np.random.default_rng(0).random((2, 3, 9))
    z = np.linspace(0, 1, 27)[:, None]
    assert binned(y0.reshape(-1, 1), z, y1.reshape(-1, 1), z) == pytest.approx(
        np.mean((np.sort(y0) - np.sort(y1)) ** 2)
    )


@pytest.mark.parametrize("name", ["scenario 1", "scenario 3"])
def test_the_oracle_is_unbiased_and_has_the_efficient_sd(name):
    model = MODELS[name]
    table = summarise(Study().trials(oracle, model, 100, 600), model)
    assert (table["bias"].abs() < 3 * table["bias_mc"]).all()
    assert ((table["rmse"] - list(model.efficient_sd(100))).abs() < 3 * table["rmse_mc"]).all()


def test_a_slice_of_the_accuracy_study():
    """The first trials of one scenario, within two Monte Carlo errors."""
    model = MODELS["scenario 2"]
    table, efficient = summarise(Study().trials(analyse, model, 1000, 20), model), model.efficient_sd(1000)
    assert (table["bias"].abs() <= 0.5 * table["standard_error"] + 2 * table["bias_mc"]).all()
    assert (table[["coverage", "estimand_coverage"]] >= 0.94 - 2 * (0.94 * 0.06 / 20) ** 0.5).all(axis=None)
    assert (table["rmse"] <= 1.15 * np.array(efficient) + 2 * table["rmse_mc"]).all()
    assert (table["standard_error"] <= 1.1 * np.array(efficient)).all()
