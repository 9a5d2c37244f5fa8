"""Dropout that depends on the treatment taken, the stratum or a covariate; and narrow ranges of effects."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cotpi
from benchmarks.troubles import TROUBLES
from cotpi.estimands import (
    AbsoluteEffect,
    EffectVariance,
    ShareBenefiting,
    ShareHarmed,
    SquaredEffect,
    WorstAffected,
)

QUICK = cotpi.Debiased(n_folds=3, n_repeats=1)


def fit(outcomes, arm, estimand="average_effect", **options):
    return cotpi.bounds(
        outcomes=outcomes, treatment=arm, estimand=estimand, method=QUICK, progress=False, **options
    )


def ends(result):
    return [result.lower.estimate, result.upper.estimate]


def test_a_covariate_may_act_differently_on_the_dropout_of_takers_and_refusers():
    """An exact population, in which every effect is one and half comply."""
    cells = []
    for x, arm, (kind, n) in [(x, a, k) for x in (0, 1) for a in (0, 1) for k in enumerate([600, 1000, 400])]:
        taken = [0, arm, 1][kind]
        y = 4 * x + taken + 5 * (kind == 2) + np.tile([-1.0, 1.0], n // 2)
        y[round(n * [[0.95, 0.65], [0.6, 0.3]][taken][x]) :] = np.nan
        cells.append(pd.DataFrame({"x": x, "arm": arm, "taken": taken, "y": y}))
    table = pd.concat(cells, ignore_index=True)
    result = fit(table.y, table.arm, covariates=table[["x"]], received=table.taken, missing="at_random")
    np.testing.assert_allclose([result.lower.estimate, result.population.share], [1, 0.5], atol=0.03)


@pytest.mark.parametrize("unrecorded", [0.001, 0.3])
def test_gaps_in_the_treatment_taken_leave_the_rest_in_use(unrecorded):
    rng, arm = np.random.default_rng(0), np.arange(20_000) % 2
    complies, is_recorded = rng.random(20_000) < 0.6, rng.random(20_000) > unrecorded
    taken = arm * complies
    is_seen = is_recorded & (rng.random(20_000) < np.where(taken, 0.95, 0.5))
    y = np.where(is_seen, taken + 2 * complies + rng.normal(size=20_000), np.nan)
    result = fit(y, arm, received=np.where(is_recorded, taken, np.nan), missing="at_random")
    assert abs(result.lower.estimate - 1) < 3 * result.lower.standard_error < 0.2
    assert abs(result.population.share - 0.6) < 0.02
    assert f"unknown for {np.sum(~is_recorded):,} units" in " ".join(result.assumptions)


def test_a_site_that_lost_a_whole_arm_is_set_aside():
    rng, arm, site = np.random.default_rng(0), np.arange(400) % 2, np.arange(400) // 100
    y = np.where((site == 3) & (arm == 1), np.nan, 10 * site + arm + rng.normal(size=400))
    y[:10] = np.nan
    result = fit(y, arm, strata=site, missing="at_random")
    by_site = pd.Series(y).groupby([site, arm]).mean().unstack().diff(axis=1)[1]
    np.testing.assert_allclose(result.lower.estimate, by_site.mean())
    assert "Set aside 1 of the 4 strata (100 units) for having outcomes in one" in " ".join(result.notes)
    assert "depend on the arm and the stratum," in result.assumptions[0]


def test_dropout_that_empties_small_strata_draws_a_warning_until_they_are_listed():
    rng, arm, stratum = np.random.default_rng(0), np.arange(1600) % 2, np.arange(1600) // 4
    y, is_unlucky = 10 * (stratum % 2) + arm + rng.normal(size=1600), rng.random(1600) < 0.4
    result = fit(np.where(is_unlucky, np.nan, y), arm, strata=stratum, missing="at_random")
    assert "depend on the arm," in result.assumptions[0] and "contradict" not in " ".join(result.notes)

    y[is_unlucky & (stratum % 2 == 1) & (arm == 1)] = np.nan
    with pytest.warns(UserWarning, match="goes with the stratum's level"):
        fit(y, arm, strata=stratum, missing="at_random")
    for covariates in (stratum, stratum % 2):
        advised = fit(y, arm, strata=stratum, covariates=covariates, missing="at_random")
        assert abs(advised.lower.estimate - 1) < 3 * advised.lower.standard_error < 0.3


@pytest.mark.parametrize("kind", ["number", "rare flag", "category"])
def test_dropout_that_runs_both_ways_draws_a_warning(kind):
    rng, arm = np.random.default_rng(0), np.arange(3000) % 2
    z, luck, y = rng.random((3, 3000))
    is_other = z < (0.2 if kind == "rare flag" else 0.5)
    x = {"number": z, "rare flag": is_other, "category": np.where(is_other, "a", np.where(z < 0.8, "b", "c"))}
    options = {"covariates": {"x": x[kind]}, "missing": "monotone"}
    one_way = fit(np.where(luck < 0.6 + 0.3 * arm * ~is_other, y, np.nan), arm, **options)
    assert "contradict" not in " ".join(one_way.notes)
    with pytest.warns(UserWarning, match="contradict") as caught:
        fit(np.where(luck < 0.6 + 0.3 * (arm != is_other), y, np.nan), arm, **options)
    assert "raises response at some values of 'x', and lowers it at others" in str(caught[0].message)


def test_covariates_that_weight_the_units_are_not_called_needless():
    rng, arm = np.random.default_rng(0), np.arange(1000) % 2
    z = rng.normal(size=1000)
    y, options = np.where(rng.random(1000) < 0.8, arm + z, np.nan), {"missing": "at_random"}
    idle = rng.normal(size=1000)
    assert "Keep them" in fit(y, arm, "effect_variance", covariates=idle, **options).notes[-1]
    assert "without covariates" not in repr(
        fit(y, arm, covariates=idle, **options)
    )  # it is the same estimate


@pytest.fixture(scope="module")
def noisy():
    """Effects of a half, under noise that is far wider than the range of 0 to 1."""
    rng, arm = np.random.default_rng(0), np.arange(2000) % 2
    return 3 * rng.normal(size=2000) + arm / 2, arm


def test_a_narrow_range_gives_the_bounds_of_bhatia_and_davis(noisy):
    y, arm = noisy
    mean = y[arm == 1].mean() - y[arm == 0].mean()
    expected = {"effect_variance": mean * (1 - mean), "squared_effect": mean, "absolute_effect": mean}
    for estimand, upper in expected.items():
        assert fit(y, arm, estimand, effect_range=(0, 1)).upper.estimate == pytest.approx(upper, abs=0.01)


@pytest.mark.parametrize(
    ("estimand", "low", "high"),
    [
        (EffectVariance(weights=2), 0, 2 * 0.4**2),
        (SquaredEffect(), 0.1**2, 0.9**2),
        (AbsoluteEffect(), 0.1, 0.9),
        (ShareHarmed(), 0, 0),
        (ShareHarmed(better="lower"), 1, 1),
        (ShareBenefiting(margin=0.9), 0, 0),
        (WorstAffected(0.2), 0.1, 0.9),
        ("effect_sd", 0, 0.4),
        ("average_effect", 0.1, 0.9),
    ],
)
def test_no_result_leaves_what_the_range_of_effects_allows(noisy, estimand, low, high):
    """With so few units and so much dropout, the range is all that is known."""
    y, arm = (column[:100] for column in noisy)
    y = np.where((arm == 0) & (np.arange(100) < 50), np.nan, y)
    result = fit(y, arm, estimand, effect_range=(0.1, 0.9), missing="monotone")
    np.testing.assert_allclose(result.confidence_interval, [low, high], atol=1e-12)
    assert low - 1e-12 <= min(ends(result)) <= max(ends(result)) <= high + 1e-12
    assert ("whatever the data" in result.describe()) == (low == high)


def test_an_endless_range_on_an_outcome_without_weight_sets_no_limit(noisy):
    y, arm = noisy
    ranges = [(0, 1), (-np.inf, np.inf)]
    result = fit(np.c_[y, y[::-1]][:200], arm[:200], SquaredEffect(weights=[1, 0]), effect_range=ranges)
    assert 0 <= result.confidence_interval.low < result.confidence_interval.high <= 1


def test_a_known_average_effect_is_not_cut_to_the_range(noisy):
    assert fit(*noisy, effect_range=(0.4, 0.6)).confidence_interval == fit(*noisy).confidence_interval


def test_a_simulated_trial_that_fails_is_named():
    model = TROUBLES["half comply, mean"]
    nobody_complies = replace(model, draw=lambda *sizes: model.draw(*sizes).assign(taken=0))
    with pytest.raises(ValueError, match="simulated trial 1, with arms of 30 and 30"):
        cotpi.monte_carlo(nobody_complies, 30, n_repetitions=2, progress=False)
