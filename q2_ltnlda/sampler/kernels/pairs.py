"""The (sample, node) pairs with reads under the node, laid out for the kernels."""

from typing import NamedTuple

import numpy as np

from ...core import BinaryTree
from .cells import Cells
from .compiling import kernel
from .lanes import LANES, round_up

# A group's scratch arrays should stay in the processor's cache.
_PAIRS_PER_GROUP = 768


class Pairs(NamedTuple):
    """Touched pairs, children before parents, in groups of whole samples.

    A pass over a group's trees keeps a row of subcommunities for each of its
    pairs, then one for each of its cells, then one for every untouched child.
    ``left`` and ``right`` number those rows. Groups are padded to pairs of vectors
    with sample -1, at a spare node after the last.
    """

    sample: np.ndarray
    node: np.ndarray
    left: np.ndarray
    right: np.ndarray
    block_group: np.ndarray  # where each block's groups start
    group_pair: np.ndarray  # where each group starts, likewise
    group_cell: np.ndarray


@kernel
def _climb(cells: Cells, parent: np.ndarray, seen_by: np.ndarray, found: np.ndarray) -> int:
    """Count the touched pairs, and list as many as ``found`` holds."""
    n_nodes, count = len(seen_by), 0
    for cell in range(len(cells.sample)):
        sample, node = np.int64(cells.sample[cell]), parent[n_nodes + cells.feature[cell]]
        while node >= 0 and seen_by[node] != sample:
            seen_by[node] = sample
            if count < len(found):
                found[count] = sample * n_nodes + n_nodes - 1 - node
            count += 1
            node = parent[node]
    return count


def _find_pairs(cells: Cells, tree: BinaryTree, found: np.ndarray) -> int:
    parent = np.full(2 * tree.n_nodes + 1, -1)
    parent[tree.left] = parent[tree.right] = np.arange(tree.n_nodes)
    return int(_climb(cells, parent, np.full(tree.n_nodes, -1), found))


def count_pairs(cells: Cells, tree: BinaryTree) -> int:
    return _find_pairs(cells, tree, np.empty(0, dtype=np.int64))


def _group_edges(cells: Cells, sample_pair: np.ndarray) -> np.ndarray:
    starts_block, edges = set(cells.block_sample), [0]
    for sample in range(1, len(sample_pair) - 1):
        is_full = sample_pair[sample + 1] - sample_pair[edges[-1]] > _PAIRS_PER_GROUP
        if is_full or sample in starts_block:
            edges.append(sample)
    return np.array([*edges, len(sample_pair) - 1])


def _position(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, at, -1)


def lay_out_pairs(cells: Cells, tree: BinaryTree) -> Pairs:
    n_nodes, n_samples = tree.n_nodes, len(cells.sample_cell) - 1
    keys = np.empty(count_pairs(cells, tree), dtype=np.int64)
    _find_pairs(cells, tree, keys)
    keys.sort()
    sample, node = keys // n_nodes, n_nodes - 1 - keys % n_nodes
    sample_pair = np.searchsorted(sample, np.arange(n_samples + 1))
    edges = _group_edges(cells, sample_pair)
    first_pair, group_cell = sample_pair[edges], cells.sample_cell[edges]
    padded = np.array([round_up(size, 2 * LANES) for size in np.diff(first_pair)])
    group_pair = np.cumsum([0, *padded])
    group = np.repeat(np.arange(len(padded)), np.diff(first_pair))
    place = np.arange(len(keys)) - first_pair[group] + group_pair[group]
    untouched_row = np.repeat(padded + np.diff(group_cell), padded)
    cell_keys = cells.sample.astype(np.int64) * (n_nodes + 1) + cells.feature

    def rows_of(child: np.ndarray) -> np.ndarray:
        pair = _position(keys, sample * n_nodes + n_nodes - 1 - child)
        cell = _position(cell_keys, sample * (n_nodes + 1) + child - n_nodes)
        is_inner = child < n_nodes
        row = np.where(is_inner, pair - first_pair[group], cell - group_cell[group] + padded[group])
        touched = np.where(is_inner, pair, cell) >= 0
        rows = untouched_row.astype(np.uint32)
        rows[place[touched]] = row[touched]
        return rows

    def with_padding(values: np.ndarray, padding: int, dtype: type) -> np.ndarray:
        result: np.ndarray = np.full(group_pair[-1], padding, dtype=dtype)
        result[place] = values
        return result

    return Pairs(
        sample=with_padding(sample, -1, np.int32),
        node=with_padding(node, n_nodes, np.uint32),
        left=rows_of(tree.left[node]),
        right=rows_of(tree.right[node]),
        block_group=np.searchsorted(edges, np.minimum(cells.block_sample, n_samples)),
        group_pair=group_pair,
        group_cell=group_cell,
    )
