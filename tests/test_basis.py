"""The defining properties of every wavelet system, by plain quadrature."""

import numpy as np
import pytest

from cotpi import WaveletBasis
from cotpi._wavelets.coefficients import FEW_POINTS, estimate_coefficients, evaluate_series

X = (np.arange(2**16) + 0.5) / 2**16
ORDERS = {"haar": 1, "db2": 2, "db3": 3, "db4": 4, "db5": 5}
every_wavelet = pytest.mark.parametrize("wavelet", ORDERS)
every_boundary = pytest.mark.parametrize("boundary", ["corrected", "periodic"])


def projected(functions, values):
    return functions @ (functions.T @ values / len(X))


@every_wavelet
@every_boundary
@pytest.mark.parametrize("level", range(6))
def test_orthonormal_and_nested(wavelet, boundary, level):
    basis = WaveletBasis(wavelet, boundary)
    both = np.hstack([basis.scaling_functions(X, level), basis.wavelets(X, level)])
    np.testing.assert_allclose(both.T @ both / len(X), np.eye(basis.size(level + 1)), atol=1e-3)
    coarse = both[:, : basis.size(level)]
    assert np.mean((projected(basis.scaling_functions(X, level + 1), coarse) - coarse) ** 2) < 1e-6


@every_wavelet
@pytest.mark.parametrize("level", [3, 4, 5])
def test_polynomials_up_to_the_edges_and_vanishing_moments(wavelet, level):
    basis, powers = WaveletBasis(wavelet), X[:, None] ** np.arange(ORDERS[wavelet])
    np.testing.assert_allclose(projected(basis.scaling_functions(X, level), powers), powers, atol=2e-3)
    np.testing.assert_allclose(basis.wavelets(X, level).T @ powers / len(X), 0, atol=1e-4)


@every_wavelet
@every_boundary
@pytest.mark.parametrize("levels", [(0,), (7,), (1, 4), (3, 0, 2), (4, 3, 1, 3)])
@pytest.mark.parametrize("n", [700, FEW_POINTS], ids=["in full", "by the kernel"])
def test_coefficients_are_the_naive_sum(wavelet, boundary, levels, n):
    rng, basis = np.random.default_rng(0), WaveletBasis(wavelet, boundary)
    points = np.vstack([rng.beta(1, 5, (n, len(levels))), rng.integers(9, size=(50, len(levels))) / 8])
    functions, coefficients = (
        basis.scaling_functions(points, levels),
        estimate_coefficients(basis, points, levels),
    )
    np.testing.assert_allclose(coefficients.ravel(), functions.mean(axis=0), atol=1e-10)
    np.testing.assert_allclose(
        evaluate_series(basis, coefficients, points), functions @ coefficients.ravel(), atol=1e-7
    )


def test_no_points_give_no_rows():
    assert WaveletBasis().scaling_functions(np.empty((0, 2)), 3).shape == (0, 64)
