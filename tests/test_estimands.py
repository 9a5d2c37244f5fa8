"""Each estimand and design against an answer found another way."""

import numpy as np
import pytest
from scipy import stats
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LogisticRegression

import cotpi
from benchmarks.cases import case
from benchmarks.estimands import DESIGNS, ESTIMANDS, gains_half, manhattan, shifted_pair
from benchmarks.shapes import ranked_model
from cotpi._analysis.experiments import analyse
from cotpi.estimands import Bilinear, ShareBenefiting, ShareHarmed, SquaredEffect

RNG = np.random.default_rng
ONCE = cotpi.Debiased(n_repeats=1)  # quicker, and no less valid


def fit(model, n, **options):
    return analyse(model.sample(n, rng=0), model, RNG(0), **({"method": ONCE} | options))


def assert_near(rows, truths, errors=3.5, slack=0.0):
    """Neither bound is too tight, and neither is looser than `slack` times the set's width allows."""
    inwards = (rows[:, 0] - truths) * [1, -1]
    assert np.all(inwards <= errors * rows[:, 1] + 1e-12)
    assert np.all(-inwards <= errors * rows[:, 1] + slack * np.ptp(truths) + 1e-12)


@pytest.mark.parametrize("name", ESTIMANDS | DESIGNS)
def test_known_answers(name):
    model = case(name)
    assert_near(fit(model, 3000), [model.lower, model.upper], slack=0.03)


def test_any_matrix_gives_the_nuclear_norm():
    rng, d = RNG(0), 3
    matrix, roots, means = rng.normal(size=(d, d)), rng.normal(size=(2, d, d)), rng.normal(size=(2, d))
    y = (means[:, None] + rng.normal(size=(2, 5000, d)) @ roots.mT).reshape(-1, d)
    result = cotpi.bounds(outcomes=y, treatment=np.repeat([0, 1], 5000), estimand=Bilinear(matrix))
    reach = np.linalg.norm(roots[0].T @ matrix @ roots[1], "nuc")
    assert_near(result.summary().to_numpy()[:2], means[0] @ matrix @ means[1] + np.array([-reach, reach]))


def test_ten_outcomes_are_valid_and_say_so():
    arm = np.repeat([0, 1], 2000)
    result = cotpi.bounds(outcomes=RNG(0).normal(size=(4000, 10)) * (1 + arm[:, None]), treatment=arm)
    assert_near(result.summary().to_numpy()[:2], [10, 90])
    assert "may not be sharp" in " ".join(result.notes)


@pytest.mark.parametrize("n_outcomes", [1, 2, 3])
def test_a_function_with_a_hidden_step_is_no_tighter_than_the_truth(n_outcomes):
    """The solver is not told where this cost jumps. A shift of 0.6 lets every unit gain 0.5."""
    arm = np.repeat([0, 1], 4000)
    y = RNG(0).normal(size=(8000, n_outcomes)) + 0.6 * arm[:, None]
    upper = cotpi.bounds(outcomes=y, treatment=arm, estimand=gains_half, method=ONCE, progress=False).upper
    assert 1 - 3.5 * upper.standard_error <= upper.estimate < 1.3


@pytest.mark.parametrize("n_outcomes", [1, 2])
def test_a_function_that_tests_for_equality(n_outcomes):
    """Treatment shifts whole numbers by 3, so every unit may gain exactly that."""
    rng, arm = RNG(0), np.arange(2000) % 2
    z = rng.random(2000)
    y = np.round(20 * z[:, None] + 8 * rng.normal(size=(2000, n_outcomes))) + 3 * arm[:, None]
    result = cotpi.bounds(
        outcomes=y, treatment=arm, covariates=z, estimand=lambda a, b: (b - a)[..., 0] == 3, method=ONCE
    )
    assert result.lower.confidence_interval.low <= 0 and result.upper.confidence_interval.high >= 1


def test_a_users_distance_on_two_outcomes():
    model, u = ranked_model(shifted_pair, 2, 1), RNG(1).random((10**6, 3))
    y0, extremes = (
        shifted_pair(u[:, :2], u[:, 2:], 0),
        [shifted_pair(v, u[:, 2:], 1) for v in (u[:, :2], 1 - u[:, :2])],
    )
    assert_near(
        fit(model, 3000, estimand=manhattan), [manhattan(y0, y1).mean() for y1 in extremes], slack=0.03
    )


def test_a_cost_that_is_defined_only_for_positive_outcomes():
    rng, arm = RNG(0), np.repeat([0, 1], 2000)
    z = rng.random(4000)
    y = np.exp(z + arm * z + (0.3 + 0.2 * arm) * rng.normal(size=4000))
    result = cotpi.bounds(
        outcomes=y,
        treatment=arm,
        covariates=z,
        estimand=lambda a, b: np.log(b / a)[..., 0] ** 2,
        method=ONCE,
        progress=False,
    )
    assert_near(result.summary().to_numpy()[:2], [1 / 3 + 0.2**2, 1 / 3 + 0.8**2], slack=0.05)


def test_a_binary_outcome_gives_the_frechet_bounds():
    arm, group = np.repeat([0, 1], 5000), np.tile([0, 1], 5000)
    chances = np.array([[0.2, 0.7], [0.6, 0.5]])
    y = RNG(0).random(10_000) < chances[arm, group]
    p0, p1 = np.array([[y[(arm == w) & (group == g)].mean() for g in (0, 1)] for w in (0, 1)])
    result = cotpi.bounds(outcomes=y, treatment=arm, covariates=group, estimand="share_benefiting")
    frechet = np.maximum(p1 - p0, 0).mean(), np.minimum(p1, 1 - p0).mean()
    np.testing.assert_allclose([result.lower.estimate, result.upper.estimate], frechet, atol=0.002)


@pytest.mark.parametrize("n_outcomes", [1, 2])
def test_ties_are_neither_benefit_nor_harm(n_outcomes):
    y = np.repeat(RNG(0).random((4000, 1)) < 0.05, n_outcomes, axis=1)
    for estimand in ("share_benefiting", "share_harmed"):
        result = cotpi.bounds(outcomes=y, treatment=np.arange(4000) % 2, estimand=estimand)
        assert_near(result.summary().to_numpy()[:2], [0, 0.05])


def test_harm_is_benefit_in_the_other_direction():
    model = case("share benefiting")
    harmed = fit(model, 300, estimand=ShareHarmed(margin=0.2))
    np.testing.assert_allclose(harmed, fit(model, 300, estimand=ShareBenefiting(margin=0.2, better="lower")))


def test_weights_are_a_change_of_units():
    model = case("scenario 1")
    sample = model.sample(500, rng=0)
    spreads = sample.query("treated == 0")[model.outcomes].std()
    rescaled = analyse(sample.assign(**(sample[model.outcomes] / spreads)), model, RNG(0))
    for weights in ("standardised", list(spreads**-2)):
        np.testing.assert_allclose(
            analyse(sample, model, RNG(0), estimand=SquaredEffect(weights=weights)), rescaled
        )


def test_swapping_the_arms_changes_only_noise():
    model = case("bimodal")
    forward, backward = fit(model, 2000), fit(model, 2000, control=1, treated=0)
    assert np.all(np.abs(forward[:, 0] - backward[:, 0]) < forward[:, 1] / 2)


def test_the_average_effect_is_welchs_without_covariates():
    sample = case("skewed").sample(400, 600, rng=0)
    effect = cotpi.bounds(sample, outcomes="y1", treatment="treated").average_effects[0]
    welch = stats.ttest_ind(*(sample.query(f"treated == {arm}")["y1"] for arm in (1, 0)), equal_var=False)
    np.testing.assert_allclose(effect.estimate / effect.standard_error, welch.statistic, rtol=0.01)


def test_known_propensities_without_covariates_give_the_marginal_bounds():
    model = case("strata")
    spreads = np.sqrt([5 / 12 + 1, 17 / 12 + 2.25])  # both arms are close to normal
    assert_near(
        fit(model, 10_000, covariates=None),
        1 + np.array([np.diff(spreads)[0], spreads.sum()]) ** 2,
        slack=0.01,
    )


def test_copies_in_a_cluster_add_no_information():
    model = case("skewed")
    sample = model.sample(1000, rng=0)
    copied = analyse(sample.loc[sample.index.repeat(4)].reset_index(), model, RNG(0), clusters="index")
    np.testing.assert_allclose(copied[:, 1], analyse(sample, model, RNG(0))[:, 1], rtol=0.15)


@pytest.mark.parametrize("name", ["panel 1a", "effect variance", "share benefiting", "villages, named"])
def test_the_bootstrap_agrees_with_the_clt(name):
    clt, bootstrap = fit(case(name), 1000), fit(case(name), 1000, standard_error="bootstrap", n_resamples=40)
    np.testing.assert_array_equal(clt[:, 0], bootstrap[:, 0])
    np.testing.assert_allclose(bootstrap[:, 1], clt[:, 1], rtol=0.4)


def test_users_models_are_cloned_and_seeded():
    model, forest = case("strata"), RandomForestRegressor(10, min_samples_leaf=20)
    options = {
        "method": cotpi.Debiased(regressor=forest, n_repeats=1),
        "propensity": cotpi.Propensity(LogisticRegression()),
    }
    first = fit(model, 1000, **options)
    assert_near(first, [model.lower, model.upper], slack=0.1)
    np.testing.assert_array_equal(first, fit(model, 1000, **options))
    assert not hasattr(forest, "estimators_")


@pytest.mark.parametrize("options", [{}, {"effect_range": (-1e6, 1e6)}, {"dependence": (0.5, 0.5)}], ids=str)
@pytest.mark.parametrize(("better", "step"), [("higher", np.log(1 / 0.8)), ("lower", np.log(1.2))])
def test_a_relative_margin_is_a_plain_one_on_the_logarithm(better, step, options):
    rng, arm = np.random.default_rng(0), np.arange(4000) % 2
    logs = (0.6 if better == "lower" else -0.6) * arm + 0.5 * rng.normal(size=4000)
    shares = [
        cotpi.bounds(
            outcomes=y,
            treatment=arm,
            estimand=cotpi.estimands.ShareHarmed(**margin, better=better),
            **options,
        )
        for y, margin in ((np.exp(logs), {"margin": 0.2, "relative": True}), (logs, {"margin": step}))
    ]
    np.testing.assert_allclose(*(share.table().iloc[0][["lower", "upper"]] for share in shares), atol=0.015)
    assert "by more than 20%" in str(shares[0])
    with pytest.raises(ValueError, match="never negative"):
        cotpi.bounds(outcomes=logs, treatment=arm, estimand=cotpi.estimands.ShareHarmed(relative=True))
