"""Wavelet bases, coefficients and densities on the unit cube."""

from cotpi._wavelets.basis import ORDERS, WaveletBasis, cell_integrals, check_level, pyramid
from cotpi._wavelets.besov import besov_norm, estimate_smoothness
from cotpi._wavelets.coefficients import detail_levels, wavelet_transform
from cotpi._wavelets.density import WaveletDensity, check_smoothing, clipped_grid, fine_grid, grid_quantiles
from cotpi._wavelets.levels import Level, share_levels

__all__ = [
    "Level",
    "ORDERS",
    "WaveletBasis",
    "WaveletDensity",
    "besov_norm",
    "cell_integrals",
    "check_level",
    "check_smoothing",
    "clipped_grid",
    "detail_levels",
    "estimate_smoothness",
    "fine_grid",
    "grid_quantiles",
    "pyramid",
    "share_levels",
    "wavelet_transform",
]
