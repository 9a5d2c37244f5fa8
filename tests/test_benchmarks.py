"""The benchmarks' code runs, their baselines are right, and a slice of the accuracy study still holds."""

import importlib
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from benchmarks.baselines import PENALTY, binned, vip
from benchmarks.paper import star_models
from benchmarks.plain import coefficients_by_products
from benchmarks.study import Cell, Study
from cotpi import WaveletBasis
from cotpi._wavelets.coefficients import estimate_coefficients
from cotpi.simulations import MODELS


@pytest.fixture
def students(tmp_path):
    rng = np.random.default_rng(0)
    grades = pd.DataFrame(4 * rng.beta(5, 4, (500, 2)), columns=["GPA_year1", "GPA_year2"])
    grades.assign(female=np.arange(500) % 4 == 0, gpa0=rng.uniform(70, 90, 500)).astype(float).to_csv(
        tmp_path / "made up.csv"
    )
    return tmp_path / "made up.csv"


@pytest.mark.filterwarnings("ignore:The fitted propensity")  # 43 covariates on a tiny trial
@pytest.mark.parametrize(
    "name",
    [
        "published",
        "efficiency",
        "paper",
        "sharpness",
        "steadiness",
        "regressors",
        "speed",
        "splits",
        "memory",
        "joint",
        "heterogeneity",
        "designs",
        "designs_speed",
        "random_designs",
    ],
)
def test_quick_mode(name, tmp_path, students):
    study = Study(tmp_path, quick=True, files={"star": students, "actg": None})
    for table in importlib.import_module(f"benchmarks.{name}").run(study).values():
        figures = (
            table.filter(regex=r"^(value|seconds)$|\|")
            if "mae" not in table
            else table.query("bound == 'lower'")["mae"]
        )
        assert figures.size and np.isfinite(figures).all(axis=None)


def test_a_study_resumes_where_it_stopped(tmp_path):
    cell = Cell("panel 1a", 50, "binned", 5)
    Study(tmp_path / "resumed").results(cell._replace(repetitions=2))
    np.testing.assert_array_equal(
        Study(tmp_path / "resumed").results(cell), Study(tmp_path / "whole").results(cell)
    )


def test_the_star_study_shifts_women_alone(students):
    model = star_models(students)["gender"]
    means = model.sample(20_000, rng=0).groupby(["female", "treated"])["GPA_year2"].mean().unstack()
    np.testing.assert_allclose(means[1] - means[0], [0, 0.4], atol=0.04)
    assert model.lower == pytest.approx(0.32 / 4)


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


@pytest.mark.parametrize("name", ["scenario 2", "panel 2c", "skewed", "changing shape", "not separable"])
def test_a_slice_of_the_accuracy_study(name, tmp_path):
    """The benchmark's targets on its first 40 trials, within two Monte Carlo errors."""
    table = Study(tmp_path).summary(Cell(name, 1000, "debiased", 40))
    assert (table["bias"].abs() <= 0.5 * table["standard_error"] + 2 * table["bias_mc"]).all()
    assert (table[["coverage", "estimand_coverage"]] >= 0.94 - 2 * (0.94 * 0.06 / 40) ** 0.5).all(axis=None)
    if name in MODELS:
        efficient = np.array(MODELS[name].efficient_sd(1000))
        assert (table["rmse"] <= 1.15 * efficient + 2 * table["rmse_mc"]).all()
        assert (table["standard_error"] <= 1.1 * efficient).all()


@pytest.mark.parametrize("name", ["scenario 1", "scenario 3"])
def test_the_oracle_is_unbiased_and_has_the_efficient_sd(name, tmp_path):
    table = Study(tmp_path).summary(Cell(name, 100, "oracle", 600))
    assert (table["bias"].abs() < 3 * table["bias_mc"]).all()
    assert ((table["rmse"] - list(MODELS[name].efficient_sd(100))).abs() < 3 * table["rmse_mc"]).all()


def test_the_plain_coefficients_are_the_kernels():
    points, basis = np.random.default_rng(0).random((3000, 4)), WaveletBasis()
    expected = estimate_coefficients(basis, points, (4,) * 4)
    np.testing.assert_allclose(coefficients_by_products(basis, points, 4), expected, atol=1e-9)
