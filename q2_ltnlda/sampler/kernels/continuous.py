"""Normal and gamma draws, a vector at a time."""

import numpy as np
from scipy.special import erfinv

from .compiling import inline
from .functions import approximate, log, log1p
from .simd import Floats, any_lane, maximum, sqrt, where
from .streams import Stream, uniform

_TAIL = 5.0


def _quantile_ratio(depth: np.ndarray) -> np.ndarray:
    signed = np.sqrt(-np.expm1(-depth))
    return np.sqrt(2) * erfinv(signed) / signed


# The normal quantile over 2u - 1 is smooth in depth = -log(4u(1 - u)) (Giles, 2011).
_central_ratio = approximate(_quantile_ratio, 0, _TAIL, degree=7)
_tail_ratio = approximate(lambda x: _quantile_ratio((x + 3) ** 2), _TAIL**0.5 - 3, 1, degree=7)


@inline
def normal_quantile(u: Floats) -> Floats:
    depth = -log(4.0 * u * (1.0 - u))
    ratio = _central_ratio(depth)
    if any_lane(depth > _TAIL):
        ratio = where(depth > _TAIL, _tail_ratio(sqrt(depth) - 3.0), ratio)
    return ratio * (2.0 * u - 1.0)


@inline
def normal(stream: Stream) -> Floats:
    """Draw from Normal(0, 1)."""
    return normal_quantile(uniform(stream))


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
