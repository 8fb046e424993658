"""Binomial draws, a vector at a time."""

import numpy as np

from .compiling import inline
from .functions import exp, log, log1p
from .lanes import LANES
from .queues import enqueue, gather, scatter, vectors_of
from .simd import Floats, any_lane, floor, full, load, maximum, minimum, sqrt, store, where
from .streams import Stream, uniform

# Rejection needs a mean of 10. Below this one, adding up the probabilities is faster.
_LARGE_MEAN = 14.0
_RECIPROCAL = (1 / np.arange(1, 49)).astype(np.float32)


@inline
def _by_inversion(stream: Stream, trials: Floats, chance: Floats) -> Floats:
    odds = chance / (1.0 - chance)
    growth = odds * (trials + 1.0)
    mass = exp(trials * log1p(-chance))
    left = uniform(stream) - mass
    result = full(0.0)
    for first in range(0, len(_RECIPROCAL), 2):
        if not any_lane(left > 0.0):
            break
        for count in range(first, first + 2):
            result += where(left > 0.0, 1.0, 0.0)
            # The floor keeps finished lanes clear of slow subnormal numbers.
            mass = maximum(mass * (growth * _RECIPROCAL[count] - odds), 1e-10)
            left -= mass
    # Rounding can leave a sliver of the uniform beyond the last real mass.
    return where(left > 0.0, floor(trials * chance), minimum(result, trials))


@inline
def _stirling_error(count: Floats, rest: Floats) -> Floats:
    """Give what Stirling's formula misses of log(count!) + log(rest!), near the mode."""
    return (count + rest + 2.0) / (12.0 * (count + 1.0) * (rest + 1.0))


@inline
def _by_rejection(stream: Stream, trials: Floats, chance: Floats) -> Floats:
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
    result, pending = full(0.0), trials > 0.0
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
def _rarer_chance(weight: Floats, other_weight: Floats) -> Floats:
    return minimum(weight, other_weight) / (weight + other_weight)


@inline
def draw_binomials(
    stream: Stream,
    size: int,
    trials: np.ndarray,
    weight: np.ndarray,
    other_weight: np.ndarray,
    out: np.ndarray,
    queue: np.ndarray,
) -> None:
    """Draw ``size`` times from Binomial(trials, weight / (weight + other_weight))."""
    queued = 0
    for at in range(0, size, LANES):
        count, ours, theirs = load(trials, at), load(weight, at), load(other_weight, at)
        chance = _rarer_chance(ours, theirs)
        large = count * chance >= _LARGE_MEAN
        queued = enqueue(queue, queued, large, at)
        rarer = _by_inversion(stream, where(large, 0.0, count), chance)
        store(out, at, where(ours <= theirs, rarer, count - rarer))
    for place in vectors_of(queue, queued):
        count = gather(trials, 0, queue, place)
        ours, theirs = gather(weight, 0, queue, place), gather(other_weight, 0, queue, place)
        rarer = _by_rejection(stream, count, _rarer_chance(ours, theirs))
        scatter(out, 0, queue, place, where(ours <= theirs, rarer, count - rarer))
