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
