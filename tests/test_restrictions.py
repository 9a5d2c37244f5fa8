"""Every combination of stated restrictions is honoured in full, or refused with a fix."""

from dataclasses import fields, replace
from itertools import combinations, product

import numpy as np
import pytest

import cotpi
from cotpi._common import Workers
from cotpi._data import read_trial
from cotpi._designs import Problem, design_of, problem_of, views_of, with_response
from cotpi._estimands import Cost, as_estimand, declare
from cotpi.estimands import WorstAffected

N = 2000
RNG = np.random.default_rng(0)
ARM = np.arange(N) % 2
COMPLIES = RNG.random(N) < 0.85
IS_LOST = RNG.random(N) < 0.2 - 0.1 * ARM
UNTREATED, EFFECT = RNG.uniform(0, 4, N), RNG.uniform(0.2, 0.8, N)
EFFECT_RANGE = (0, 0.8)

MISSING = [None, "drop", "at_random", "monotone", "worst_case"]
AMONG = [None, "compliers", "everyone"]
EXCLUSIVE = list(product(["monotone", "worst_case"], ["compliers", "everyone"]))
COMPATIBLE = [pair for pair in product(MISSING, AMONG) if pair not in EXCLUSIVE]
WORDS = {
    "at_random": "Missing at random",
    "monotone": "Lee bounds",
    "worst_case": "Manski bounds",
    "compliers": "Compliers take the treatment",
    "everyone": "would never, or always, take the treatment",
}

# Each of these has a view of its own, which takes no other restriction.
ALONE = {"censoring": "CensoredAnyhow", "dependence": "Dependent", "confounding": "Confounded"}


def study(missing, among, effect_range=None):
    """The arguments for a trial that has the gaps and the non-compliance that it makes assumptions about."""
    taken = ARM * COMPLIES if among else ARM
    arguments = {"outcomes": UNTREATED + taken * EFFECT, "treatment": ARM, "outcome_range": (0, 5)}
    if missing:
        arguments |= {"outcomes": np.where(IS_LOST, np.nan, arguments["outcomes"]), "missing": missing}
    if among:
        arguments |= {"received": taken, "among": among}
    return arguments | {"effect_range": effect_range}


def cost_of(name):
    return declare(as_estimand(name), 1)


def test_these_tests_cover_every_field_of_a_problem():
    """A new restriction belongs in the combinations below."""
    covered = {"cost", "missing", "among", "effect_range", "outcome_range", *ALONE}
    assert {field.name for field in fields(Problem)} == covered


@pytest.mark.parametrize("effect_range", [None, EFFECT_RANGE])
@pytest.mark.parametrize(("missing", "among"), COMPATIBLE)
def test_the_views_state_each_restriction_and_no_other(missing, among, effect_range):
    trial = read_trial(**study(missing, among, effect_range))
    if missing == "at_random":
        trial = with_response(trial, np.random.default_rng(0), Workers())
    for name in ("average_effect", "effect_variance", "share_harmed", "absolute_effect"):
        for view in views_of(design_of(trial), problem_of(trial, cost_of(name))):
            stated = " ".join(view.assumptions())
            assert {key for key, words in WORDS.items() if words in stated} == {missing, among} & set(WORDS)
            assert ("between 0 and 0.8" in stated) == (effect_range is not None)


@pytest.mark.parametrize(
    "estimand",
    [
        "average_effect",
        "squared_effect",
        "effect_variance",
        "share_harmed",
        "absolute_effect",
        WorstAffected(0.3),
    ],
    ids=["linear", "quadratic", "function of means", "step", "searched", "tail"],
)
@pytest.mark.parametrize(("missing", "among"), [pair for pair in COMPATIBLE if pair[0] != "drop"])
def test_a_range_of_effects_narrows_the_bounds_under_any_restriction(missing, among, estimand, monkeypatch):
    # Results are also cut to what the range allows, which would hide a view that ignored it.
    monkeypatch.setattr(Cost, "limits_given", lambda cost, effect_range: cost.limits)
    free, banded = (width(estimand, study(missing, among, ends)) for ends in (None, EFFECT_RANGE))
    is_identified = missing in (None, "at_random") and among != "everyone"
    if estimand == "average_effect" and is_identified:
        assert free == banded == pytest.approx(0, abs=1e-9)
    else:
        assert banded < 0.95 * free


def width(estimand, arguments):
    method = cotpi.Debiased(n_folds=2, n_repeats=1)
    result = cotpi.bounds(**arguments, estimand=estimand, method=method, progress=False)
    return result.upper.estimate - result.lower.estimate


@pytest.mark.parametrize("effect_range", [None, EFFECT_RANGE])
@pytest.mark.parametrize(("missing", "among"), EXCLUSIVE)
def test_noncompliance_with_dropout_that_depends_on_the_outcome_is_refused(missing, among, effect_range):
    message = f"received= cannot be joined with missing='{missing}'.*Use missing='at_random'"
    with pytest.raises(ValueError, match=message):
        cotpi.bounds(**study(missing, among, effect_range))

    trial = read_trial(**study(missing, None, effect_range))
    problem = replace(problem_of(trial, cost_of("squared_effect")), among=among)
    with pytest.raises(ValueError, match=f"no bounds that assume '{missing}'.*'{among}'"):
        views_of(design_of(trial), problem)


@pytest.mark.parametrize(
    "other", [{}, {"missing": "monotone"}, {"among": "compliers"}, {"effect_range": np.c_[[0, 1]]}], ids=str
)
@pytest.mark.parametrize("names", [*combinations(ALONE, 1), *combinations(ALONE, 2)], ids=str)
def test_the_dials_and_worst_case_censoring_are_honoured_alone_or_refused(names, other):
    outcome = cotpi.Survival(UNTREATED, event=~IS_LOST, horizon=3, censoring="worst_case")
    design = design_of(read_trial(outcomes=outcome if "censoring" in names else UNTREATED, treatment=ARM))
    values = {"censoring": "worst_case", "dependence": (0.5, 1), "confounding": 2}
    problem = Problem(cost_of("share_harmed"), **{name: values[name] for name in names}, **other)
    if other or len(names) > 1:
        with pytest.raises(ValueError, match="at once. Leave one"):
            views_of(design, problem)
    else:
        assert [type(view).__name__ for view in views_of(design, problem)] == [ALONE[names[0]]]
