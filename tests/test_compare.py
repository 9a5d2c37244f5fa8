"""`cotpi.compare` and `cotpi.covariate_importance`, from the user's side."""

import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cotpi
from cotpi._laws import training
from cotpi.estimands import SquaredEffect, WorstAffected

QUICK = {"method": cotpi.Debiased(n_repeats=1, n_folds=3), "progress": False}
COLUMNS = {"outcomes": "y", "treatment": "arm"} | QUICK
AVERAGES = COLUMNS | {"estimands": "average_effect", "control": 0}
FIVE = ["squared_effect", "effect_sd", "correlation", "share_harmed", "share_benefiting"]


def make_trial(n=900, n_arms=3, seed=0):
    rng = np.random.default_rng(seed)
    arm, z = np.arange(n) % n_arms, rng.normal(size=n)
    y = z + 0.5 * arm + (1 + arm / 2) * rng.exponential(size=n)
    return pd.DataFrame({"arm": arm, "sex": rng.choice(["f", "m"], n), "z": z, "y": y}).assign(
        w=rng.uniform(1, 3, n),
        site=rng.integers(30, size=n),
        block=np.arange(n) // n_arms,
        taken=(arm > 0) & (rng.random(n) < 0.8),
        gappy=np.where(rng.random(n) < 0.1 + 0.1 * (arm == 0), np.nan, y),
    )


TRIAL = make_trial()
DESIGNS = {
    "weights": {"weights": "w"},
    "clusters": {"clusters": "site"},
    "pairs": {"strata": "block"},
    "fitted propensity": {"propensity": cotpi.Propensity(), "covariates": "z"},
    "at random": {"outcomes": "gappy", "missing": "at_random", "covariates": "z"},
    "monotone": {"outcomes": "gappy", "missing": "monotone"},
    "worst case": {"outcomes": "gappy", "missing": "worst_case", "outcome_range": (-5, 25)},
    "compliers": {"received": "taken"},
    "bootstrap": {"standard_error": "bootstrap", "n_resamples": 8},
    "resampling": {"method": cotpi.Resampling(n_covariate_draws=4, n_outcome_draws=32)},
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_every_row_is_what_bounds_gives(design):
    estimands, options = ["squared_effect", "share_harmed"], COLUMNS | design | {"control": 0}
    found = cotpi.compare(TRIAL, estimands=estimands, **options)
    for estimand, result in zip(estimands, found.results[1::2], strict=True):
        alone = cotpi.bounds(TRIAL, estimand=estimand, treated=2, **options)
        assert (result.lower, result.upper) == (alone.lower, alone.upper)
        assert result.confidence_interval == alone.confidence_interval
        assert result.population.words in found.describe() or result.population.words == "everyone"
    assert ("sampling weights" in found.describe()) == ("weights" in design)
    table = found.summary()
    assert (table["joint_ci_low"] <= table["ci_low"]).all()
    assert (table["joint_ci_high"][:2] > table["ci_high"][:2]).all()
    assert 2 < found.critical_value <= stats.norm.isf(0.05 / 8)
    assert "nan" not in (repr(found) + found._repr_html_() + found.describe()).split()


def test_five_estimands_fit_their_regressions_once(monkeypatch):
    calls, fit_location = [], training.fit_location
    monkeypatch.setattr(training, "fit_location", lambda *given: calls.append(1) or fit_location(*given))
    options = COLUMNS | {"covariates": "z", "control": 0, "treated": 1}
    cotpi.bounds(TRIAL, **options)
    n_alone = len(calls)
    cotpi.compare(TRIAL, estimands=FIVE, **options)
    assert len(calls) == 2 * n_alone


def test_a_shared_control_arm_gives_dunnetts_intervals():
    trial = make_trial(8000, n_arms=4).assign(y=np.random.default_rng(1).normal(size=8000))
    found = cotpi.compare(trial, **AVERAGES)
    control, *others = (arm["y"] for _, arm in trial.groupby("arm"))
    low, high = stats.dunnett(*others, control=control, rng=0).confidence_interval()
    table = found.summary()
    np.testing.assert_allclose(table["joint_ci_high"] - table["joint_ci_low"], high - low, rtol=0.03)


def test_subgroups_that_share_their_clusters_move_together():
    """The two subgroups are copies, so they cost nothing by cluster, and Sidak's price without."""
    half = make_trial(600, n_arms=2).assign(site=lambda rows: rows.index)
    copies = pd.concat([half.assign(sex="f"), half.assign(sex="m")], ignore_index=True)
    together = cotpi.compare(copies, by="sex", clusters="site", **AVERAGES)
    apart = cotpi.compare(copies[["arm", "sex", "y"]], by="sex", **AVERAGES)
    np.testing.assert_allclose([together.critical_value, apart.critical_value], [1.96, 2.236], atol=0.035)


def test_lists_pool_arms():
    trial = make_trial(n_arms=4)
    pooled = cotpi.bounds(trial, control=[0, 2], treated=(3, 1), **COLUMNS)
    recoded = cotpi.bounds(trial.assign(arm=trial["arm"] % 2), **COLUMNS)
    assert (pooled.lower, pooled.upper) == (recoded.lower, recoded.upper)
    assert (pooled.control.label, pooled.treated.label) == ("0 or 2", "1 or 3")
    table = cotpi.compare(trial, **(AVERAGES | {"control": [0, 1]})).summary()
    assert table[["treated", "control", "n_control"]].values.tolist() == [[a, "0 or 1", 450] for a in "23"]
    assert len(cotpi.compare(trial, treated=[1, 2], **AVERAGES).results) == 1


def test_what_is_too_small_does_not_stop_the_rest():
    trial = TRIAL.copy()
    trial.loc[:11, "sex"], trial.loc[20:24, "arm"], trial.loc[30, "sex"] = "rare", 9, None
    before, found = trial.copy(), cotpi.compare(trial, by="sex", **AVERAGES)
    table = found.summary()
    is_small = (table["subgroup"] == "rare") | (table["treated"] == "9")
    assert len(table) == 9 and table["lower"].isna().equals(is_small) and len(found.results) == 4
    assert table.loc[is_small, "note"].str.contains("at least 10").all()
    assert "not analysed" in repr(found) and "sex = rare" in found.describe() and "1 row " in found.notes[0]
    assert "sex = f" in found.results[0].describe()
    found.plot().figure.canvas.draw()
    pd.testing.assert_frame_equal(trial, before)


def test_arrays_numbers_and_several_columns_as_subgroups():
    named = cotpi.compare(TRIAL, by="sex", **AVERAGES)
    arrays = cotpi.compare(
        by=TRIAL["sex"], **(AVERAGES | {"outcomes": TRIAL["y"], "treatment": TRIAL["arm"]})
    )
    assert arrays == named == cotpi.compare(TRIAL, by=TRIAL["sex"], n_jobs=2, **AVERAGES)
    assert pickle.loads(pickle.dumps(named)) == named
    crossed = cotpi.compare(TRIAL, by=["sex", "z"], treated=1, **AVERAGES).summary()
    assert crossed["subgroup"].nunique() == 8 and crossed["n_treated"].sum() == 300


def test_subgroups_share_one_standardised_scale():
    options = COLUMNS | {"outcomes": ["y", "w"], "control": 0, "treated": 1}
    found = cotpi.compare(TRIAL, estimands=[SquaredEffect(weights="standardised")], by="sex", **options)
    assert found.results[0].scaling == found.results[1].scaling != ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"by": "y"}, "known before"),
        ({"by": "arm"}, "leave treated= out"),
        ({"by": "sx"}, "Did you mean 'sex'"),
        ({"by": np.arange(50)}, "differ in length"),
        ({"by": TRIAL["block"].astype("category"), "treated": 1}, "No subgroup could be analysed"),
        ({"control": None}, "which is the control"),
        ({"control": [0, 7]}, "No row has control=7"),
        ({"treated": []}, "empty"),
        ({"estimands": []}, "empty"),
        ({"estimands": ["share_harmd"]}, "Unknown estimand"),
        ({"estimand": "effect_sd"}, "Did you mean estimands="),
        ({"weight": "w"}, "Did you mean weights="),
        ({"outcomes": "gappy"}, "Values are missing"),
        ({"propensity": np.full(900, 0.5)}, "cannot serve several"),
        ({"estimands": "effect_sd", "method": "resampling"}, "Resampling cannot"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cotpi.compare(TRIAL, **(AVERAGES | change))


@pytest.mark.parametrize("function", [cotpi.bounds, cotpi.effect_distribution, cotpi.covariate_importance])
def test_an_unknown_keyword(function):
    for keyword, advice in (("by", "cotpi.compare"), ("weight", "weights="), ("cluster", "clusters=")):
        with pytest.raises(TypeError, match=advice):
            function(TRIAL, **COLUMNS, **{keyword: "w"})


def test_users_text_stays_text():
    name = "<i>$x^$ 5% a_b"
    trial = TRIAL.rename(columns={"y": name, "z": name + "z"}).assign(
        arm=TRIAL["arm"].map({0: "placebo", 1: name, 2: "B"}), sex=TRIAL["sex"] + name
    )
    options = COLUMNS | {"outcomes": name, "covariates": name + "z"}
    found = cotpi.compare(trial, by="sex", estimands=["average_effect", "effect_sd"], **options)
    ranked = cotpi.covariate_importance(trial, control="placebo", treated=name, **options)
    for shown in (found, found.results[0], ranked):
        assert "<i>" not in shown._repr_html_() and "$x" not in shown._repr_html_()
        shown.plot().figure.canvas.draw()
        assert r"5\% a\_b" in shown.summary().to_latex(escape=True)
        table = shown.summary(about=True) if isinstance(shown, cotpi.Bounds) else shown.summary()
        assert (pd.read_csv(io.StringIO(table.to_csv()))["outcome"] == name).all()


@pytest.mark.filterwarnings("ignore::UserWarning")  # on the weak first stage
def test_an_interval_without_ends():
    weak = TRIAL.assign(taken=TRIAL.index // 3 % 20 < 6 + (TRIAL["arm"] > 0))
    options = AVERAGES | {"estimands": ["average_effect", "effect_sd", WorstAffected(0.5)], "treated": [1, 2]}
    found = cotpi.compare(weak[:240], received="taken", **options)
    assert np.isinf(found.summary()["joint_ci_high"]).all() and "infinity" in found.describe()
    assert not found.summary()[["lower", "upper", "ci_low", "joint_ci_low"]].isna().any(axis=None)
    for shown in (found, *found.results):
        assert "compliers" in repr(shown) and "nan" not in shown.describe().split()
        shown.plot().figure.canvas.draw()


def test_copies_of_a_covariate_count_alone_but_not_given_each_other():
    rng = np.random.default_rng(0)
    z, trial = rng.normal(size=2000), make_trial(2000, n_arms=2)
    trial = trial.assign(z=z, twin=z + 0.01 * rng.normal(size=2000), y=3**0.5 * z + rng.normal(size=2000))
    trial["w"] = trial["w"].where(trial["w"] > 1.2)
    options = COLUMNS | {"covariates": ["z", "twin", "w"], "estimand": "effect_variance"}
    table = cotpi.covariate_importance(trial, **options).summary().loc[["z", "twin", "w"]]
    np.testing.assert_allclose(table["narrowing"], 0, atol=0.03)
    np.testing.assert_allclose(table["narrowing_alone"], [0.75, 0.75, 0], atol=0.04)
    with pytest.raises(ValueError, match="no width"):
        cotpi.covariate_importance(trial, **(options | {"estimand": "average_effect"}))


def test_the_paragraph_keeps_caveats_and_says_how_missing_covariates_were_filled():
    rng = np.random.default_rng(0)
    age = np.where(np.arange(200) % 9 == 0, np.nan, rng.normal(size=200))
    trial = {"outcomes": rng.normal(size=200), "treatment": np.arange(200) % 2, "covariates": {"age": age}}
    estimand, method = cotpi.estimands.WorstAffected(0.05), cotpi.Debiased(n_repeats=1)
    paragraph = cotpi.bounds(**trial, estimand=estimand, method=method, progress=False).describe()
    assert "the interval may be too short" in paragraph
    assert "given age, as" in paragraph and "Missing values of age were set to the median" in paragraph


def test_the_paragraph_speaks_of_bounds_only_if_there_are_any():
    outcome = np.random.default_rng(0).random(400) < np.tile([0.3, 0.6], 200)
    trial = {"outcomes": outcome, "treatment": np.arange(400) % 2, "estimand": "share_benefiting"}
    assert "not a single value" in cotpi.bounds(**trial, progress=False).describe()
    identified = cotpi.bounds(**trial, effect_range=(0, np.inf), progress=False)
    assert "not a single value" not in identified.describe()


def test_an_estimand_of_one_outcome_gets_a_row_for_each():
    table = cotpi.simulations.MODELS["scenario 3"].sample(200, rng=0)
    study = {
        "treatment": "treated",
        "covariates": "z1",
        "method": cotpi.Debiased(n_repeats=1),
        "progress": False,
    }
    found = cotpi.compare(table, outcomes=["y1", "y2"], **study, estimands=["average_effect", "share_harmed"])
    rows = found.summary()
    assert list(rows["outcome"]) == ["y1", "y2", "y1, y2"] and rows["estimand"][1] == "average effect"
    assert "average effect: y2" in str(found) and np.all(rows["joint_ci_high"][:2] > rows["ci_high"][:2])
    alone = cotpi.bounds(table, outcomes="y2", **study, estimand="average_effect").lower
    assert abs(rows["lower"][1] - alone.estimate) < alone.standard_error / 2
