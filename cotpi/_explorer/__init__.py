"""Widgets and pictures that look inside an analysis."""

from cotpi._explorer.slices import ARM_STYLES, draw_densities
from cotpi._explorer.widgets import explore
from cotpi._explorer.slices import draws_near, slice_covariate

__all__ = ["ARM_STYLES", "draw_densities", "draws_near", "explore", "slice_covariate"]
