"""Iterated local search: jump from the best mode so far, climb, and keep what has more evidence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ..models.base import Sampler
from ..results.labels import matched_distance
from . import jumps
from .climbing import reach_top, start_at
from .sketch import sketch

# A start takes about as long as this many sweeps. Only progress bars use the figure.
SWEEPS_PER_START = 60
_FRESH_STARTS = 3
_FINALISTS = 3
_DISTINCT = 0.03


class Mode(NamedTuple):
    evidence: float
    abundance: np.ndarray


class _Leader:
    """The best mode that a sampler has reached."""

    def __init__(self, sampler: Sampler) -> None:
        self.sampler, self.evidence, self._state = sampler, -math.inf, sampler.snapshot()

    def challenge(self) -> Mode:
        """Climb from the sampler's state, and leave it at the better of the two modes."""
        found = Mode(reach_top(self.sampler, self.evidence), self.sampler.abundance)
        if found.evidence > self.evidence:
            self.evidence, self._state = found.evidence, self.sampler.snapshot()
        self.sampler.restore(self._state)
        return found


def _explore(leader: _Leader, starts: int, suggestions: Sequence[np.ndarray]) -> list[Mode]:
    sampler, found, jump = leader.sampler, [], cycle(jumps.JUMPS)
    for attempt in range(starts):
        if attempt < len(suggestions):
            start_at(sampler, suggestions[attempt])
        elif attempt < _FRESH_STARTS:
            jumps.start_afresh(sampler)
        else:
            next(jump)(sampler)
        found.append(leader.challenge())
        sampler.report(SWEEPS_PER_START)
    return found


def _finalists(found: list[Mode], count: int) -> list[Mode]:
    chosen: list[Mode] = []
    for mode in sorted(found, key=lambda mode: -mode.evidence):
        if all(matched_distance(mode.abundance, each.abundance) > _DISTINCT for each in chosen):
            chosen.append(mode)
    return chosen[:count]


def find_mode(sampler: Sampler, starts: int, suggestions: Sequence[np.ndarray] = ()) -> float:
    """Try ``starts`` candidates, the suggestions first; stay at the best, and give its evidence."""
    leader, smaller = _Leader(sampler), sketch(sampler.layout)
    if smaller is sampler.layout:
        _explore(leader, starts, suggestions)
        return leader.evidence
    found = _explore(_Leader(sampler.on(smaller)), starts, suggestions)
    for mode in _finalists(found, min(_FINALISTS, 1 + starts // 16)):
        start_at(sampler, mode.abundance)
        leader.challenge()
    for jump in (jumps.reheat, jumps.shake)[: starts // 16]:
        jump(sampler)
        leader.challenge()
    return leader.evidence


def find_start(sampler: Sampler, starts: int) -> None:
    """Start a chain at the best of ``starts`` candidates; 1 is a plain random start."""
    if starts > 1:
        find_mode(sampler, starts)
    else:
        start_at(sampler, jumps.random_abundance(sampler), steps=30)
        sampler.report(SWEEPS_PER_START)
