"""Iterated local search: jump from the best mode so far, climb, and keep what has more evidence."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from ...core import BinaryTree
from ..models.base import Sampler
from ..models.on_tree import TreeSampler
from . import jumps
from .clades import leading_clades
from .climbing import reach_mode, start_at
from .leader import Leader, Mode, finalists
from .quick import best_quick_fit
from .sketch import sketch

# A start takes about as long as this many sweeps. Only progress bars use the figure.
SWEEPS_PER_START = 60
SWEEPS_PER_QUICK_START = 20
_FRESH_STARTS = 3
_FINALISTS = 3


def _explore(leader: Leader, starts: int, suggestions: Sequence[np.ndarray]) -> list[Mode]:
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


def find_mode(sampler: Sampler, starts: int, suggestions: Sequence[np.ndarray] = ()) -> float:
    """Try ``starts`` candidates, the suggestions first; stay at the best, and give its evidence."""
    leader, smaller = Leader(sampler), sketch(sampler.layout)
    if smaller is sampler.layout:
        _explore(leader, starts, suggestions)
        return leader.height
    found = _explore(Leader(sampler.on(smaller)), starts, suggestions)
    for mode in finalists(found, min(_FINALISTS, 1 + starts // 16)):
        start_at(sampler, mode.abundance)
        leader.challenge()
    for jump in (jumps.reheat, jumps.shake)[: starts // 16]:
        jump(sampler)
        leader.challenge()
    return leader.height


def varying_clades(sampler: Sampler) -> tuple[BinaryTree | None, int | None]:
    """Give the tree and C of the clades within which a sampler lets compositions vary."""
    if isinstance(sampler, TreeSampler) and sampler.node_variance.any():
        return sampler.layout.tree, sampler.c
    return None, None


def start_at_quick_fit(sampler: Sampler, starts: int) -> None:
    """Take the abundances of the best of ``starts`` quick fits."""
    counts = leading_clades(sampler.layout.counts, *varying_clades(sampler)).counts

    def report(tried: float) -> None:
        sampler.report(tried * SWEEPS_PER_QUICK_START)

    threads = sampler.execution.n_threads
    best = best_quick_fit(counts, sampler.k, starts, sampler.rng, report, threads)
    start_at(sampler, best.abundance)


def find_start(sampler: Sampler, starts: int) -> None:
    """Start a chain at the best of ``starts`` candidates; 1 is a plain random start."""
    if starts > 1 and sampler.layout.is_weighted:
        start_at_quick_fit(sampler, starts)
        reach_mode(sampler)
    elif starts > 1:
        find_mode(sampler, starts)
    else:
        start_at(sampler, jumps.random_abundance(sampler), steps=30)
        sampler.report(SWEEPS_PER_START)
