"""Find the subcommunities that the evidence does not support."""

from collections.abc import Callable

import numpy as np

from ...results import Reduction, Solution
from ..models.base import Sampler
from .climbing import reach_mode, start_at
from .jumps import normalised
from .merging import merged, pairs_by_cost
from .modes import find_mode

_MERGES_TRIED = 2
# One more K is tried after a fall, in case that K's search was unlucky.
_FALLS_ALLOWED = 2
# Climbs to one mode can differ by this much, so a smaller lead does not earn a subcommunity.
_EVIDENCE_NOISE = 20.0


def starts_per_k(starts: int) -> int:
    return max(starts // 4, _MERGES_TRIED + 2)


def _merges(solution: Solution) -> dict[tuple[int, int], np.ndarray]:
    """Give the abundances that result from merging each of the most alike pairs."""
    columns = solution.abundance, solution.centroid.T
    cheapest = pairs_by_cost(*columns)[:_MERGES_TRIED]
    return {(int(pair[0]), int(pair[1])): merged(*columns, pair)[0] for pair in cheapest}


def _one_fewer(sampler: Sampler) -> list[np.ndarray]:
    solution = Solution(sampler.abundance + 1e-9, sampler.layout.centroid(sampler.location.T))
    rarest = solution.abundance.mean(axis=0).argmin()
    return [*_merges(solution).values(), normalised(np.delete(solution.abundance, rarest, axis=1))]


def redundant_pairs(smaller: Sampler, solution: Solution, evidence: float) -> list[tuple[int, int]]:
    """List the pairs whose merger ties with ``evidence``, using a sampler with a K one lower."""
    redundant, tie = [], evidence - _EVIDENCE_NOISE
    for pair, abundance in _merges(solution).items():
        start_at(smaller, abundance)
        if reach_mode(smaller, tie) > tie:
            redundant.append(pair)
    return redundant


def reduce_k(sampler_for: Callable[[int], Sampler], k: int, starts: int) -> tuple[Reduction, ...]:
    """Weigh each K from ``k`` down, and keep steps down to the smallest that ties with the best."""
    evidences: dict[int, float] = {}
    suggestions: list[np.ndarray] = []
    best = k
    while k >= max(best - _FALLS_ALLOWED, 1):
        sampler = sampler_for(k)
        evidences[k] = find_mode(sampler, starts_per_k(starts), suggestions)
        if evidences[k] > max(evidences.values()) - _EVIDENCE_NOISE:
            best = k
        suggestions = _one_fewer(sampler) if k > 1 else []
        k -= 1
    return tuple(Reduction(k, evidence, k >= best) for k, evidence in evidences.items())
