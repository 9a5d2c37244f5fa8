"""Dropout, non-compliance, strata and weights, against closed forms and in combination."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import cotpi
from benchmarks.troubles import COVARIATES, TROUBLES

QUICK = cotpi.Debiased(n_folds=3, n_repeats=1)


def fit(table, estimand="average_effect", outcomes="y", **options):
    options = {"method": QUICK, "progress": False, **options}
    return cotpi.bounds(table, outcomes=outcomes, treatment="treated", estimand=estimand, **options)


def ends(result):
    return np.array([result.lower.estimate, result.upper.estimate])


def errors(result):
    return np.array([result.lower.standard_error, result.upper.standard_error])


@pytest.fixture(scope="module")
def messy():
    """No effect but a shift of one, with gaps, non-compliance, sites, villages and weights."""
    rng, n = np.random.default_rng(0), 600
    table = pd.DataFrame({"z": rng.random(n), "village": np.arange(n) // 5, "weight": rng.uniform(0.5, 2, n)})
    table["site"], table["treated"] = table["village"] // 40, table["village"] % 2
    table["taken"] = table["treated"] * (rng.random(n) < 0.7)
    table["full"] = 2 * table["z"] + rng.beta(2, 4, n) * 3 + table["taken"]
    table["y"] = table["full"].where(rng.random(n) < 0.75 + 0.15 * table["treated"])
    table["other"], table["chance"] = rng.integers(0, 3, n), 0.5 + 0.01 * table["z"]
    return table


@pytest.mark.parametrize("name", TROUBLES)
def test_continuous_outcomes_reach_their_closed_forms(name):
    model = TROUBLES[name]
    result = fit(model.sample(4000, rng=0), covariates=COVARIATES, **model.options)
    truth = np.array([model.lower, model.upper])
    assert np.all(np.abs(ends(result) - truth) < 3.5 * errors(result))
    assert np.all(errors(result) < 0.1 * model.upper)  # or the check above would say little


def test_the_lee_variance_of_uniform_outcomes():
    """Half of a uniform law is kept. Its narrowest half, paired in order, leaves a variance of 1/48."""
    rng, arm = np.random.default_rng(0), np.arange(16_000) % 2
    table = pd.DataFrame({"treated": arm, "y": rng.random(16_000) * np.where(arm, 1, 1e-3)})
    table["y"] = table["y"].where((arm == 1) | (rng.random(16_000) < 0.5))
    result = fit(table, "effect_variance", missing="monotone")
    # The widest half is the two outer quarters.
    assert np.all(np.abs(ends(result) - [1 / 48, 7 / 48]) < 3 * errors(result) + 1e-3)
    assert result.average_effects == () and result.population.share == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("estimand", ["average_effect", "squared_effect"])
def test_swapping_the_arms_mirrors_lee_bounds(messy, estimand):
    first, second = (fit(messy, estimand, missing="monotone", control=k, treated=1 - k) for k in (0, 1))
    mirrored = -ends(second)[::-1] if estimand == "average_effect" else ends(second)
    assert np.all(
        np.abs(ends(first) - mirrored) <= (0 if estimand == "average_effect" else errors(first)) + 1e-12
    )
    assert "whose outcome would be seen in the treated arm" in second.assumptions[0]


def test_equal_response_rates_allow_for_both_directions(messy):
    table = messy.assign(y=messy["full"].mask(np.arange(600) % 10 % 5 == 0))
    result = fit(table, missing="monotone")
    dropped = fit(table, missing="drop")
    np.testing.assert_allclose(ends(result), ends(dropped))
    assert result.confidence_interval.low < dropped.confidence_interval.low
    assert result.confidence_interval.high > dropped.confidence_interval.high
    assert "either" in result.assumptions[0]


def test_the_wald_ratio_and_its_standard_error(messy):
    result = fit(messy, outcomes="full", received="taken")
    means = messy.groupby("treated")[["full", "taken"]].mean().diff().iloc[1]
    wald = means["full"] / means["taken"]
    residuals = (messy["full"] - wald * messy["taken"]).groupby(messy["treated"]).sem()
    np.testing.assert_allclose(ends(result), wald)
    np.testing.assert_allclose(errors(result), np.hypot(*residuals) / means["taken"])
    assert result.population[:2] == ("the compliers", pytest.approx(means["taken"]))


def test_a_weak_first_stage_gives_an_unbounded_interval():
    rng = np.random.default_rng(0)
    taken = np.concatenate([np.arange(200) < 98, np.arange(200) < 104])
    table = pd.DataFrame({"treated": np.arange(400) // 200, "taken": taken, "y": rng.normal(size=400)})
    with pytest.warns(UserWarning, match="first stage is weak"):
        mean, share = (
            fit(table, estimand, received="taken") for estimand in ("average_effect", "share_harmed")
        )
    assert mean.confidence_interval == (-np.inf, np.inf) and share.confidence_interval == (0, 1)
    assert "inf" in mean.describe() + repr(mean) or "unbounded" in repr(mean)


def test_matched_pairs_give_the_paired_t_interval():
    rng = np.random.default_rng(0)
    y = 10 * rng.normal(size=(25, 1)) + rng.exponential(size=(25, 2))
    table = pd.DataFrame({"y": y.ravel(), "treated": np.arange(50) % 2, "pair": np.arange(50) // 2})
    paired = stats.ttest_rel(y[:, 1], y[:, 0]).confidence_interval()
    np.testing.assert_allclose(fit(table, strata="pair").confidence_interval, paired)

    broken = fit(table.assign(y=table["y"].mask(table.index == 0)), strata="pair", missing="drop")
    np.testing.assert_allclose(
        broken.confidence_interval, stats.ttest_rel(y[1:, 1], y[1:, 0]).confidence_interval()
    )
    assert any("Set aside 1 of the 25 strata" in note for note in broken.notes)


@pytest.mark.parametrize("size", [12, 200])
def test_strata_give_the_blocked_difference_in_means(size):
    rng, site = np.random.default_rng(0), np.arange(2400) // size
    arm = np.arange(2400) % 4 <= site % 3
    table = pd.DataFrame({"site": site, "treated": arm, "y": 10 * (site % 3) + arm + rng.normal(size=2400)})
    cells = table.groupby(["site", "treated"])["y"]
    result = fit(table, strata="site")
    np.testing.assert_allclose(ends(result), cells.mean().unstack().diff(axis=1)[True].mean())
    np.testing.assert_allclose(errors(result), np.linalg.norm(cells.sem()) / (site.max() + 1), rtol=0.1)


def test_whole_weights_count_as_copies(messy):
    table = messy.assign(copies=1 + messy.index % 3)
    copied = table.loc[table.index.repeat(table["copies"])].assign(unit=lambda rows: rows.index)
    for options in (
        {"missing": "monotone"},
        {"missing": "at_random"},
        {"missing": "drop", "received": "taken"},
    ):
        weighted, plain = fit(table, weights="copies", **options), fit(copied, clusters="unit", **options)
        np.testing.assert_allclose([ends(weighted), errors(weighted)], [ends(plain), errors(plain)])

    # Dropout that may follow the treatment taken is cross-fitted, so the two differ as two seeds would.
    options = {"missing": "at_random", "received": "taken"}
    weighted, plain = fit(table, weights="copies", **options), fit(copied, clusters="unit", **options)
    np.testing.assert_allclose(ends(weighted), ends(plain), atol=plain.lower.standard_error / 4)
    np.testing.assert_allclose(errors(weighted), errors(plain), rtol=0.05)


def test_missing_at_random_removes_the_bias_of_dropping():
    model = TROUBLES["at random, mean"]
    table = model.sample(4000, rng=1)
    dropped, weighted = fit(table, missing="drop"), fit(table, missing="at_random", covariates=COVARIATES)
    assert dropped.confidence_interval.low > model.lower
    for result in (weighted, weighted.without_covariates):
        assert abs(result.lower.estimate - model.lower) < 3 * result.lower.standard_error


def test_being_seen_may_depend_on_the_treatment_taken():
    rng, arm = np.random.default_rng(0), np.arange(20_000) % 2
    complies = rng.random(20_000) < 0.5
    table = pd.DataFrame({"treated": arm, "taken": arm * complies, "z": rng.random(20_000)})
    y = table["taken"] + 2 * complies + rng.normal(size=20_000)
    table["y"] = y.where(rng.random(20_000) < special.expit(2 - 2 * (arm - table["taken"])))
    for covariates in (None, "z"):
        result = fit(table, received="taken", missing="at_random", covariates=covariates)
        assert abs(result.lower.estimate - 1) < 3 * result.lower.standard_error < 0.25


VIEWS = {
    "at random": {"missing": "at_random"},
    "monotone": {"missing": "monotone"},
    "worst case": {"missing": "worst_case"},
    "compliers": {"missing": "at_random", "received": "taken"},
    "everyone": {"missing": "at_random", "received": "taken", "among": "everyone"},
    "no fall": {"missing": "monotone", "effect_range": (0, np.inf)},
}
DESIGNS = {
    "all at once": {"weights": "weight", "strata": "site", "clusters": "village", "propensity": "chance"},
    "fitted": {"propensity": cotpi.Propensity(), "weights": "weight", "strata": "site"},
}


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("view", VIEWS)
def test_every_view_combines_with_every_design(messy, view, design):
    options = VIEWS[view] | DESIGNS[design] | {"covariates": "z", "outcome_range": (0, 6)}
    truth = 1 if view == "compliers" else 0.7  # the effect is 0 or 1, so it is also its square
    for estimand in ("average_effect", "squared_effect"):
        low, high = fit(messy, estimand, **options).confidence_interval
        assert low < truth < high < 15


@pytest.mark.parametrize("view", VIEWS)
def test_the_bootstrap_agrees_with_the_clt(messy, view):
    options = VIEWS[view] | {"strata": "site", "weights": "weight", "outcome_range": (0, 6)}
    clt = fit(messy, "squared_effect", **options)
    bootstrap = fit(messy, "squared_effect", **options, standard_error="bootstrap", n_resamples=30)
    np.testing.assert_allclose(ends(bootstrap), ends(clt))
    assert 0.6 < bootstrap.upper.standard_error / clt.upper.standard_error < 1.6


@pytest.mark.parametrize("view", ["monotone", "worst case", "compliers"])
def test_the_effects_distribution(messy, view):
    options = VIEWS[view] | {"method": QUICK, "thresholds": [-3, 0.5, 5], "progress": False}
    found = cotpi.effect_distribution(messy, outcomes="y", treatment="treated", **options)
    truth, table = [0, 0 if view == "compliers" else 0.3, 1], found.summary()
    assert (table["ci_low"] <= truth).all() and (table["ci_high"] >= truth).all()
    assert (table["upper"].iloc[0] > 0.2) == (view == "worst case")
    assert ("compliers" in found.notes[0]) == (view == "compliers")


def test_monte_carlo_takes_a_design():
    table = cotpi.monte_carlo(
        TROUBLES["half comply, mean"], 300, n_repetitions=60, covariates=None, progress=False
    )
    assert (table["coverage"] > 0.85).all() and (table["bias"].abs() < 3 * table["bias_mc"]).all()


def test_several_outcomes_are_no_wider_than_each_alone(messy):
    options = {"missing": "worst_case", "outcome_range": [(0, 6), (0, 2)]}
    both = fit(messy, "squared_effect", ["y", "other"], **options)
    table = messy.assign(other=messy["other"].where(messy["y"].notna()))
    alone = [
        fit(table, "squared_effect", name, missing="worst_case", outcome_range=limits)
        for name, limits in zip(["y", "other"], options["outcome_range"], strict=True)
    ]
    assert both.upper.estimate < sum(result.upper.estimate for result in alone) + both.upper.standard_error
    assert both.confidence_interval.low < 0.7 < both.confidence_interval.high


def test_a_contradicted_assumption_draws_a_warning(messy):
    with pytest.warns(UserWarning) as caught:
        fit(messy, "squared_effect", "full", effect_range=(-np.inf, 0))
    before, after = (str(warning.message) for warning in caught)
    assert "contradict effect_range" in before and "clearly above the upper" in after
    with pytest.warns(UserWarning, match="would be negative"):
        fit(messy.assign(y=messy["full"] + 3 * messy["treated"]), received="taken")


@pytest.mark.parametrize(
    "options, message",
    [
        ({}, "drop.*at_random.*monotone.*worst_case"),
        ({"missing": "worst_case"}, "Give outcome_range"),
        ({"missing": "worst_case", "outcome_range": (0, np.inf)}, "finite ends"),
        ({"missing": "worst_case", "outcome_range": (0, 3)}, "outside outcome_range"),
        ({"missing": "monotone", "received": "taken"}, "cannot be joined"),
        ({"missing": "monotone", "estimand": "correlation"}, "only bound them"),
        ({"missing": "monotone", "method": "resampling"}, "method='debiased'"),
        ({"missing": "drop", "weights": "weight", "method": "resampling"}, "method='debiased'"),
        ({"missing": "drop", "weights": np.linspace(-1, 5, 600)}, "negative"),
        ({"missing": "drop", "received": np.zeros(600)}, "does not raise"),
        ({"missing": "drop", "received": "other"}, "Give 0 or 1"),
        ({"missing": "drop", "among": "everyone"}, "received="),
        ({"missing": "drop", "strata": "village"}, "clusters="),
        ({"missing": "drop", "effect_range": (1, 0)}, "low at most high"),
    ],
)
def test_bad_input_is_refused(messy, options, message):
    with pytest.raises(ValueError, match=message):
        fit(messy, **options)
