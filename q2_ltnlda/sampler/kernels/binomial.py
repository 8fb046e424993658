"""Binomial draws, a vector at a time."""

import numpy as np

from .compiling import inline
from .functions import exp, log, log1p
from .simd import Floats, Mask, any_lane, floor, full, maximum, minimum, sqrt, where
from .streams import Stream, uniform

# Below this mean, adding up the probabilities is faster than rejection.
_LARGE_MEAN = 20.0
_RECIPROCAL = (1 / np.arange(1, 65)).astype(np.float32)


@inline
def _by_inversion(stream: Stream, trials: Floats, chance: Floats) -> Floats:
    odds = chance / (1.0 - chance)
    growth = odds * (trials + 1.0)
    mass = exp(trials * log1p(-chance))
    left = uniform(stream) - mass
    result = full(0.0)
    for first in range(0, len(_RECIPROCAL), 4):
        if not any_lane((left > 0.0) & (mass > 0.0)):
            break
        for count in range(first, first + 4):
            mass *= maximum(growth * _RECIPROCAL[count] - odds, 0.0)
            # Rounding can leave a sliver of the uniform beyond the last real mass.
            mass = where(mass > 1e-14, mass, 0.0)
            result += where((left > 0.0) & (mass > 0.0), 1.0, 0.0)
            left -= mass
    return minimum(result, trials)


@inline
def _stirling_error(count: Floats, rest: Floats) -> Floats:
    """Give what Stirling's formula misses of log(count!) + log(rest!), near the mode."""
    return (count + rest + 2.0) / (12.0 * (count + 1.0) * (rest + 1.0))


@inline
def _by_rejection(stream: Stream, trials: Floats, chance: Floats, pending: Mask) -> Floats:
    """Use Hörmann's (1993) transformed rejection, in offsets from the mode."""
    deviation = sqrt(trials * chance * (1.0 - chance))
    slope = 1.15 + 2.53 * deviation
    tail = -0.0873 + 0.0248 * slope + 0.01 * chance
    height = (2.83 + 5.1 / slope) * deviation
    mode = floor((trials + 1.0) * chance)
    centre = trials * chance - mode + 0.5
    per_hit, per_miss = 1.0 / (mode + 1.0), 1.0 / (trials - mode + 1.0)
    tilt = log1p((trials * chance - mode + 2.0 * chance - 1.0) * per_hit / (1.0 - chance))
    at_mode = _stirling_error(mode, trials - mode)
    result = full(0.0)
    while any_lane(pending):
        position = uniform(stream) - 0.5
        stretch = 1.0 / (0.5 - abs(position))
        offset = floor((2.0 * tail * stretch + slope) * position + centre)
        hits, misses = mode + offset, trials - mode - offset
        log_ratio = (
            offset * tilt
            - (hits + 0.5) * log1p(offset * per_hit)
            - (misses + 0.5) * log1p(-offset * per_miss)
            + (at_mode - _stirling_error(hits, misses))
        )
        level = log(uniform(stream) * height / (tail * stretch * stretch + slope))
        result = where(pending, hits, result)
        pending = pending & ((hits < 0.0) | (misses < 0.0) | (level > log_ratio))
    return result


@inline
def binomial(stream: Stream, trials: Floats, weight: Floats, other_weight: Floats) -> Floats:
    """Draw from Binomial(trials, weight / (weight + other_weight))."""
    chance = minimum(weight, other_weight) / (weight + other_weight)
    large = trials * chance >= _LARGE_MEAN
    rarer = _by_inversion(stream, where(large, 0.0, trials), chance)
    if any_lane(large):
        rarer = where(large, _by_rejection(stream, trials, chance, large), rarer)
    return where(weight <= other_weight, rarer, trials - rarer)
