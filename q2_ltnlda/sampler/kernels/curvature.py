"""The log-determinant of the posterior's curvature, with the allocation integrated out.

The reads tell the log of each cell's expected count. That is linear in small
changes of the log-odds along the cell's path, so one pass up the tree eliminates
them node by node, carrying a k by k information matrix.
"""

from typing import NamedTuple

import numpy as np

from .compiling import inline, kernel
from .logistic_normal import Effects
from .pairs import Pairs
from .tree_passes import extent


class Elimination(NamedTuple):
    """Results, and working space."""

    on_abundance: np.ndarray  # samples, k, k: information on the log abundances
    on_mean: np.ndarray  # nodes, k, k: information on μ / √τ
    deviation: np.ndarray  # nodes, k: Σ (ψ - μ)²
    expected: np.ndarray  # a group's pairs, left and right, k: expected reads
    passed_up: np.ndarray  # a group's pairs, k, k
    work: np.ndarray  # 5, k, k


def new_elimination(pairs: Pairs, samples: int, nodes: int, k: int) -> Elimination:
    most = np.diff(pairs.group_pair).max()
    shapes = [(samples, k, k), (nodes, k, k), (nodes, k), (most, 2, k), (most, k, k), (5, k, k)]
    return Elimination(*(np.zeros(shape) for shape in shapes))


@inline
def _invert(matrix: np.ndarray) -> float:
    """Invert a positive definite matrix in place; return its log-determinant."""
    k, log_determinant = len(matrix), 0.0
    for pivot in range(k):
        log_determinant += np.log(matrix[pivot, pivot])
        scale, matrix[pivot, pivot] = 1 / matrix[pivot, pivot], 1.0
        for column in range(k):
            matrix[pivot, column] *= scale
        for row in range(k):
            if row != pivot:
                factor, matrix[row, pivot] = matrix[row, pivot], 0.0
                for column in range(k):
                    matrix[row, column] -= factor * matrix[pivot, column]
    return log_determinant


@inline
def _expect_reads(
    pairs: Pairs, effects: Effects, reads: np.ndarray, out: Elimination, group: int
) -> None:
    start, size = extent(pairs, group)
    for pair in range(size - 1, -1, -1):
        at = start + pair
        for each in range(reads.shape[1] if pairs.sample[at] >= 0 else 0):
            # The parent left this pair's total in its first row.
            total = out.expected[pair, 0, each] if pairs.node[at] else reads[pairs.sample[at], each]
            total = max(total, 1e-100)
            odds = np.exp(min(max(effects.log_odds[at, each], -40.0), 40.0))
            on_right = total / (1 + odds)
            out.expected[pair, 0, each], out.expected[pair, 1, each] = on_right * odds, on_right
            if pairs.left[at] < size:
                out.expected[pairs.left[at], 0, each] = on_right * odds
            if pairs.right[at] < size:
                out.expected[pairs.right[at], 0, each] = on_right


@inline
def _add_child(out: Elimination, pair: int, side: int, child: int, size: int) -> None:
    """Add a child's information to the node's, to that on ψ / √τ, and to their cross term."""
    k, expected = out.expected.shape[2], out.expected[pair]
    on_node, on_effect, cross, slope = out.passed_up[pair], out.work[0], out.work[1], out.work[2]
    total = 0.0
    for each in range(k):
        total += expected[side, each]
        share = expected[1 - side, each] / (expected[0, each] + expected[1, each])
        slope[0, each] = (1 - 2 * side) * share * out.work[3, 0, each]
    for row in range(k):
        for column in range(k):
            if child < size:
                value = out.passed_up[child, row, column]
            else:  # a cell, or a clade with no reads
                value = expected[side, row] / total * expected[side, column]
            on_node[row, column] += value
            cross[row, column] += value * slope[0, column]
            on_effect[row, column] += slope[0, row] * value * slope[0, column]


@inline
def _eliminate(out: Elimination, pair: int, node: int) -> float:
    k = out.expected.shape[2]
    inverse, cross, gain = out.work[0], out.work[1], out.work[4]
    log_determinant = _invert(inverse)
    for row in range(k):
        for column in range(k):
            out.on_mean[node, row, column] += (row == column) - inverse[row, column]
            total = 0.0
            for each in range(k):
                total += cross[row, each] * inverse[column, each]
            gain[row, column] = total
        for column in range(k):
            total = 0.0
            for each in range(k):
                total += gain[row, each] * cross[column, each]
            out.passed_up[pair, row, column] -= total
    return log_determinant


@kernel
def eliminate_log_odds(
    pairs: Pairs, effects: Effects, reads: np.ndarray, out: Elimination, group: int
) -> float:
    """Give log det(I + τ * information on ψ) for a group, given the reads by sample and k."""
    k, log_determinant = reads.shape[1], 0.0
    start, size = extent(pairs, group)
    _expect_reads(pairs, effects, reads, out, group)
    for pair in range(size):
        at, node = start + pair, pairs.node[start + pair]
        if pairs.sample[at] < 0:
            break
        for row in range(k):
            out.work[3, 0, row] = np.sqrt(effects.variance[node, row])
            out.deviation[node, row] += (effects.log_odds[at, row] - effects.mean[node, row]) ** 2
            for column in range(k):
                out.passed_up[pair, row, column] = out.work[1, row, column] = 0.0
                out.work[0, row, column] = row == column
        for side in range(2):
            _add_child(out, pair, side, pairs.right[at] if side else pairs.left[at], size)
        log_determinant += _eliminate(out, pair, node)
        for row in range(k if node == 0 else 0):
            for column in range(k):
                out.on_abundance[pairs.sample[at], row, column] = out.passed_up[pair, row, column]
    return log_determinant
