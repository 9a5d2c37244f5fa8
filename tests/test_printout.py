"""What a result prints, and the tables and the paragraph that go with it."""

import pickle

import numpy as np
import pandas as pd
import pytest

import cotpi
from cotpi.estimands import ShareBenefiting, ShareHarmed

N = 800
rng = np.random.default_rng(0)
TRIAL = pd.DataFrame({"arm": np.arange(N) % 2, "z": rng.normal(size=N), "w": rng.uniform(0.2, 3, N)})
TRIAL["pay"] = 10 + TRIAL["z"] + 3 * TRIAL["w"] + TRIAL["arm"] + rng.normal(size=N)
TRIAL["gappy"] = TRIAL["pay"].where(rng.random(N) > 0.1 + 0.1 * TRIAL["arm"])
TRIAL["took"] = TRIAL["arm"] * (rng.random(N) < 0.7)
TRIAL["pancreatitis"] = rng.random(N) < 0.17 - 0.08 * TRIAL["arm"]
TRIAL["fever"] = rng.random(N) < 0.3
COMMON = {"treatment": "arm", "method": cotpi.Debiased(n_repeats=1), "progress": False}


def fit(data=TRIAL, **options):
    return cotpi.bounds(data, **COMMON | {"outcomes": "pay", "estimand": "average_effect"} | options)


def printed(result):
    return " ".join(repr(result).split())


@pytest.mark.parametrize(
    ("options", "subject"),
    [
        ({}, "Mean of pay"),
        ({"weights": "w"}, "Weighted mean of pay"),
        ({"outcomes": "gappy", "missing": "at_random"}, "Mean of gappy"),
        ({"outcomes": "gappy", "missing": "monotone"}, "Mean of gappy among the units seen"),
        ({"received": "took"}, "Mean of pay in the whole arms, as assigned"),
    ],
)
def test_each_arms_mean_is_shown_as_what_it_is(options, subject):
    outcome = options.get("outcomes", "pay")
    control, treated = (
        np.average(arm[outcome], weights=arm["w"] if "weights" in options else None)
        for _, arm in TRIAL.dropna(subset=outcome).groupby("arm")
    )
    assert f"{subject}: {treated:.2f} treated, {control:.2f} control." in printed(fit(**options))


def test_the_means_undo_unequal_chances():
    chance = np.where(TRIAL["z"] > 0, 0.8, 0.2)
    arm = np.random.default_rng(1).random(N) < chance
    control = np.average(TRIAL["pay"][~arm], weights=1 / (1 - chance[~arm]))
    treated = np.average(TRIAL["pay"][arm], weights=1 / chance[arm])
    result = fit(TRIAL.assign(arm=arm), propensity=chance)
    assert f"Weighted mean of pay: {treated:.2f} treated, {control:.2f} control." in printed(result)


def test_an_ordered_category_has_no_mean_and_is_no_event():
    graded = TRIAL.assign(pay=pd.cut(TRIAL["pay"], 2, labels=["low", "high"]))
    text = printed(fit(graded, estimand="share_harmed"))
    assert "Mean of" not in text and "would have" not in text


def test_the_table_is_the_printed_one():
    result = fit(estimand="share_harmed", covariates="w")
    table, plain, (effect,) = result.table(), result.without_covariates, result.average_effects
    assert list(table.index) == ["share harmed", "without covariates", "average effect on pay"]
    assert list(table) == ["lower", "lower_se", "upper", "upper_se", "ci_low", "ci_high"]
    assert table["upper"].tolist() == [result.upper.estimate, plain.upper.estimate, effect.estimate]
    assert table.iloc[0, 4:].tolist() == list(result.confidence_interval)
    assert list(fit().table().index) == ["average effect"]


@pytest.mark.parametrize("screen", [80, 100, 200])
def test_the_summary_prints_every_column(screen, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(screen))
    name = "earnings in the second year"
    summary = fit(TRIAL.rename(columns={"pay": name}), outcomes=name, estimand="effect_sd").summary()
    for table in (summary, summary.round(3)):
        assert set(table) <= set(repr(table).split())
        assert max(map(len, repr(table).splitlines())) <= min(screen, 100)
    assert summary.columns.name in " ".join(repr(summary).split())

    stored = pickle.dumps(summary)
    assert b"cotpi" not in stored and pickle.loads(stored).equals(summary)
    assert pickle.loads(stored).attrs == summary.attrs != {}


@pytest.mark.parametrize(
    ("estimand", "present", "absent"),
    [
        (ShareHarmed(), "control", "treatment"),
        (ShareHarmed(better="lower"), "treatment", "control"),
        (ShareBenefiting(), "treatment", "control"),
        (ShareBenefiting(better="lower", margin=0.5), "control", "treatment"),
    ],
)
def test_a_binary_outcome_says_what_is_counted(estimand, present, absent):
    result = fit(outcomes="pancreatitis", estimand=estimand)
    event = f"would have pancreatitis under {present} and not under {absent}"
    assert event in printed(result).split(";")[0] and event in result.describe()
    # Frechet's upper bound on that event
    rates = dict(zip(["control", "treatment"], TRIAL.groupby("arm")["pancreatitis"].mean(), strict=True))
    assert result.upper.estimate == pytest.approx(rates[present], abs=0.01)


def test_what_is_counted_in_several_outcomes_and_in_a_comparison():
    both = fit(outcomes=["pancreatitis", "fever"], estimand=ShareHarmed(better=["lower", "higher"]))
    assert "not under control, or fever under control and not under treatment" in printed(both)
    found = cotpi.compare(TRIAL, outcomes="fever", estimands="share_harmed", by="pancreatitis", **COMMON)
    assert "would have fever under control" in printed(found) and "would have fever" in found.describe()


@pytest.mark.parametrize(
    "options",
    [
        {"outcomes": "fever", "estimand": ShareHarmed(margin=-0.5)},
        {"outcomes": ["fever", "pay"], "estimand": "share_harmed"},
    ],
)
def test_no_event_is_named_where_the_share_counts_something_else(options):
    assert "would have" not in printed(fit(**options))


def test_the_paragraph_gives_the_seed_and_the_sources():
    paragraph = fit(rng=12).describe()
    assert "random seed 12." in paragraph
    assert "wavelet densities are from Lin, Gao, Blanchet and Glynn" in paragraph
    assert "held-out units is from Ji, Lei and Spector" in paragraph
    assert "no recorded random seed" in fit(rng=np.random.default_rng(12)).describe()
    found = cotpi.compare(TRIAL, outcomes="pay", estimands="average_effect", by="fever", **COMMON)
    assert "random seed 0." in found.describe()
