"""Normal and gamma draws, a vector at a time."""

import numpy as np

from .compiling import inline
from .functions import approximate, log, log1p
from .simd import Floats, any_lane, maximum, sqrt, where
from .streams import Stream, uniform

# Of a half turn times t, as polynomials in t².
_sine_over_t = approximate(lambda square: np.pi * np.sinc(np.sqrt(square)), 0, 1, degree=5)
_cosine = approximate(lambda square: np.cos(np.pi * np.sqrt(square)), 0, 1, degree=5)


@inline
def two_normals(stream: Stream) -> tuple[Floats, Floats]:
    """Draw twice from Normal(0, 1), by the Box-Muller transform."""
    radius = sqrt(-2.0 * log(uniform(stream)))
    turn = 2.0 * uniform(stream) - 1.0
    return radius * turn * _sine_over_t(turn * turn), radius * _cosine(turn * turn)


@inline
def normal(stream: Stream) -> Floats:
    """Draw from Normal(0, 1)."""
    return two_normals(stream)[1]


@inline
def log_gamma(stream: Stream, shape: Floats) -> Floats:
    """Draw the logarithm of Gamma(shape, 1), after Marsaglia and Tsang (2000).

    The draw itself would underflow at a small shape.
    """
    centre = where(shape < 1.0, shape + 1.0, shape) - 1 / 3
    spread = 1.0 / sqrt(9.0 * centre)
    result = log(centre)
    pending = shape > 0.0
    while any_lane(pending):
        deviate = normal(stream)
        step = deviate * spread
        log_root = log1p(maximum(step, -1.0))
        # Arranged so that nothing of the size of the shape cancels.
        gain = 3.0 * (log_root - step) - step * step * (3.0 + step)
        rejected = (step <= -1.0) | (log(uniform(stream)) > 0.5 * deviate * deviate + centre * gain)
        result += where(pending & ~rejected, 3.0 * log_root, 0.0)
        pending = pending & rejected
    if any_lane(shape < 1.0):
        result += where(shape < 1.0, log(uniform(stream)) / shape, 0.0)
    return result
