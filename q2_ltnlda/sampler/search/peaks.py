"""A quick search for the highest peak of the posterior, with τ held at its prior's typical value.

Many candidates are scouted on a few leading features, and the best are climbed on ever more.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import cycle, islice

import numpy as np

from ..kernels.layout import Layout
from ..models.base import Sampler
from . import jumps
from .climbing import climb, start_at
from .leader import Leader, Mode, finalists
from .sketch import leading_features, over_features

_FEATURES_BY_LEVEL = (80, 400)
_SCOUTS_PER_START = 2
_SCOUTING_STEPS, _CLIMBING_STEPS, _MOST_CLIMBS = 30, 30, 10
_SMALL_GAIN_PER_SAMPLE = 0.1
# Random starts suit a large C, where one from a sample would imitate its peculiarities.
_JUMPS = (
    *(jumps.start_afresh, jumps.start_from_samples) * 3,
    *(jumps.split, jumps.merge, jumps.lighten, jumps.recentre, jumps.split, jumps.reseed),
)


def levels_of(layout: Layout) -> list[Layout]:
    """Give the layouts that a search goes through, ending with this one."""
    kept = [leading_features(layout.counts, count) for count in _FEATURES_BY_LEVEL]
    return [*(over_features(layout, each) for each in kept if each.mean() < 0.7), layout]


def _scout(sampler: Sampler, _: float) -> float:
    climb(sampler, _SCOUTING_STEPS)
    return sampler.log_posterior()


def _try(sampler: Sampler, candidates: Iterable[Callable[[Sampler], None]]) -> list[Mode]:
    leader, found = Leader(sampler, _scout), []
    for jump in candidates:
        jump(sampler)
        found.append(leader.challenge())
    return found


def _start_near(abundance: np.ndarray, sampler: Sampler) -> None:
    start_at(sampler, 0.8 * abundance + 0.2 / sampler.k)


def find_peak(sampler: Sampler, starts: int, levels: Sequence[Layout]) -> None:
    candidates = list(islice(cycle(_JUMPS), _SCOUTS_PER_START * starts))
    for layout in levels[:-1]:
        best = finalists(_try(sampler.on(layout), candidates), 2 + starts // 12)
        candidates = [*(partial(_start_near, mode.abundance) for mode in best), jumps.recentre]
    _try(sampler, candidates)
    height = sampler.log_posterior()
    for _ in range(_MOST_CLIMBS):
        climb(sampler, _CLIMBING_STEPS)
        before, height = height, sampler.log_posterior()
        if height - before < _SMALL_GAIN_PER_SAMPLE * sampler.layout.n_samples:
            return
