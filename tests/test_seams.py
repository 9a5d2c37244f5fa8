"""A learner and a named estimand each join by one new module, with no edit elsewhere."""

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


def test_an_estimand(add_module):
    source = """
from cotpi._estimands import Bilinear

NAMES = {"cross_moment": Bilinear([[1]])}
"""
    add_module("cotpi._estimands", source)
    assert fit(estimand="cross_moment") == fit(estimand=cotpi.estimands.Bilinear([[1]]))
