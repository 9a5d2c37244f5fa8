"""The effect's SD and the worst affected, against closed forms and a linear programme."""

import numpy as np
import pytest
from oracle import as_trial, latent_types, mean_bounds, variance_bounds
from scipy import optimize, stats
from test_latent_types import OPTIONS, THREE, draw_population

import cotpi
from cotpi.estimands import WorstAffected

QUICK = {"method": cotpi.Debiased(n_repeats=1, n_folds=3), "progress": False}
LEVELS = (np.arange(200_000) + 0.5) / 200_000
LAWS = {
    "skewed": (stats.lognorm(0.6).ppf, stats.gamma(2, scale=1.5).ppf),
    "mostly zero": (
        lambda u: stats.expon.ppf((u - 0.6).clip(0) / 0.4),
        lambda u: 2 * stats.expon.ppf((2 * u - 1).clip(0)),
    ),
    "counts": (stats.poisson(2).ppf, stats.nbinom(2, 0.4).ppf),
}


def draw(laws, seed, n=2000):
    rng, arm = np.random.default_rng(seed), np.arange(2 * n) % 2
    return {
        "outcomes": np.where(arm, laws[1](rng.random(2 * n)), laws[0](rng.random(2 * n))),
        "treatment": arm,
    }


def monotone_effects(laws):
    """The effects, in order, when units keep their ranks and when they reverse them."""
    control, treated = (law(LEVELS) for law in laws)
    return np.sort([treated - control, treated - control[::-1]])


def assert_near(result, exact):
    for bound, truth in zip((result.lower, result.upper), exact, strict=True):
        assert abs(bound.estimate - truth) <= 3.5 * bound.standard_error + 0.01 * np.ptp(exact)
        assert bound.standard_error < 0.1 * np.ptp(exact)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("laws", LAWS.values(), ids=LAWS)
def test_the_sd(laws, seed):
    trial = draw(laws, seed) | QUICK
    result, variance = (cotpi.bounds(**trial, estimand=name) for name in ("effect_sd", "effect_variance"))
    assert_near(result, monotone_effects(laws).std(axis=1))
    np.testing.assert_allclose(np.square(result.confidence_interval), variance.confidence_interval)


@pytest.mark.parametrize(("share", "better"), [(0.1, "higher"), (0.6, "lower")])
@pytest.mark.parametrize("laws", LAWS.values(), ids=LAWS)
def test_the_worst_affected(laws, share, better):
    effects, count = monotone_effects(laws), round(share * len(LEVELS))
    worst = effects[:, :count] if better == "higher" else effects[:, -count:]
    result = cotpi.bounds(**draw(laws, seed=count), **QUICK, estimand=WorstAffected(share, better))
    assert_near(result, np.sort(worst.mean(axis=1)))


def test_the_worst_affected_are_ranked_across_covariates():
    """Given z the effect is z plus noise, so over all units it is normal again."""
    rng, arm = np.random.default_rng(0), np.arange(4000) % 2
    z = rng.normal(size=4000)
    y = z * (2 + arm) + (1 + arm) * rng.normal(size=4000)
    result = cotpi.bounds(outcomes=y, treatment=arm, covariates=z, estimand=WorstAffected(0.1), **QUICK)
    below = stats.norm.pdf(stats.norm.ppf(0.1)) / 0.1
    assert_near(result, -below * np.sqrt([1 + 9, 1 + 1]))
    assert_near(result.without_covariates, -below * (13**0.5 + np.array([1, -1]) * 5**0.5))


def test_the_whole_share_is_the_average_effect():
    trial = draw(LAWS["skewed"], 0, n=100)
    whole, average = (cotpi.bounds(**trial, estimand=e) for e in (WorstAffected(1), "average_effect"))
    assert whole.confidence_interval == average.confidence_interval


def test_a_constant_effect_and_the_events_that_went_unseen():
    arm = np.arange(200) % 2
    trial = {"outcomes": 2.0 * arm, "treatment": arm} | QUICK
    spread = cotpi.bounds(**trial, estimand="effect_sd")
    assert spread.upper.estimate < 1e-3
    np.testing.assert_allclose(spread.confidence_interval, [0, 2 * np.sqrt(0.03 * 0.97)], atol=0.01)

    worst = cotpi.bounds(**trial, estimand=WorstAffected(0.3))
    np.testing.assert_allclose([worst.lower.estimate, worst.upper.estimate], 2, atol=1e-3)
    # By the rule of three, 3% of the treated could have gained nothing, and they would all be in the tail.
    np.testing.assert_allclose(worst.confidence_interval.low, 2 * (1 - 0.03 / 0.3), atol=0.01)


def test_the_bootstrap():
    for estimand in (WorstAffected(0.3), "effect_sd"):
        trial = draw(LAWS["skewed"], 1, n=300) | QUICK | {"estimand": estimand}
        clt, resampled = (
            cotpi.bounds(**trial),
            cotpi.bounds(**trial, standard_error="bootstrap", n_resamples=15),
        )
        assert resampled.upper.estimate == clt.upper.estimate
        assert 0.5 < resampled.lower.standard_error / clt.lower.standard_error < 2
        assert 0.5 < resampled.upper.standard_error / clt.upper.standard_error < 2


DESIGNS = [(design, None) for design in OPTIONS] + [("complete", (-1, 2)), ("worst_case", (0, np.inf))]


@pytest.mark.parametrize(("design", "band"), DESIGNS, ids=str)
def test_the_worst_affected_under_every_design(design, band):
    limits = band or (-np.inf, np.inf)
    population = draw_population(latent_types(design, THREE, limits), seed=len(design), size=3000)
    allowed = latent_types(design, [(y / 2,) for y in range(7)], limits)

    def at(t):
        return mean_bounds(design, population, allowed, lambda a, b: t - max(t - (b - a).item(), 0) / 0.4)

    def peak(bound):
        return -optimize.minimize_scalar(
            lambda t: -at(t)[bound], bounds=(-3.5, 3.5), options={"xatol": 2e-3}
        ).fun

    options = OPTIONS[design] | QUICK | {"outcome_range": (0, 3), "effect_range": band}
    frame = as_trial(design, population)
    result = cotpi.bounds(frame, outcomes="y0", treatment="arm", estimand=WorstAffected(0.4), **options)
    error = max(result.lower.standard_error, result.upper.standard_error) + 0.01
    outwards = np.array([peak(0) - result.lower.estimate, result.upper.estimate - peak(1)])
    assert np.all((outwards > -error / 2) & (outwards < error)), (outwards, error)


@pytest.mark.parametrize("design", ["worst_case", "compliers"])
def test_the_sd_under_a_design(design):
    """Squares are compared, since near zero a root would magnify the error of the programme's own grid."""
    types = latent_types(design, [(0,), (1,)])
    population = draw_population(types, seed=len(design))
    options = OPTIONS[design] | QUICK | {"outcomes": "y0", "treatment": "arm", "estimand": "effect_sd"}
    result = cotpi.bounds(as_trial(design, population), **options)
    squares = np.square([result.lower.estimate, result.upper.estimate])
    np.testing.assert_allclose(squares, variance_bounds(design, population, types), atol=0.01)
