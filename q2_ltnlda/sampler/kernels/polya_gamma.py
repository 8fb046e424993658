"""Fast approximate Pólya-Gamma draws, a vector at a time."""

import math

import numpy as np

from .compiling import inline
from .continuous import two_normals
from .functions import approximate, exp, log
from .simd import Floats, any_lane, maximum, sqrt, where
from .streams import Stream, uniform

NORMAL_FROM = 30.0
_PI_SQUARED = math.pi**2


def _mean_at_square(square: np.ndarray) -> np.ndarray:
    return np.tanh(np.sqrt(square) / 2) / (2 * np.sqrt(square))


def _variance_at_square(square: np.ndarray) -> np.ndarray:
    tilt = np.sqrt(square)
    return (np.sinh(tilt) - tilt) / (4 * tilt**3 * np.cosh(tilt / 2) ** 2)


# The closed forms cancel near zero.
_mean_near_zero = approximate(_mean_at_square, 0, 1, degree=4)
_variance_near_zero = approximate(_variance_at_square, 0, 1, degree=4)


@inline
def unit_moments(tilt: Floats) -> tuple[Floats, Floats]:
    """Give the mean and variance of PG(1, tilt)."""
    size, square = abs(tilt), tilt * tilt
    decay = exp(-size)
    scale = 1.0 / (size * (1.0 + decay))
    mean = 0.5 * (1.0 - decay) * scale
    variance = (mean * (1.0 + decay) * (1.0 + decay) - decay) * scale * scale
    near_zero = size < 1.0
    return (
        where(near_zero, _mean_near_zero(square), mean),
        where(near_zero, _variance_near_zero(square), variance),
    )


@inline
def _inverse_gaussian(stream: Stream, deviate: Floats, mean: Floats, variance: Floats) -> Floats:
    """Draw by the method of Michael, Schucany and Haas (1976), from a standard normal."""
    per_mean = 1.0 / mean
    half = 0.5 * deviate * deviate * variance * per_mean * per_mean
    root = 1.0 + half + sqrt(half * (2.0 + half))
    return mean * where(uniform(stream) * (1.0 + root) < 1.0, root, 1.0 / root)


@inline
def polya_gamma(stream: Stream, reads: Floats, tilt: Floats) -> Floats:
    """Draw from PG(reads, tilt), with the exact mean and variance.

    From 30 reads up the draw is normal, as in the paper. Below, PG is a sum of
    ever smaller gamma variables: the first is drawn as a gamma, and the rest as
    one inverse Gaussian, which is also their limit at a large tilt.
    """
    mean, variance = unit_moments(tilt)
    deviate, other_deviate = two_normals(stream)
    root_reads = sqrt(reads)
    result = maximum(reads * mean + root_reads * sqrt(variance) * deviate, 0.0)
    few = (reads > 0.0) & (reads < NORMAL_FROM)
    if any_lane(few):
        # Wilson and Hilferty's cube is close to a gamma from a shape of 2.
        spread = (1 / 3) / root_reads
        cube_root = maximum(1.0 + spread * (deviate - spread), 0.0)
        cube = reads * cube_root * cube_root * cube_root
        gamma = where(reads < 1.5, -log(uniform(stream)), cube)
        weight = 2.0 / (_PI_SQUARED + tilt * tilt)
        rest_mean, rest_variance = mean - weight, variance - weight * weight
        rest = _inverse_gaussian(stream, other_deviate, reads * rest_mean, reads * rest_variance)
        result = where(few, weight * gamma + rest, result)
    return result
