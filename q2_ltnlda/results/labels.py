"""Compare solutions, whose subcommunities come in no particular order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

SAME_OVERALL = 0.05
# A rare subcommunity can be a different one altogether without moving the overall distance.
SAME_SUBCOMMUNITY = 0.25


class Solution(NamedTuple):
    abundance: np.ndarray  # samples, k
    centroid: np.ndarray  # k, features

    def relabelled(self, order: np.ndarray) -> "Solution":
        return Solution(self.abundance[:, order], self.centroid[order])


def total_variation(first: np.ndarray, second: np.ndarray) -> float:
    """Give the mean, over samples, of the share that two abundance tables place differently."""
    return float(np.abs(first - second).sum(axis=1).mean() / 2)


def match_abundances(reference: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Give the order in which another table's subcommunities line up with the reference's."""
    return np.asarray(linear_sum_assignment(cdist(reference.T, other.T, "cityblock"))[1])


def matched_distance(first: np.ndarray, second: np.ndarray) -> float:
    """Give the total variation between two abundance tables, after the best matching.

    Parameters
    ----------
    first, second : array_like, (samples, subcommunities)
        The same samples in the same order. Where one has fewer subcommunities,
        the missing ones count as empty.

    Examples
    --------
    >>> matched_distance([[0.25, 0.75]], [[0.5, 0.25, 0.25]])
    0.25
    """
    tables = [np.asarray(table, dtype=float) for table in (first, second)]
    k = max(table.shape[1] for table in tables)
    one, other = (np.pad(table, ((0, 0), (0, k - table.shape[1]))) for table in tables)
    return total_variation(one, other[:, match_abundances(one, other)])


def match(reference: Solution, other: Solution) -> np.ndarray:
    """Give the order in which the other's subcommunities line up with the reference's."""
    apart = cdist(reference.abundance.T, other.abundance.T, "cityblock") / len(other.abundance)
    size = (reference.abundance.mean(axis=0)[:, None] + other.abundance.mean(axis=0)) / 2
    unlike = cdist(reference.centroid, other.centroid, "cityblock")
    return np.asarray(linear_sum_assignment(apart + size * unlike)[1])


def differences(first: Solution, second: Solution) -> np.ndarray:
    """Rate each matched subcommunity from 0, the same, to 1, nothing in common."""
    total = (first.abundance + second.abundance).sum(axis=0)
    in_abundance = np.abs(first.abundance - second.abundance).sum(axis=0) / np.maximum(total, 1e-30)
    return np.maximum(in_abundance, np.abs(first.centroid - second.centroid).sum(axis=1) / 2)


def same_mode(first: Solution, second: Solution) -> bool:
    second = second.relabelled(match(first, second))
    is_close = total_variation(first.abundance, second.abundance) <= SAME_OVERALL
    return is_close and bool(differences(first, second).max() <= SAME_SUBCOMMUNITY)


def group_by_mode(solutions: Sequence[Solution], evidence: Sequence[float]) -> list[list[int]]:
    """Group the solutions' numbers, with the most evidence first, within groups and between."""
    groups: list[list[int]] = []
    for number in sorted(range(len(solutions)), key=lambda number: -evidence[number]):
        alike = (group for group in groups if same_mode(solutions[group[0]], solutions[number]))
        if group := next(alike, None):
            group.append(number)
        else:
            groups.append([number])
    return groups
