"""Where the chains of a fit with weighted reads start."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..models.base import Sampler
from ..results.labels import Solution, group_by_mode
from ..search.climbing import reach_top
from ..search.modes import find_start


class Summit(NamedTuple):
    """The end of one chain's own search."""

    evidence: float
    solution: Solution
    state: list[np.ndarray]


def find_summit(sampler: Sampler, starts: int) -> Summit:
    find_start(sampler, starts)
    evidence = reach_top(sampler)
    solution = Solution(sampler.abundance, sampler.layout.centroid(sampler.location.T))
    return Summit(evidence, solution, sampler.snapshot())


def best_alike(summits: Sequence[Summit]) -> list[Summit]:
    """Give each chain the best of the summits that are the same solution as its own.

    Such summits differ in where a rare clade belongs, which no length of chain evens out. A chain
    that found another solution keeps it, so agreement still comes from separate searches.
    """
    groups = group_by_mode([each.solution for each in summits], [each.evidence for each in summits])
    best = {number: group[0] for group in groups for number in group}
    return [summits[best[number]] for number in range(len(summits))]
