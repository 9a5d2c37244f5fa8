"""Our libraries' other modes, and the limits on every size."""

import os
import pickle
import subprocess
import sys
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special
from sklearn.ensemble import StackingClassifier, StackingRegressor
from sklearn.linear_model import LassoCV, LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.naive_bayes import GaussianNB, MultinomialNB
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.tree import ExtraTreeRegressor

import cotpi
from cotpi._analysis import read_analysis
from cotpi._common import Workers, seeded_clone

MODEL = cotpi.simulations.MODELS["panel 1a"]
SAMPLE = MODEL.sample(60, rng=0)
COLUMNS = {"outcomes": "y1", "treatment": "treated", "covariates": "z1", "progress": False}
STUDY = {"data": SAMPLE, **COLUMNS}
PAIRS = np.random.default_rng(0).normal(size=(2, 20, 30, 1))


def run(script, cwd=None, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, cwd=cwd, env=os.environ | environment, text=True).strip()


def test_threads_leave_the_warning_filters_alone():
    def solve(_):
        return cotpi.conditional_transport(*PAIRS, "absolute_effect")[0].value

    expected, before = solve(0), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(solve, range(16))) == {expected}
    assert warnings.filters == before


@pytest.mark.parametrize("n_treated", [30, 45])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("penalty", [1e9, 1e15, 1e100])
def test_a_penalty_that_the_best_plan_avoids(penalty, sign, n_treated):
    def cost(y0, y1):
        distance = np.abs(y1 - y0)[..., 0]
        return sign * np.where(distance > 2.5, penalty, distance)

    rng = np.random.default_rng(0)
    control, treated = rng.normal(size=(30, 1)), 1 + rng.normal(size=(n_treated, 1))
    bound = cotpi.conditional_transport([control], [treated], cost)[0 if sign == 1 else 1]
    costs = sign * cost(control[:, None], treated[None])
    copies = np.where(costs < penalty, costs, np.inf).repeat(3, axis=0).repeat(90 // n_treated, axis=1)
    assert sign * bound.value == pytest.approx(
        copies[optimize.linear_sum_assignment(copies)].mean(), rel=1e-9
    )
    assert np.all(sign * (bound.control_potential.T + bound.treated_potential) <= costs + 1e-9)


SHUFFLED = KFold(3, shuffle=True)
RANDOM_MODELS = {
    "a splitter": LassoCV(cv=SHUFFLED),
    "a model in a grid": GridSearchCV(Pipeline([("m", Ridge())]), [{"m": [ExtraTreeRegressor()]}], cv=2),
    "a stack": StackingRegressor([("tree", ExtraTreeRegressor())], cv=SHUFFLED),
}


@pytest.mark.parametrize("kind", RANDOM_MODELS)
def test_the_seed_reaches_every_part_of_a_model(kind):
    model, x = RANDOM_MODELS[kind], np.random.default_rng(0).normal(size=(2, 60, 3))
    before = pickle.dumps(model)
    first, again, other = (
        seeded_clone(model, np.random.default_rng(seed)).fit(x[0], x[0, :, 0] + x[1, :, 0]).predict(x[1])
        for seed in (0, 0, 1)
    )
    assert np.array_equal(first, again) and not np.array_equal(first, other) and pickle.dumps(model) == before


def test_default_stacks():
    regressor = make_pipeline(StackingRegressor([("ridge", Ridge())], cv=2))
    classifier = StackingClassifier([("bayes", GaussianNB())], cv=2)
    method, propensity = cotpi.Debiased(regressor=regressor, n_folds=2), cotpi.Propensity(classifier)
    result = cotpi.bounds(**STUDY, method=method, propensity=propensity)
    assert result.average_effects[0].estimate == pytest.approx(0.17, abs=0.04)


def test_a_classifiers_failure_names_it():
    with pytest.raises(ValueError, match=r"classifier MultinomialNB\(\) failed"):
        read_analysis(**STUDY, propensity=cotpi.Propensity(MultinomialNB()))


@pytest.mark.parametrize(
    "make", [np.random.RandomState, lambda seed: np.random.Generator(np.random.Philox(key=seed))]
)
def test_generators_that_cannot_spawn(make):
    first, again = (read_analysis(**STUDY, propensity=cotpi.Propensity(), rng=make(1)) for _ in range(2))
    assert first.seed == again.seed and np.array_equal(first.trial.propensity, again.trial.propensity)


def test_a_users_classifier_sees_every_covariate():
    rng = np.random.default_rng(0)
    covariates = {"x": rng.normal(9, 4, 3000), "g": rng.choice(list("abc"), 3000)}
    chances = special.expit((covariates["x"] - 9) / 8 + (covariates["g"] == "b"))
    study = {
        "outcomes": chances + rng.random(3000),
        "treatment": rng.random(3000) < chances,
        "covariates": covariates,
    }
    fitted = read_analysis(**study, propensity=cotpi.Propensity(LogisticRegression())).trial.propensity
    assert np.abs(np.sort(fitted) - np.sort(chances)).mean() < 0.02


def test_the_default_propensity_finds_a_confounder_among_a_thousand():
    rng = np.random.default_rng(0)
    z = rng.uniform(-2, 2, (600, 1000))
    study = {"outcomes": rng.random(600), "treatment": rng.random(600) < special.expit(z[:, 777])}
    trial = read_analysis(**study, covariates=z, propensity=cotpi.Propensity(), progress=False).trial
    assert np.abs(trial.propensity - special.expit(trial.numeric[:, 777])).mean() < 0.05


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    "backend, n_jobs", [("multiprocessing", 1), ("multiprocessing", 2), ("threading", 2)]
)
def test_other_backends(backend, n_jobs):
    with joblib.parallel_config(backend=backend):
        assert list(Workers(n_jobs).map(lambda k: k * k, range(20), "")) == [k * k for k in range(20)]


@pytest.mark.parametrize("name", cotpi.simulations.MODELS)
def test_models_pickle(name):
    model = cotpi.simulations.MODELS[name]
    assert pickle.loads(pickle.dumps(model)).sample(5, rng=0).equals(model.sample(5, rng=0))


def test_without_the_compiler_or_pyarrow():
    script = f"""
import sys
sys.modules["pyarrow"] = None
import polars as pl, cotpi
table = pl.DataFrame(cotpi.simulations.MODELS["panel 1a"].sample(60, rng=0).to_dict("list"))
columns = {COLUMNS} | {{"covariates": None}}
cotpi.plots.by_covariate(table.with_columns(g=pl.col("z1") > 0.5).cast({{"g": str}}), "g", **columns)
for estimand in ("squared_effect", "share_harmed"):
    print(cotpi.bounds(table, **{COLUMNS}, estimand=estimand).upper.estimate)
"""
    estimates = map(float, run(script, NUMBA_DISABLE_JIT="1", MPLBACKEND="Agg").split())
    for estimand, estimate in zip(("squared_effect", "share_harmed"), estimates, strict=True):
        assert estimate == pytest.approx(cotpi.bounds(**STUDY, estimand=estimand).upper.estimate)


def test_a_line_break_in_a_name():
    broken, whole = (
        cotpi.bounds(SAMPLE.rename(columns={"y1": name}), outcomes=name, treatment="treated", progress=False)
        for name in ("Weight\n(kg)", "Weight (kg)")
    )
    assert repr(broken) == repr(whole) and broken.outcomes == ("Weight\n(kg)",)


def test_the_explorers_slider_opens_no_formula():
    name = r"$x^$ \(y\)"
    view = cotpi.explore(SAMPLE.rename(columns={"z1": name}), **(COLUMNS | {"covariates": name}))
    label = view.children[0].children[1].description
    assert "x^" in label and not set(label) & set("$\\") and "with the interval" in view.children[1].value


def wide(n_rows, n_columns):
    return np.broadcast_to(0.0, (n_rows, n_columns))


TOO_LARGE = {
    "covariates": lambda: cotpi.bounds(
        outcomes=wide(99, 1), treatment=wide(99, 1), covariates=wide(99, 5001)
    ),
    "outcomes": lambda: cotpi.bounds(outcomes=wide(99, 10**6), treatment=wide(99, 1)),
    "rows": lambda: cotpi.bounds({"y": wide(10**9, 1)[:, 0]}, outcomes="y", treatment="t"),
    "cells": lambda: cotpi.bounds(outcomes=[0], treatment=[0], covariates=wide(10**6, 5000)),
    "resamples": lambda: cotpi.bounds(**STUDY, standard_error="bootstrap", n_resamples=10**7),
    "jobs": lambda: cotpi.bounds(**STUDY, n_jobs=10**6),
    "repetitions": lambda: cotpi.monte_carlo(MODEL, 100, n_repetitions=10**9),
    "simulated units": lambda: cotpi.monte_carlo(MODEL, [100, 10**10]),
    "sampled units": lambda: MODEL.sample(10**10),
    "thresholds": lambda: cotpi.effect_distribution(**STUDY, thresholds=wide(10**6, 1)[:, 0]),
    "groups": lambda: cotpi.plots.by_covariate(SAMPLE, "z1", n_groups=10**10, **COLUMNS),
    "slices": lambda: cotpi.plots.densities(**STUDY, at=wide(10**6, 1)[:, 0]),
    "draws": lambda: cotpi.WaveletDensity(cotpi.WaveletBasis("haar"), np.ones(1)).sample(10**11),
    "basis functions": lambda: cotpi.WaveletBasis("haar").scaling_functions(wide(10, 8), 6),
}


@pytest.mark.parametrize("kind", TOO_LARGE)
def test_a_size_past_its_limit_is_refused_before_any_work(kind):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="limits? (is|are) [0-9]"):
            TOO_LARGE[kind]()
        assert tracemalloc.get_traced_memory()[1] < 2**25
    finally:
        tracemalloc.stop()


def test_too_many_levels_in_all():
    labels = np.random.default_rng(0).integers(250, size=(90, 1500))
    covariates = {f"c{k}": pd.Categorical(codes) for k, codes in enumerate(labels)}
    with pytest.raises(ValueError, match="number of levels.*the limit is 20,000"):
        read_analysis(outcomes=np.arange(1500) % 7, treatment=np.arange(1500) % 2, covariates=covariates)
