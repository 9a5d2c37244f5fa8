"""What qualifies a result reaches the paragraph for its readers, without the advice to the analyst."""

import pickle
import warnings

import numpy as np
import pytest

import cotpi

N = 1200
ROW = np.arange(N)
rng = np.random.default_rng(0)
Z, NOISE, CHANCE = rng.normal(size=N), rng.normal(size=N), rng.random(N)
ARM = ROW % 2
CASES = {
    "We dropped 1 row with missing values": {"outcomes": np.where(ROW, NOISE, np.nan), "missing": "drop"},
    "We set aside 1 of the 600 strata (2 units)": {"strata": ROW // 2, "treatment": np.where(ROW, ARM, 1)},
    "Intervals may be too short": {"outcomes": ROW * (ROW < 6)},
    "the intervals are too short.": {"covariates": Z[ROW // 4], "treatment": ARM[ROW // 4]},
    "it can bias the result.": {"covariates": Z, "treatment": np.where(Z > 0, 0.8, 0.2) > CHANCE},
    "The first stage is weak": {"received": (ROW % 200 == 1) | (ROW == 0)},
    "The bounds do not hold.": {"outcomes": NOISE - ARM, "effect_range": (0, np.inf)},
    "similar units are hardly ever seen": {
        "outcomes": np.where((Z > 1) & (ARM == 1), np.nan, NOISE),
        "covariates": Z,
        "missing": "at_random",
    },
}


@pytest.mark.parametrize("words", CASES)
def test_the_paragraph_keeps_each_caveat(words):
    options = {"outcomes": NOISE, "treatment": ARM, "estimand": "average_effect"} | CASES[words]
    with warnings.catch_warnings(action="ignore"):
        result = cotpi.bounds(**options, method=cotpi.Debiased(n_repeats=1), progress=False)
    paragraph = pickle.loads(pickle.dumps(result)).describe()
    assert words in paragraph
    assert "clusters=" not in paragraph and "Widen" not in paragraph


def test_a_column_name_cannot_pass_for_a_caveat():
    name = "Dropped age may be biased."
    result = cotpi.bounds(outcomes=NOISE, treatment=ARM, covariates={name: np.ones(N)}, progress=False)
    assert any(name in note for note in result.notes) and name not in result.describe()


def test_a_complete_column_cannot_pass_for_a_flag_of_gaps():
    options = {"outcomes": Z + NOISE, "treatment": ARM, "method": cotpi.Debiased(n_repeats=1)}
    ranking = cotpi.covariate_importance(**options, covariates={"age": Z, "age (missing)": CHANCE > 0.5})
    assert set(ranking.summary().index) == {"age", "age (missing)"}
    assert "given age, age (missing), as" in ranking.result.describe()
    assert "median" not in ranking.result.describe()


def test_braces_in_a_name_are_text():
    class Gain(cotpi.estimands.Estimand):
        def cost(self, y0, y1):
            return (y1 - y0)[..., 0]

    Gain.__name__ = "{gain}"
    result = cotpi.bounds(outcomes={"{pay}": NOISE}, treatment=ARM, estimand=Gain(), progress=False)
    assert repr(result).startswith("The mean of {gain} for {pay} is")


def test_notes_are_merged_by_their_numbers_and_never_by_a_name():
    arm = ROW % 3
    gaps = np.where((ROW < 30) | ((ROW < 60) & (arm == 2)), np.nan, NOISE)
    options = {"outcomes": gaps, "treatment": np.array(["none", "dose 1", "dose 2"])[arm], "control": "none"}
    options |= {"estimands": "average_effect", "progress": False}
    assert "for 10-20 treated and 10 control" in cotpi.compare(**options, missing="at_random").describe()
    dropped = cotpi.compare(**options, missing="drop").describe()
    assert "10 in arm dose 1)" in dropped and "20 in arm dose 2)" in dropped
