"""One call through each of our libraries. `tools/check_versions.sh --quick` runs these on other versions.

The model's arms are normal given the covariate, so the true bounds are known.
"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.ensemble import StackingRegressor
from sklearn.linear_model import Ridge

import cotpi
from cotpi._transport.grids import legendre_transform

MODEL = cotpi.simulations.MODELS["panel 1a"]
SAMPLE = MODEL.sample(300, rng=0)
COLUMNS = {"outcomes": "y1", "treatment": "treated", "covariates": "z1", "progress": False}


def assert_near(result, lower=MODEL.lower, upper=MODEL.upper):
    for bound, truth in ((result.lower, lower), (result.upper, upper)):
        assert abs(bound.estimate - truth) < 4 * bound.standard_error < upper


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "resampling"},
        {"method": cotpi.Debiased(regressor=StackingRegressor([("ridge", Ridge())], cv=2), n_folds=2)},
        {"propensity": cotpi.Propensity(), "rng": np.random.RandomState(0)},
    ],
    ids=["default", "resampling", "a stack", "a propensity"],
)
def test_the_squared_effect(options):
    assert_near(cotpi.bounds(SAMPLE, **COLUMNS, **options))


def test_a_general_cost():
    effects = 0.12 + 0.1 * np.linspace(0, 1, 101)
    truths = [stats.foldnorm.mean(effects / sd, scale=sd).mean() for sd in (0.07 - 0.05, 0.07 + 0.05)]
    assert_near(cotpi.bounds(SAMPLE, **COLUMNS, estimand="absolute_effect"), *truths)


def test_a_share():
    effects, thresholds = 0.12 + 0.1 * np.linspace(0, 1, 101)[:, None], np.linspace(-0.3, 0.5, 801)
    gaps = stats.norm.cdf(thresholds / 0.05) - stats.norm.cdf((thresholds - effects) / 0.07)
    assert_near(cotpi.bounds(SAMPLE, **COLUMNS, estimand="share_benefiting"), gaps.max(axis=1).mean(), 1)


def test_the_kernel_for_several_outcomes():
    phi, knots = np.random.default_rng(0).random(9), np.linspace(-1, 1, 9)
    found = legendre_transform(phi[None], knots[None, None], knots[None, None])
    np.testing.assert_allclose(found[0], np.max(np.outer(knots, knots) - phi, axis=1))


def test_an_untidy_table():
    untidy = SAMPLE.assign(
        y1=SAMPLE["y1"].map("{:.6f}".format).str.replace(".", ","),
        treated=pd.Categorical(np.where(SAMPLE["treated"], "Drug ", "placebo")),
        z1=pd.Timestamp("2024-01-01", tz="UTC") + pd.to_timedelta(1000 * SAMPLE["z1"], "D"),
    )
    result = cotpi.bounds(untidy, **COLUMNS)
    assert_near(result)
    result.plot().figure.canvas.draw()


def test_the_explorer():
    _, status, picture = cotpi.explore(SAMPLE[::4], **COLUMNS, method=cotpi.Debiased(level=0)).children
    assert "with the interval" in status.value and picture.value
