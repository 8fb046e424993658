"""The conditional draws of Block LTN-LDA's lower tree, from random numbers that are passed in."""

from typing import NamedTuple

import numpy as np

from .compiling import inline, kernel
from .logistic_normal import Effects


class LowerBlock(NamedTuple):
    """The lower nodes. Unlike the effects, it has every sample at every node."""

    scale: float  # of the G-Wishart prior, times the identity
    edge_log_odds: np.ndarray  # by the number of common neighbours
    node: np.ndarray  # nodes: their numbers in the tree
    pair: np.ndarray  # nodes, samples: the pair, or -1 where it is untouched
    mean: np.ndarray  # k, nodes
    deviation: np.ndarray  # k, nodes, samples: ψ - μ
    precision: np.ndarray  # k, nodes, nodes: zero where the graph has no edge
    covariance: np.ndarray  # its inverse
    work: np.ndarray


@inline
def _predict_from_neighbours(block: LowerBlock, each: int, row: int) -> None:
    """Put the mean of each sample's deviation, given its others, in ``work``."""
    precision, samples = block.precision[each, row], block.pair.shape[1]
    for sample in range(samples):
        block.work[sample] = 0.0
    for other in range(len(precision)):
        if other != row and precision[other] != 0:
            slope, deviation = -precision[other] / precision[row], block.deviation[each, other]
            for sample in range(samples):
                block.work[sample] += slope * deviation[sample]


@inline
def _draw_mean(block: LowerBlock, effects: Effects, each: int, row: int, noise: float) -> None:
    precision, pull = effects.mean_precision, 0.0
    for sample, pair in enumerate(block.pair[row]):
        if pair >= 0:
            weight = effects.weight[pair, each]
            shrinkage = 1 / (1 + weight / block.precision[each, row, row])
            precision += weight * shrinkage
            pull += (effects.pull[pair, each] - weight * block.work[sample]) * shrinkage
    block.mean[each, row] = pull / precision + noise / np.sqrt(precision)
    effects.mean[block.node[row], each] = block.mean[each, row]


@kernel
def draw_lower_log_odds(
    block: LowerBlock, effects: Effects, noise: np.ndarray, is_fixed: bool
) -> None:
    """Node by node, draw μ with its ψ integrated out, and then ψ. Both are normal.

    Given the other nodes' deviations, a node is LTN-LDA's with an offset for each sample.
    """
    for each in range(len(block.mean)):
        for row in range(len(block.node)):
            _predict_from_neighbours(block, each, row)
            if not is_fixed:
                _draw_mean(block, effects, each, row, noise[each, row, -1])
            mean = block.mean[each, row]
            for sample, pair in enumerate(block.pair[row]):
                weight = effects.weight[pair, each] if pair >= 0 else 0.0
                pull = effects.pull[pair, each] if pair >= 0 else 0.0
                variance = 1 / (block.precision[each, row, row] + weight)
                log_odds = mean + block.work[sample]
                log_odds += (pull - weight * log_odds) * variance
                log_odds += np.sqrt(variance) * noise[each, row, sample]
                block.deviation[each, row, sample] = log_odds - mean
                if pair >= 0:
                    effects.log_odds[pair, each] = log_odds


@inline
def _dot(first: np.ndarray, second: np.ndarray) -> float:
    total = 0.0
    for at in range(len(first)):
        total += first[at] * second[at]
    return total


@inline
def _add_outer_product(matrix: np.ndarray, vector: np.ndarray, factor: float) -> None:
    for row in range(len(matrix)):
        multiple, line = factor * vector[row], matrix[row]
        for column in range(len(matrix)):
            line[column] += multiple * vector[column]


@inline
def _draw_column(
    block: LowerBlock, each: int, column: int, logistic: np.ndarray, normal: np.ndarray, chi: float
) -> None:
    precision, rest = block.precision[each], block.covariance[each]
    deviation, size = block.deviation[each], len(block.node)
    entries, product = precision[column], block.work[:size]
    for row in range(size):
        product[row] = rest[column, row]
    # From here ``rest`` inverts the precision without this node, and ``product`` is rest @ entries.
    _add_outer_product(rest, product, -1 / product[column])
    entries[column] = 0.0
    for row in range(size):
        rest[row, column] = rest[column, row] = 0.0
        product[row] = _dot(rest[row], entries)
    rate = block.scale + _dot(deviation[column], deviation[column])
    for row in range(size):
        if row == column:
            continue
        common, curvature = 0, rate * rest[row, row]
        for other in range(size):
            common += (entries[other] != 0) & (precision[row, other] != 0) & (other != row)
        slope = _dot(deviation[row], deviation[column]) + rate * product[row]
        slope -= curvature * entries[row]
        evidence = (np.log(2 * np.pi / curvature) + slope * slope / curvature) / 2
        value = 0.0
        if logistic[row] < block.edge_log_odds[common] + evidence:
            value = normal[row] / np.sqrt(curvature) - slope / curvature
        change = value - entries[row]
        entries[row] = precision[row, column] = value
        for other in range(size if change else 0):
            product[other] += change * rest[row, other]
    entries[column] = chi / rate + _dot(entries, product)
    product[column] = -1.0
    _add_outer_product(rest, product, rate / chi)


@kernel
def draw_columns(
    block: LowerBlock,
    columns: np.ndarray,
    logistic: np.ndarray,
    normal: np.ndarray,
    chi_square: np.ndarray,
) -> None:
    """Draw some columns of each precision from the G-Wishart posterior, edges included.

    Given the other columns, one's Schur complement is a scaled χ² and its entries are
    normal. Each edge is drawn with its entry integrated out, and then the entry.
    """
    for each in range(len(columns)):
        for turn, column in enumerate(columns[each]):
            noise = logistic[each, turn], normal[each, turn], chi_square[each, turn]
            _draw_column(block, each, column, noise[0], noise[1], noise[2])
