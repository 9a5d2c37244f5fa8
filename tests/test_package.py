"""Importing, seeding and reporting."""

import dataclasses
import os
import shutil
import subprocess
import sys
from pathlib import Path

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


def test_an_installation_with_nowhere_to_cache(tmp_path):
    """Files stand where the cache folders would go, which stops even the superuser."""
    shutil.copytree(
        Path(cotpi.__file__).parent, tmp_path / "cotpi", ignore=shutil.ignore_patterns("__pycache__")
    )
    (blocked := tmp_path / "cotpi" / "__pycache__").touch()
    environment = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    density = "cotpi.WaveletDensity.fit([0.1, 0.2], wavelet='haar', level=1).pdf(0.3)"
    script = f"import cotpi; print(cotpi.__file__, *{density})"
    path, density = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True
    ).rsplit(maxsplit=1)
    assert path.startswith(str(tmp_path)) and float(density) == pytest.approx(2)


def test_a_warm_cache_follows_a_constant_in_another_file(tmp_path):
    package = tmp_path / "cotpi"
    shutil.copytree(Path(cotpi.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "probe.py").write_text(
        "from cotpi._common import kernel\nfrom cotpi.depth import DEPTH\n"
        "@kernel\ndef depth():\n    return DEPTH\n"
    )
    script = "from cotpi.probe import depth; print(depth(), sum(depth.stats.cache_hits.values()))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def value_and_hits(depth):
        (package / "depth.py").write_text(f"DEPTH = {depth}")
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    assert [value_and_hits(depth) for depth in (12, 12, 10)] == ["12 0", "12 1", "10 0"]
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 1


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
