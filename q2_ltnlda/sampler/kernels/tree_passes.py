"""Carry reads up a group's trees, and probabilities down them.

Arrays by pair hold ``k`` numbers a pair, with no padding, so that the costly
draws waste no lane. A row written to such an array spills into the next pair's
place. Going through the pairs forwards and the rows backwards mends each spill.
"""

from typing import NamedTuple

import numpy as np

from .allocation import Mixture
from .compiling import inline
from .functions import log_likelier_side
from .lanes import LANES, ROW, WIDE, round_up, zeros
from .pairs import Pairs
from .queues import new_queues
from .simd import full_row, load_row, load_wide, maximum, minimum, store


class Scratch(NamedTuple):
    """Working space, by block. ``first`` and ``second`` are by pair of a group."""

    rows: np.ndarray
    first: np.ndarray
    second: np.ndarray
    queue: np.ndarray


def new_scratch(pairs: Pairs, k: int) -> Scratch:
    blocks, most_pairs = len(pairs.block_group) - 1, np.diff(pairs.group_pair).max()
    most_rows = np.diff(pairs.group_pair + pairs.group_cell).max() + 1
    return Scratch(
        rows=zeros(blocks, round_up(most_rows * ROW, LANES)),
        first=zeros(blocks, most_pairs * k + LANES),
        second=zeros(blocks, most_pairs * k + LANES),
        queue=new_queues(blocks, most_pairs * k),
    )


@inline
def groups_of(pairs: Pairs, block: int) -> range:
    return range(pairs.block_group[block], pairs.block_group[block + 1])


@inline
def extent(pairs: Pairs, group: int) -> tuple[int, int]:
    """Give a group's first pair and its number of pairs."""
    return pairs.group_pair[group], pairs.group_pair[group + 1] - pairs.group_pair[group]


@inline
def row_starts(k: int) -> range:
    return range((k - 1) // ROW * ROW, -1, -ROW)


@inline
def count_reads(pairs: Pairs, mixture: Mixture, scratch: Scratch, block: int, group: int) -> None:
    """Put the reads that go left in ``scratch.first``, and right in ``scratch.second``."""
    k, width = mixture.k, mixture.cell_reads.shape[1]
    rows, go_left, go_right = scratch.rows[block], scratch.first[block], scratch.second[block]
    start, size = extent(pairs, group)
    left, right = pairs.left[start:], pairs.right[start:]
    first_cell = pairs.group_cell[group]
    n_cells = pairs.group_cell[group + 1] - first_cell
    for lane in row_starts(k):
        for cell in range(n_cells):
            reads = load_row(mixture.cell_reads, (first_cell + cell) * width + lane)
            store(rows, (size + cell) * ROW, reads)
        store(rows, (size + n_cells) * ROW, full_row(0.0))
        for pair in range(size):
            on_left, on_right = load_row(rows, left[pair] * ROW), load_row(rows, right[pair] * ROW)
            store(rows, pair * ROW, on_left + on_right)
            store(go_left, pair * k + lane, on_left)
            store(go_right, pair * k + lane, on_right)


@inline
def split_log_odds(
    pairs: Pairs, log_odds: np.ndarray, scratch: Scratch, block: int, group: int
) -> None:
    """Put a group's log-probabilities of left in ``scratch.first``, and of right in ``second``."""
    (start, size), k = extent(pairs, group), log_odds.shape[1]
    for local in range(0, size * k, WIDE):
        value = load_wide(log_odds, start * k + local)
        likelier = log_likelier_side(value)
        store(scratch.first[block], local, likelier + minimum(value, 0.0))
        store(scratch.second[block], local, likelier - maximum(value, 0.0))


@inline
def spread_shares(pairs: Pairs, mixture: Mixture, scratch: Scratch, block: int, group: int) -> None:
    """Set the cells' ``log_share`` from what ``split_log_odds`` left in the scratch."""
    k, width = mixture.k, mixture.log_share.shape[1]
    rows, go_left, go_right = scratch.rows[block], scratch.first[block], scratch.second[block]
    start, size = extent(pairs, group)
    node, left, right = pairs.node[start:], pairs.left[start:], pairs.right[start:]
    first_cell = pairs.group_cell[group]
    for lane in row_starts(k):
        for step in range(size):
            pair = np.uint32(size - 1 - step)
            reach = load_row(rows, pair * ROW) if node[pair] else full_row(0.0)
            store(rows, left[pair] * ROW, reach + load_row(go_left, pair * k + lane))
            store(rows, right[pair] * ROW, reach + load_row(go_right, pair * k + lane))
        for cell in range(pairs.group_cell[group + 1] - first_cell):
            share = load_row(rows, (size + cell) * ROW)
            store(mixture.log_share, (first_cell + cell) * width + lane, share)


@inline
def copy_to_pairs(pairs: Pairs, group: int, k: int, by_node: np.ndarray, out: np.ndarray) -> None:
    start, size = extent(pairs, group)
    node, width = pairs.node[start:], by_node.shape[1]
    for lane in row_starts(k):
        for pair in range(size):
            store(out, pair * k + lane, load_row(by_node, node[pair] * width + lane))


@inline
def add_to_nodes(pairs: Pairs, group: int, k: int, by_pair: np.ndarray, sums: np.ndarray) -> None:
    """Add a group's values to ``sums``, whose padding lanes receive nonsense."""
    start, size = extent(pairs, group)
    node, width = pairs.node[start:], sums.shape[1]
    for lane in row_starts(k):
        for pair in range(size):
            at = node[pair] * width + lane
            store(sums, at, load_row(sums, at) + load_row(by_pair, pair * k + lane))
