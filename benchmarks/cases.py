"""Models with known bounds, by name."""

from functools import cache

from benchmarks.estimands import QUESTIONS
from benchmarks.shapes import SHAPES
from cotpi.simulations import MODELS, Model


@cache
def case(name: str) -> Model:
    """Built on first use, since finding the true bounds takes a moment."""
    return MODELS[name] if name in MODELS else (SHAPES | QUESTIONS)[name]()
