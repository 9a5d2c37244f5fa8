"""What every package shares: array types, compiled kernels, checks of options, workers and seams."""

from cotpi._common.arrays import (
    TINY,
    BoolArray,
    ByteArray,
    FloatArray,
    IntArray,
    along_axes,
    as_floats,
    at_most,
    chunks,
)
from cotpi._common.kernels import in_kernels, kernel
from cotpi._common.messages import Caveat, counted, listed, one_line, warn_user
from cotpi._common.options import (
    MOST_FLOATS,
    MOST_ROWS,
    arm_sizes,
    as_generator,
    check_limit,
    check_model,
    finite_numbers,
    is_count,
    per_outcome,
    refuse_labels,
    seeded_clone,
)
from cotpi._common.seams import offered_in
from cotpi._common.workers import Workers

__all__ = [
    "MOST_FLOATS",
    "MOST_ROWS",
    "TINY",
    "BoolArray",
    "ByteArray",
    "Caveat",
    "FloatArray",
    "IntArray",
    "Workers",
    "along_axes",
    "arm_sizes",
    "as_floats",
    "as_generator",
    "at_most",
    "check_limit",
    "check_model",
    "chunks",
    "counted",
    "finite_numbers",
    "in_kernels",
    "is_count",
    "kernel",
    "listed",
    "offered_in",
    "one_line",
    "per_outcome",
    "refuse_labels",
    "seeded_clone",
    "warn_user",
]
