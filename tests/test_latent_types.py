"""Every design and estimand against a linear programme over latent types."""

import numpy as np
import pytest
from oracle import as_trial, latent_types, mean_bounds, variance_bounds

import cotpi

OPTIONS = {
    "complete": {},
    "worst_case": {"missing": "worst_case"},
    "monotone": {"missing": "monotone"},
    "monotone, swapped": {"missing": "monotone"},
    "compliers": {"received": "taken"},
    "everyone": {"received": "taken", "among": "everyone"},
}
COSTS = {
    "average_effect": lambda a, b: np.sum(b - a),
    "squared_effect": lambda a, b: np.sum((b - a) ** 2),
    "absolute_effect": lambda a, b: np.linalg.norm(b - a),
    "share_harmed": lambda a, b: np.any(b < a),
    "share_benefiting": lambda a, b: np.all(b > a),
}
BINARY, THREE = [(0,), (1,)], [(0,), (1,), (3,)]
QUICK = cotpi.Debiased(n_repeats=1)


def draw_population(types, seed, levels=(0,), size=10_000):
    """Uneven counts, most of them of units that are seen in both arms or that comply."""
    rng = np.random.default_rng(seed)
    keys = [(z, latent) for z in levels for latent in types]
    shares = rng.gamma(0.7, size=len(keys)) * [1 + 2 * latent[3] for _, latent in keys]
    return dict(zip(keys, (size * shares / shares.sum()).round().astype(int), strict=True))


def fit(design, population, estimand, **options):
    frame = as_trial(design, population)
    outcomes = [name for name in frame if name.startswith("y")]
    options = {"method": QUICK} | options | OPTIONS[design] | {"estimand": estimand}
    return cotpi.bounds(frame, outcomes=outcomes, treatment="arm", **options)


def assert_agree(result, exact):
    """Each arm is the whole population, so only the folds add noise. Near a tie, it widens the bounds."""
    error = max(result.lower.standard_error, result.upper.standard_error) + 1e-3
    outwards = np.array([exact[0] - result.lower.estimate, result.upper.estimate - exact[1]])
    assert np.all((outwards > -error / 4) & (outwards < error)), (outwards, error)
    assert error < 0.1 * max(np.ptp(exact), 0.5)
    low, high = result.confidence_interval
    assert low <= exact[0] + 1e-9 and exact[1] - 1e-9 <= high


@pytest.mark.parametrize("estimand", COSTS)
@pytest.mark.parametrize("band", [None, (0, np.inf), (-1, 2)], ids=str)
@pytest.mark.parametrize("design", OPTIONS)
def test_one_outcome(design, band, estimand):
    types = latent_types(design, THREE, band or (-np.inf, np.inf))
    size = 50_000 if design == "compliers" else 10_000  # they are a minority
    population = draw_population(types, seed=len(design + estimand), size=size)
    # An unseen outcome may be anywhere in the range, so the programme also gets values that are never seen.
    allowed = latent_types(design, [(y / 2,) for y in range(7)], band or (-np.inf, np.inf))
    result = fit(design, population, estimand, outcome_range=(0, 3), effect_range=band)
    assert_agree(result, mean_bounds(design, population, allowed, COSTS[estimand]))


@pytest.mark.parametrize("values", [BINARY, THREE], ids=["binary", "three"])
@pytest.mark.parametrize("design", list(OPTIONS)[1:])
def test_the_variance(design, values):
    population = draw_population(latent_types(design, values), seed=len(design))
    stated = {}
    if values is THREE and design in ("worst_case", "everyone"):
        values, stated = [(y / 4,) for y in range(13)], {"outcome_range": (0, 3)}
    result = fit(design, population, "effect_variance", **stated)
    assert_agree(result, variance_bounds(design, population, latent_types(design, values)))
    assert len(result.average_effects) == (design == "compliers")


@pytest.mark.parametrize("estimand", ["average_effect", "squared_effect", "share_harmed"])
@pytest.mark.parametrize("design", list(OPTIONS)[1:])
def test_a_covariate(design, estimand):
    types = latent_types(design, BINARY)
    population = draw_population(types, seed=len(design + estimand), levels="abc", size=12_000)
    result = fit(design, population, estimand, covariates="z")
    assert_agree(result, mean_bounds(design, population, types, COSTS[estimand]))


@pytest.mark.parametrize("estimand", list(COSTS)[1:])
@pytest.mark.parametrize("design", list(OPTIONS)[1:])
def test_two_outcomes(design, estimand):
    types = latent_types(design, [(0, 0), (0, 1), (1, 0), (1, 1)])
    population = draw_population(types, seed=len(design + estimand))
    # With 16 pairs of outcomes, some are near a tie in most splits, and one split alone is too noisy.
    result = fit(design, population, estimand, method=cotpi.Debiased(n_repeats=3))
    assert_agree(result, mean_bounds(design, population, types, COSTS[estimand]))


def test_the_compliers_correlation():
    types = latent_types("compliers", THREE)
    population = draw_population(types, seed=0)

    def mean(cost):
        return mean_bounds("compliers", population, types, lambda a, b: cost(a.item(), b.item()))

    means = mean(lambda a, b: a), mean(lambda a, b: b)
    variances = mean(lambda a, b: a**2) - means[0] ** 2, mean(lambda a, b: b**2) - means[1] ** 2
    exact = (mean(lambda a, b: a * b) - np.prod(means, axis=0)) / np.sqrt(np.prod(variances, axis=0))
    assert_agree(fit("compliers", population, "correlation"), exact)


@pytest.mark.parametrize("estimand", [*COSTS, "effect_variance"])
@pytest.mark.parametrize("band", [(0, np.inf), (-np.inf, 0.5)], ids=str)
@pytest.mark.parametrize("covariates", [None, "z"])
def test_a_one_sided_range_identifies_any_estimand_of_two_values(covariates, band, estimand):
    types = latent_types("complete", [(2,), (3.5,)], band)
    population = draw_population(types, seed=len(estimand), levels="abc")
    result = fit("complete", population, estimand, effect_range=band, covariates=covariates)
    if estimand == "effect_variance":
        assert_agree(result, variance_bounds("complete", population, types))
    else:
        assert_agree(result, mean_bounds("complete", population, types, COSTS[estimand]))
    assert result.lower.estimate == pytest.approx(result.upper.estimate, abs=1e-3)
