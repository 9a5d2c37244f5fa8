"""`cotpi.heterogeneity`, against truths that are known in closed form or from the potential outcomes."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats
from scipy.special import expit

import cotpi
from cotpi._analysis import read_analysis
from cotpi._analysis.varying import cross_fit
from cotpi._estimators import explained

QUICK = {"method": cotpi.Debiased(n_folds=3, n_repeats=1), "progress": False}
COLUMNS = {"outcomes": "y", "treatment": "arm", "covariates": ["x", "z"], **QUICK}


def trial_of(n, seed=0, chance=lambda table: 0.5):
    """The effect is x + 0.25, for x uniform on (-2, 2). The noise is standard normal."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"x": rng.uniform(-2, 2, n), "z": rng.normal(size=n), "lot": rng.random(n)})
    table["chance"] = chance(table)
    table["arm"] = rng.random(n) < table["chance"]
    return table.assign(y=table["z"] + table["arm"] * (table["x"] + 0.25) + rng.normal(size=n))


FIFTHS = np.array([-1.6, -0.8, 0, 0.8, 1.6]) + 0.25


def assert_covers(groups, low, high):
    assert np.all((groups["joint_ci_low"] <= low) & (high <= groups["joint_ci_high"]))


@pytest.fixture(scope="module")
def found():
    return cotpi.heterogeneity(trial_of(8000), **COLUMNS)


def test_groups_and_rules_match_their_closed_forms(found):
    groups, rules = found.groups.summary(), found.targeting()
    effects = np.linspace(-2, 2, 5000).reshape(5, -1) + 0.25
    distances = 2 * stats.norm.cdf(effects / 2) - 1  # Makarov's bounds for a normal shift
    lower, upper = (-distances).clip(0).mean(axis=1), (1 - distances.clip(0)).mean(axis=1)
    assert_covers(groups[:5], FIFTHS, FIFTHS)
    assert_covers(groups[5:], lower, upper)
    np.testing.assert_allclose(groups[5:][["lower", "upper"]].T, [lower, upper], atol=0.07)

    shares = rules["share_treated"]
    np.testing.assert_allclose(rules["gain"], shares * (2.25 - 2 * shares), atol=0.06)
    np.testing.assert_allclose(rules["cutoff"], 2.25 - 4 * shares, atol=0.15)
    np.testing.assert_allclose(rules["harmed_upper"][3::4], upper[::-1].cumsum() / 5, atol=0.025)
    np.testing.assert_allclose(found.profile()["x"], FIFTHS - 0.25, atol=0.05)
    low, high = found.explained_sd.confidence_interval
    assert low < 2 / 3**0.5 < high < low + 0.15 and abs(found.best_share - 0.56) < 0.1
    assert found.p_value < 1e-6 and "the covariates predict it" in repr(found)


def test_the_last_rule_is_the_whole_trial(found):
    whole, last = cotpi.bounds(trial_of(8000), **COLUMNS, estimand="share_harmed"), found.targeting().iloc[-1]
    (effect,) = whole.average_effects
    np.testing.assert_allclose(last["gain"], effect.estimate)
    np.testing.assert_allclose(last[["gain_ci_low", "gain_ci_high"]], effect.confidence_interval, atol=1e-3)


def observed_at_random(table):
    seen = table["lot"] < expit(1.5 + np.where(table["arm"], 1, -1) * table["z"])
    return table.assign(y=table["y"].where(seen)), {"missing": "at_random"}


def oversampled(table):
    weights = np.where(table["x"] > 0, 3.0, 1.0)
    return table.assign(weight=weights)[table["lot"] < 1 / weights], {"weights": "weight"}


def by_z(table):
    return expit(table["z"] * 0.7 + table["x"] * 0.3)


DESIGNS = {
    "known chances": lambda: (trial_of(3000, chance=by_z), {"propensity": "chance"}),
    "fitted chances": lambda: (trial_of(3000, chance=by_z), {"propensity": cotpi.Propensity()}),
    "strata": lambda: (
        trial_of(3000, chance=lambda table: np.where(table["z"] > 0, 0.75, 0.25)),
        {"strata": "chance", "covariates": "x"},
    ),
    "dropout": lambda: observed_at_random(trial_of(3000)),
    "weights": lambda: oversampled(trial_of(5000)),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_each_design_recovers_the_fifths(name):
    table, arguments = DESIGNS[name]()
    result = cotpi.heterogeneity(table, **COLUMNS | arguments)
    groups = result.groups.summary()[:5]
    # At 95%, one of five designs would miss by chance in a fifth of all runs.
    assert np.all(np.abs(groups["lower"] - FIFTHS) < 3.5 * groups["lower_se"].clip(upper=0.2))
    predicted = result.predict({"x": [-1.6, 0.1, 1.6], "z": [0, 0, 0]})
    np.testing.assert_allclose(predicted["effect"], [-1.35, 0.35, 1.85], atol=0.3)
    assert predicted["group"].tolist() == [1, 3, 5]


def test_among_the_treated_the_groups_divide_the_treated():
    table = trial_of(4000, chance=lambda table: expit(table["x"]))
    result = cotpi.heterogeneity(table, **COLUMNS, propensity="chance", among="treated")
    effects = table.query("arm")["x"] + 0.25
    truths = effects.groupby(pd.qcut(effects, 5), observed=True).mean().to_numpy()
    assert_covers(result.groups.summary()[:5], truths, truths)


def test_copies_within_clusters_add_no_precision():
    table = trial_of(600).rename_axis("cluster").reset_index()
    once = cotpi.heterogeneity(table, **COLUMNS)
    copied = cotpi.heterogeneity(pd.concat([table] * 4), **COLUMNS, clusters="cluster")
    errors = [result.groups.summary()["lower_se"][:5].mean() for result in (once, copied)]
    assert 0.9 < errors[1] / errors[0] < 1.5


def test_censored_times_give_each_groups_restricted_mean():
    rng, n = np.random.default_rng(0), 4000
    x, arm = rng.random(n) < 0.5, np.arange(n) % 2
    rates = np.where(arm, np.where(x, 0.5, 2), 1)
    time, lost = rng.exponential(1 / rates), rng.exponential(np.where(x, 1.5, 4))
    outcome = cotpi.Survival(np.minimum(time, lost), event=time < lost, horizon=1.5)
    result = cotpi.heterogeneity(outcomes=outcome, treatment=arm, covariates=x, n_groups=2, **QUICK)
    means = -np.expm1(-1.5 * np.array([2, 0.5, 1])) / [2, 0.5, 1]
    assert_covers(result.groups.summary()[:2], means[:2] - means[2], means[:2] - means[2])
    assert result.best_share == pytest.approx(x.mean(), abs=0.001)


def test_dependence_gives_the_normal_copulas_share():
    result = cotpi.heterogeneity(trial_of(4000), **COLUMNS, dependence=(0.5, 0.5))
    truths = stats.norm.cdf(-np.linspace(-2, 2, 5000).reshape(5, -1) - 0.25).mean(axis=1)
    harmed = result.groups.summary()[5:]
    assert_covers(harmed, truths, truths)
    np.testing.assert_allclose(harmed[["lower", "upper"]].T, [truths] * 2, atol=0.08)
    np.testing.assert_allclose(result.predict([[0.75, 0]]).iloc[0, 2:], stats.norm.cdf(-1), atol=0.06)
    assert "if the correlation" in result.describe()


def test_lower_is_better_mirrors_and_units_carry_through():
    table = trial_of(1500)
    usual = cotpi.heterogeneity(table, **COLUMNS, margin=0.5)
    changed = table.assign(y=1e9 - 1e3 * table["y"], x=table["x"] / 1000)
    mirrored = cotpi.heterogeneity(changed, **COLUMNS, better="lower", margin=500)
    rules = usual.targeting(), mirrored.targeting()
    np.testing.assert_allclose(rules[1]["gain"] / 1e3, rules[0]["gain"], atol=0.05)
    np.testing.assert_allclose(rules[1]["cutoff"] / -1e3, rules[0]["cutoff"], atol=0.15)
    np.testing.assert_allclose(rules[1]["harmed_upper"], rules[0]["harmed_upper"], atol=0.03)
    assert mirrored.predict({"x": [-0.0019, 0.0019], "z": [0, 0]})["group"].tolist() == [1, 5]


def test_the_containers_and_the_order_of_rows_do_not_matter():
    table = trial_of(600)
    usual = cotpi.heterogeneity(table, **COLUMNS)
    arrays = {
        "outcomes": table["y"].tolist(),
        "treatment": table["arm"],
        "covariates": table[["x", "z"]].values,
    }
    for other in (
        cotpi.heterogeneity(pl.from_pandas(table.sample(frac=1, random_state=0)), **COLUMNS),
        cotpi.heterogeneity(**arrays, **QUICK),
    ):
        np.testing.assert_allclose(other.targeting(), usual.targeting())
        np.testing.assert_allclose(other.profile(), usual.profile())
        np.testing.assert_allclose(other.predict(table[["x", "z"]]), usual.predict(table))


def constancy(**trial):
    return cross_fit(read_analysis(**trial, **QUICK, estimand="share_harmed")).test()


def test_a_shift_of_a_skewed_outcome_is_seldom_rejected():
    """An error in the shift moves a skewed outcome's spread, and would distort the z-scores."""
    arm, rng = np.arange(400) % 2, np.random.default_rng(0)
    tests = [constancy(outcomes=rng.lognormal(size=400) + 3 * arm, treatment=arm) for _ in range(150)]
    np.testing.assert_allclose(np.std([test.shape_zs for test in tests], axis=0), 1, atol=0.17)
    assert sum(test.p_value < 0.05 for test in tests) <= stats.binom.ppf(0.99, 150, 0.05)


def test_the_test_never_learns_from_a_later_fold():
    table = trial_of(900)
    analysis = read_analysis(table, **COLUMNS, estimand="share_harmed")
    predictions = cross_fit(analysis).predictions
    first = predictions.folds[0] == 0
    assert np.ptp(predictions.earlier[0, first]) == 0 < np.ptp(predictions.predicted[0, first])


def test_a_change_of_spread_is_found_without_covariates():
    arm = np.arange(600) % 2
    outcomes = np.random.default_rng(0).normal(size=600) * (1 + arm / 2)
    result = cotpi.heterogeneity(outcomes=outcomes, treatment=arm, **QUICK)
    assert result.p_value < 1e-3 and "more spread out under treatment" in " ".join(repr(result).split())
    assert len(result.groups.results) == 2 and len(result.predict({"other": [1, 2, 3]})) == 3


def test_a_small_arm_with_no_events_is_no_evidence():
    arm = np.arange(5100) < 100
    outcomes = ~arm & (np.random.default_rng(0).random(5100) < 0.01)
    assert constancy(outcomes=outcomes, treatment=arm).p_value > 0.2


@pytest.mark.parametrize(("shift", "verdict", "share"), [(3, "everyone", 1), (-3.5, "no one", 0)])
def test_no_rule_is_named_if_every_effect_has_one_sign(shift, verdict, share):
    table = trial_of(1500)
    result = cotpi.heterogeneity(table.assign(y=table["y"] + shift * table["arm"]), **COLUMNS)
    assert result.p_value < 1e-6 and result.best_share == share
    assert f"Treating {verdict} is as good" in result.describe()


@pytest.mark.parametrize(("rare_effect", "usual_effect"), [(3, -0.3), (-3, 0.3)])
def test_a_rare_subgroup_gets_a_rule_whose_cutoff_earns_its_gain(rare_effect, usual_effect):
    rng, n = np.random.default_rng(0), 8000
    table = pd.DataFrame(
        {"age": rng.normal(50, 10, n), "marker": rng.random(n) < 0.02, "arm": np.arange(n) % 2}
    )
    effects = np.where(table["marker"], rare_effect, usual_effect)
    table["y"] = table["arm"] * effects + rng.normal(size=n)
    result = cotpi.heterogeneity(table, **COLUMNS | {"covariates": ["age", "marker"]})

    cutoff = result.targeting().set_index("share_treated").loc[result.best_share, "cutoff"]
    assert np.array_equal(result.predict(table)["effect"] >= cutoff, effects > 0)
    assert "goes most with 'marker'" in result.describe()


def test_the_explained_part_lifts_a_lower_bound_that_noise_swamps(monkeypatch):
    """The effect's SD is 2, and the noise is heavy-tailed and uneven."""
    rng, n = np.random.default_rng(0), 500
    x, arm = rng.normal(size=(n, 4)), np.arange(n) % 2
    outcomes = 2 * arm * x[:, 0] + np.exp(x[:, 1]) * rng.standard_t(3, n)
    trial = {"outcomes": outcomes, "treatment": arm, "covariates": x, "estimand": "effect_sd", **QUICK}
    lifted = cotpi.bounds(**trial)
    monkeypatch.setattr(explained, "_promise", lambda laws: 0.0)
    assert cotpi.bounds(**trial).confidence_interval.low < lifted.confidence_interval.low < 2


@pytest.fixture(scope="module")
def untidy():
    """The effect is 2 at the west site, and rises by 2 over the 1,000 days of recruitment."""
    rng, n = np.random.default_rng(0), 3000
    days, site, arm = rng.integers(1000, size=n), rng.choice(["north", "south", "west"], n), np.arange(n) % 2
    table = pd.DataFrame({"joined": pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D"), "site": site})
    table = table.assign(age=np.where(rng.random(n) < 0.1, np.nan, rng.normal(size=n)), constant=1)
    covariates = list(table)
    table = table.assign(arm=arm, y=arm * (2 * (site == "west") + days / 500) + rng.normal(size=n) / 2)
    return table, cotpi.heterogeneity(table, **COLUMNS | {"covariates": covariates})


def test_new_rows_are_read_as_the_trial_was(untidy):
    table, result = untidy
    new = {"site": [" West", "south"], "age": [None, "n/a"], "joined": ["2022-01-01", "2021-05-15"]}
    np.testing.assert_allclose(result.predict(new)["effect"], [2 + 731 / 500, 1], atol=0.15)
    some = table.iloc[[7, 3, 7]]
    pd.testing.assert_frame_equal(result.predict(some), result.predict(table).loc[some.index])
    np.testing.assert_allclose(
        pickle.loads(pickle.dumps(result)).predict(pl.from_pandas(some)), result.predict(some)
    )
    assert result.predict(table[:0]).shape == (0, 4) and result.profile().loc[5, "site = west"] > 0.99


def test_new_rows_that_do_not_fit_are_named(untidy):
    table, result = untidy
    with pytest.warns(UserWarning, match="'site'.*'east'"):
        assert np.isfinite(result.predict(table[:2].assign(site="east"))).all(axis=None)
    with pytest.warns(UserWarning, match="'age'.*2 rows.*-999"):
        result.predict(table[:2].assign(age=-999))
    for new, cause in [
        (table.drop(columns="site"), "'site', which is not a column"),
        (table.assign(age=np.inf), "'age' has .* infinite"),
        (table.assign(age="old"), "'age' held numbers"),
        (table.assign(joined=5), "'joined' was read as days"),
        (np.zeros((3, 2)), "2 columns"),
    ]:
        with pytest.raises(ValueError, match=cause):
            result.predict(new)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"outcomes": "gaps", "missing": "monotone"}, "'monotone' only bounds"),
        ({"outcomes": "gaps", "missing": "worst_case"}, "'worst_case' only bounds"),
        (
            {"outcomes": cotpi.Survival("lot", event="took", horizon=0.5, censoring="worst_case")},
            "censoring=",
        ),
        ({"propensity": "chance", "confounding": 2}, "hidden confounding"),
        ({"received": "took"}, "compliers"),
        ({"outcomes": ["y", "lot"]}, "one outcome"),
        ({"method": "resampling"}, "resampling"),
        ({"n_groups": 2.5}, "n_groups"),
        ({"better": "more"}, "better"),
        ({"estimand": "effect_sd"}, "no estimand"),
        ({"seed": 1}, "rng="),
    ],
)
def test_refusals_name_their_cause(arguments, cause):
    table = trial_of(200, chance=by_z)
    table = table.assign(gaps=table["y"].where(table["lot"] > 0.1), took=table["arm"] ^ (table["lot"] < 0.1))
    with pytest.raises((ValueError, TypeError), match=cause):
        cotpi.heterogeneity(table, **COLUMNS | arguments)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("outcome", ["y", "1", "lot < 0.1", "y + 1000 * (index == 3)"])
def test_twenty_an_arm_give_finite_numbers(outcome):
    table = trial_of(40).assign(arm=np.arange(40) % 2)
    result = cotpi.heterogeneity(table.assign(y=table.eval(outcome)), **COLUMNS)
    assert 0.01 < result.p_value <= 1 and "2 groups, not 5" in " ".join(result.notes)
    for numbers in (result.targeting(), result.profile(), result.predict(table)):
        assert np.isfinite(numbers).all(axis=None)
    assert "nan" not in result.describe().split()


def test_names_are_shown_as_text():
    table = trial_of(600).rename(columns={"x": "<b>x</b>", "y": "$x^$"})
    result = cotpi.heterogeneity(table, **COLUMNS | {"outcomes": "$x^$", "covariates": "<b>x</b>"})
    assert "<b>" not in result._repr_html_()
    result.plot().figure.canvas.draw()
