"""The two dials and the effect on the treated, against closed forms, both outcomes and a linear programme."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import linprog
from scipy.special import expit

import cotpi
from cotpi.estimands import ShareHarmed, WorstAffected

ONCE = cotpi.Debiased(n_repeats=1, n_folds=3)
STUDY = {"outcomes": "y", "treatment": "arm", "method": ONCE, "progress": False}
SCALES = {
    "skewed": lambda z: np.exp(0.5 * z),
    "counts": lambda z: np.floor(np.exp(1 + 0.5 * z)),
    "binary": lambda z: 1.0 * (z > 0.5),
    "censored": lambda z: np.exp(0.5 * z).clip(max=2),
}


def both_outcomes(n, correlation, scale=lambda z: z, spread=1.0, effect=0.5, seed=0):
    x, first, other = np.random.default_rng(seed).normal(size=(3, n))
    second = spread * (correlation * first + np.sqrt(1 - correlation**2) * other)
    y0, y1, arm = scale(x + first), scale(x + effect + second), np.arange(n) % 2
    return pd.DataFrame({"x": x, "arm": arm, "y": np.where(arm, y1, y0), "y0": y0, "y1": y1})


def assert_near(result, lower, upper, slack=0.0):
    for bound, value in ((result.lower, lower), (result.upper, upper)):
        assert abs(bound.estimate - value) <= 3.5 * bound.standard_error + slack, (result, value)


def normal_truth(estimand, correlation, spread=1.5):
    sd = np.sqrt(1 + spread**2 - 2 * correlation * spread)
    if isinstance(estimand, WorstAffected):
        return 0.5 - sd * stats.norm.pdf(stats.norm.ppf(estimand.share)) / estimand.share
    return {
        "share_harmed": stats.norm.cdf(-0.5 / sd),
        "net_benefit": 1 - 2 * stats.norm.cdf(-0.5 / sd),
        "effect_sd": sd,
        "absolute_effect": stats.foldnorm(0.5 / sd, scale=sd).mean(),
        "correlation": (1 + correlation * spread) / np.sqrt(2 * (1 + spread**2)),
    }[estimand]


@pytest.mark.parametrize(
    "estimand",
    ["share_harmed", "net_benefit", "effect_sd", "absolute_effect", "correlation", WorstAffected(0.25)],
    ids=str,
)
def test_normal_outcomes_have_closed_forms(estimand):
    table = both_outcomes(6000, 0.5, spread=1.5)
    result = cotpi.bounds(table, **STUDY, covariates="x", estimand=estimand, dependence=(0.2, 0.8))
    assert_near(result, *sorted(normal_truth(estimand, correlation) for correlation in (0.2, 0.8)))
    assert max(result.lower.standard_error, result.upper.standard_error) < 0.06


def test_a_floor_allows_that_ranks_are_kept():
    """The quantiles cross, so even then some are harmed: more than the free bound shows."""
    result = cotpi.bounds(
        both_outcomes(100_000, 0, spread=1.5), **STUDY, covariates="x", estimand="share_harmed", dependence=0
    )
    assert_near(result, normal_truth("share_harmed", 1), normal_truth("share_harmed", 0), slack=0.02)
    assert result.lower.estimate > result.without_assumption.lower.estimate + 0.05


@pytest.mark.parametrize(("effect", "harmed"), [(0.0, 0), (-0.05, 1), (0.05, 0)])
def test_a_small_constant_effect_harms_nobody_or_everybody(effect, harmed):
    tables = (both_outcomes(400, 1, effect=effect, seed=seed) for seed in range(20))
    results = [
        cotpi.bounds(t, **STUDY, covariates="x", estimand="share_harmed", dependence=0.5) for t in tables
    ]
    assert sum(r.confidence_interval.low <= harmed <= r.confidence_interval.high for r in results) >= 17


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("estimand", [ShareHarmed(), cotpi.estimands.SquaredEffect()], ids=repr)
def test_other_outcomes_agree_with_a_simulation_of_both(scale, estimand):
    table, study = both_outcomes(6000, 0.6, SCALES[scale]), STUDY
    if scale == "censored":
        stay = np.random.default_rng(1).exponential(3 * np.exp(table["x"] / 2))
        table = table.assign(y=np.minimum(table["y"], stay), event=table["y"] < np.minimum(stay, 2))
        study = STUDY | {"outcomes": cotpi.Survival("y", event="event", horizon=2)}
    many = both_outcomes(10**6, 0.6, SCALES[scale], seed=1)
    truth = estimand.cost(many[["y0"]].to_numpy(), many[["y1"]].to_numpy()).mean()
    result = cotpi.bounds(table, **study, covariates="x", estimand=estimand, dependence=(0.6, 0.6))
    assert_near(result, truth, truth)
    assert result.upper.standard_error < 0.15 * truth


# Hidden confounding

LAWS = np.array([[[6, 3, 1], [1, 2, 7]], [[3, 4, 3], [1, 1, 8]]]) / 10  # by site, arm and outcome
CHANCES = np.array([0.25, 0.5])


def observational(copies=1):
    """A table that holds each law exactly."""
    counts = (LAWS * np.column_stack([1 - CHANCES, CHANCES])[:, :, None] * 2000 * copies).round().astype(int)
    site, arm, y = (axis.repeat(counts.ravel()) for axis in np.indices(counts.shape).reshape(3, -1))
    return pd.DataFrame({"site": site, "arm": arm, "y": y, "chance": CHANCES[site]})


def programme(costs, odds, among_treated=False):
    """The least mean cost over couplings, in each arm, whose unseen margin is within the band."""
    margins = np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))
    total, weight = 0.0, 0.0
    for laws, chance in zip(LAWS, CHANCES, strict=True):
        for arm in [1] if among_treated else [0, 1]:
            unseen, seen, share = margins[1 - arm], laws[1 - arm], chance if arm else 1 - chance
            band = np.vstack([unseen, -unseen]), np.concatenate([odds * seen, -seen / odds])
            total += share * linprog(costs.ravel(), *band, margins[arm], laws[arm]).fun
            weight += share
    return total / weight


GAPS = np.arange(3.0) - np.arange(3.0)[:, None]
CONFOUNDED = STUDY | {"covariates": "site", "propensity": "chance"}


@pytest.mark.parametrize("among", [None, "treated"])
@pytest.mark.parametrize("odds", [1, 1.5, 3])
def test_the_average_effect_is_sharp(odds, among):
    result = cotpi.bounds(
        observational(5), **CONFOUNDED, estimand="average_effect", confounding=odds, among=among
    )
    exact = [sign * programme(sign * GAPS, odds, among is not None) for sign in (1, -1)]
    np.testing.assert_allclose([result.lower.estimate, result.upper.estimate], exact, atol=0.01)


@pytest.mark.parametrize(
    ("estimand", "costs"),
    [("share_benefiting", 1.0 * (GAPS > 0)), ("squared_effect", GAPS**2), ("net_benefit", np.sign(GAPS))],
)
def test_other_estimands_hold_the_programmes_bounds(estimand, costs):
    result = cotpi.bounds(observational(), **CONFOUNDED, estimand=estimand, confounding=1.3)
    lower, upper = (sign * programme(sign * costs, 1.3) for sign in (1, -1))
    slack = np.array([lower - result.lower.estimate, result.upper.estimate - upper]) / np.ptp(costs)
    assert np.all((slack > -0.003) & (slack < 0.05)), slack
    assert result.lower.estimate < result.without_assumption.lower.estimate


def test_no_confounding_is_the_usual_result():
    table, study = observational(), CONFOUNDED | {"estimand": "share_harmed"}
    result = cotpi.bounds(table, **study, confounding=1)
    assert result.without_assumption == cotpi.bounds(table, **study)
    assert (result.lower, result.upper) == (result.without_assumption.lower, result.without_assumption.upper)


def test_the_treated_need_overlap_on_one_side_only():
    rng = np.random.default_rng(0)
    x = rng.normal(size=3000)
    arm = rng.random(3000) < 0.6 * expit(6 * x - 3)
    study = {"outcomes": x + arm * x + rng.normal(size=3000), "treatment": arm, "covariates": x}
    study |= {
        "propensity": cotpi.Propensity(),
        "estimand": "average_effect",
        "method": ONCE,
        "progress": False,
    }
    with pytest.raises(ValueError, match="among='treated'"):
        cotpi.bounds(**study)
    result = cotpi.bounds(**study, among="treated")
    assert_near(result, x[arm].mean(), x[arm].mean())
    assert result.lower.standard_error < 0.1 and str(result).startswith("Among the treated")


# The curve, and what is said


def test_a_curve_over_confounding():
    study = CONFOUNDED | {"estimand": "average_effect"}
    curve = cotpi.sensitivity(observational(), **study, confounding=np.array([8, 1, 2]))
    assert list(curve.summary().index) == [8, 1, 2] and list(curve.yardstick().index) == ["site"]

    odds = curve.breakdown(above=0)
    assert abs(cotpi.bounds(observational(), **study, confounding=odds).confidence_interval.low) < 0.003
    assert (
        f"over 0, provided that hidden factors move the odds by at most a factor of {odds:.2f}".rstrip("0")
        in curve.describe()
    )
    assert curve.breakdown(below=0) is curve.breakdown(above=-5) is None
    assert "do not show" in curve.describe(below=0) and "even if we assume only" in curve.describe(above=-5)
    assert pickle.loads(pickle.dumps(curve)).breakdown(above=0) == odds
    assert "odds" in curve.plot().get_xlabel()


def test_an_assumption_leads_the_result_and_the_free_bounds_stand_beside_it():
    table, study = both_outcomes(600, 0.5), STUDY | {"covariates": "x"}
    result = cotpi.bounds(table, **study, estimand="share_harmed", dependence=0.5)
    assert str(result).startswith("If the correlation of a unit's two outcomes, given the covariates, is at")
    assert result.without_assumption == cotpi.bounds(table, **study, estimand="share_harmed")
    assert result.without_covariates is None and "without the assumption" in result.table().index
    assert "Without the assumption" in result.describe() and "normal copula" in result.describe()

    comparison = cotpi.compare(table, **study, estimands=["average_effect", "share_harmed"], dependence=0.5)
    assert comparison.results[1].upper == result.upper and "without the assumption" in str(comparison)
    assert "was not needed" in comparison.results[0].notes[-1]
    shares = cotpi.effect_distribution(table, **study, thresholds=[0], dependence=0.5)
    assert shares.summary()["upper"].item() == pytest.approx(result.upper.estimate, abs=0.02)
    free = cotpi.effect_distribution(table, **study, thresholds=[0])
    pd.testing.assert_frame_equal(shares.without_assumption.summary(), free.summary())
    assert "if the correlation" in str(shares) and free.without_assumption is None


def test_a_percentage_is_not_taken_for_a_share():
    curve = cotpi.sensitivity(both_outcomes(100, 0), **STUDY, estimand="share_harmed", dependence=[0, 0.5])
    with pytest.raises(ValueError, match="below=20 for a share.*0.2 for 20%"):
        curve.breakdown(below=20)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        *[
            (cotpi.bounds, {"dependence": v}, "Cannot use dependence")
            for v in (1.1, (0.8, 0.2), np.nan, "high", True)
        ],
        *[(cotpi.bounds, {"confounding": v}, "Cannot use confounding") for v in (0.5, np.inf, [1, 2])],
        (cotpi.bounds, {"confounding": 2}, "propensity=cotpi.Propensity"),
        (cotpi.bounds, {"confounding": 2, "dependence": 0}, "cannot be joined with confounding="),
        (cotpi.bounds, {"dependence": 0, "outcomes": ["y", "x"]}, "one outcome"),
        (cotpi.bounds, {"dependence": 0, "effect_range": (0, 9)}, "effect_range="),
        (cotpi.bounds, {"dependence": 0, "missing": "monotone"}, "missing='monotone'"),
        (cotpi.bounds, {"dependence": 0, "method": "resampling"}, "Resampling needs"),
        (cotpi.bounds, {"among": "treated", "received": "arm"}, "another group"),
        (cotpi.covariate_importance, {"dependence": 0, "covariates": "x"}, "change the assumption"),
        (cotpi.sensitivity, {}, "one dial"),
        (cotpi.sensitivity, {"dependence": 0.5}, "list of numbers"),
        (cotpi.sensitivity, {"dependence": [0, 2]}, "Cannot use dependence=2"),
        (cotpi.sensitivity, {"dependence": range(10**9)}, "number of values"),
        (cotpi.sensitivity, {"dependence": [0], "estimand": "average_effect"}, "same average effect"),
    ],
)
def test_bad_input_is_refused(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(both_outcomes(100, 0), **STUDY | arguments)
