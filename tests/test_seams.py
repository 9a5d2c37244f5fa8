"""A learner, a solver and a design each join by one new module, with no edit elsewhere."""

import sys
from importlib import import_module

import numpy as np
import pytest

import cotpi
from cotpi._common import offered_in

ARM = np.arange(400) % 2
Z, NOISE = np.random.default_rng(0).normal(size=(2, 400))


@pytest.fixture
def add_module(tmp_path, monkeypatch):
    def add(package, source):
        (tmp_path / "added.py").write_text(source)
        module = import_module(package)
        monkeypatch.setattr(module, "__path__", [*module.__path__, str(tmp_path)])
        offered_in.cache_clear()

    yield add
    offered_in.cache_clear()
    for name in [name for name in sys.modules if name.startswith("cotpi.") and name.endswith(".added")]:
        del sys.modules[name]


def fit(y=Z + NOISE, **options):
    return cotpi.bounds(outcomes=y, treatment=ARM, covariates=Z, progress=False, **options)


def test_a_learner(add_module):
    y = 5 * np.sign(np.sin(40 * Z)) + NOISE  # too fine for any built-in learner
    source = """
import numpy as np
from cotpi._laws.learners import Learner

class Oracle(Learner):
    name, order = "an oracle", 0
    def is_promising(self, task, rng): return True
    def fit(self, task, validation, rng): return self
    def predict(self, units, baseline): return np.array([5 * np.sign(units.outcomes[:, 0])] * 2)

LEARNER = Oracle
"""
    add_module("cotpi._laws", source)
    result = fit(y)
    assert "an oracle" in " ".join(result.diagnostics) and result.upper.estimate < 6


def test_a_solver(add_module):
    source = """
import numpy as np
from cotpi._laws.indices import NO_INDEX
from cotpi._transport import Potentials

class Trivial:
    priority, tied_share, indices = 9, 0.05, [NO_INDEX]
    @staticmethod
    def suits(cost, n_outcomes): return cost.limits == (0, 1)
    def __init__(self, cost, outcomes): pass
    def fit(self, training): return [self]
    def notes(self): return ["Only trivial."]
    def evaluate(self, units):
        halves = np.tile([0, 0.5], (len(units.terms), 1))
        return Potentials(halves, np.array([halves, halves]))

SOLVER = Trivial
"""
    add_module("cotpi._transport", source)
    result = fit(Z + 3 * ARM, estimand="share_harmed")
    assert "Only trivial." in result.notes and (result.lower.estimate, result.upper.estimate) == (0, 1)
    assert "Only trivial." not in fit().notes


def test_a_design(add_module):
    source = """
from dataclasses import replace
from cotpi._designs import Design

class Doubled(Design):
    priority = 9
    def cost(self, cost): return replace(cost, function=lambda a, b: 2 * cost.function(a, b), structure=None)

DESIGN = Doubled
"""
    before = fit().upper.estimate
    add_module("cotpi._designs", source)
    assert fit().upper.estimate == pytest.approx(2 * before, rel=0.1)
