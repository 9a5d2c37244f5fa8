"""Importing, seeding and reporting."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest

import cotpi

SAMPLE = cotpi.simulations.MODELS["panel 1a"].sample(200, rng=0)
COLUMNS = {"outcomes": "y1", "treatment": "treated", "covariates": "z1"}
both_methods = pytest.mark.parametrize("method", ["debiased", "resampling"])


def test_importing_loads_nothing_heavy():
    heavy = {"matplotlib", "ipywidgets", "ot", "sklearn", "pandas", "joblib", "dask"}
    loaded = subprocess.check_output(
        [sys.executable, "-c", "import sys, cotpi; print(*sys.modules)"], text=True
    )
    assert not heavy & set(loaded.split())


@both_methods
def test_the_seed_alone_decides_the_answer(method):
    before = np.random.get_state()[1].copy()
    first, again, other = (
        cotpi.bounds(SAMPLE, **COLUMNS, method=method, rng=rng) for rng in (1, np.random.default_rng(1), 2)
    )
    assert first == again != other
    np.testing.assert_array_equal(np.random.get_state()[1], before)


@both_methods
@pytest.mark.parametrize("progress", [True, False])
def test_the_progress_bar(method, progress, capsys):
    cotpi.bounds(
        SAMPLE, **COLUMNS, method=method, standard_error="bootstrap", n_resamples=3, progress=progress
    )
    assert ("bootstrap" in capsys.readouterr().err) == progress


@both_methods
def test_the_summary(method):
    result = cotpi.bounds(SAMPLE, **COLUMNS, method=method, progress=False)
    alone = cotpi.bounds(SAMPLE, outcomes="y1", treatment="treated", method=method, progress=False)
    estimates = result.summary()["estimate"]
    assert estimates["upper"] == result.upper.estimate < estimates["upper, no covariates"]
    assert estimates["upper, no covariates"] == pytest.approx(alone.upper.estimate, rel=0.02)
    assert estimates["average effect on y1"] == pytest.approx(0.17, abs=0.03)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.lower = result.upper


def test_quantiles_of_an_effect_that_is_known():
    arm, group = np.arange(400) % 2, np.arange(400) // 100
    result = cotpi.effect_distribution(
        outcomes=group * arm, treatment=arm, covariates=[f"g{k}" for k in group], progress=False
    )
    quantiles = result.quantiles([0.125, 0.375, 0.625, 0.875])
    assert quantiles["lower"].tolist() == quantiles["upper"].tolist() == [0, 1, 2, 3]
