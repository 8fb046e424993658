"""Running sums over draws, so that no draw of the log-odds has to be kept."""

import numpy as np

from .allocation import Mixture
from .compiling import kernel
from .functions import exp
from .lanes import LANES, ROW
from .logistic_normal import Effects
from .pairs import Pairs
from .simd import full_row, load, load_row, minimum, store
from .tree_passes import (
    Scratch,
    add_to_nodes,
    copy_to_pairs,
    count_reads,
    extent,
    groups_of,
    row_starts,
    split_log_odds,
)


@kernel
def add_branch_shares(
    pairs: Pairs, log_odds: np.ndarray, scratch: Scratch, shares: np.ndarray
) -> None:
    """Add the share of each composition that lies left and right of each pair."""
    k, rows = log_odds.shape[1], scratch.rows[0]
    for group in range(len(pairs.group_pair) - 1):
        start, size = extent(pairs, group)
        split_log_odds(pairs, log_odds, scratch, 0, group)
        for lane in row_starts(k):
            for pair in range(size - 1, -1, -1):
                reach = load_row(rows, pair * ROW) if pairs.node[start + pair] else full_row(0.0)
                on_left = reach + load_row(scratch.first, pair * k + lane)
                on_right = reach + load_row(scratch.second, pair * k + lane)
                store(rows, pairs.left[start + pair] * ROW, on_left)
                store(rows, pairs.right[start + pair] * ROW, on_right)
                for side in range(2):
                    store(rows, pair * ROW, exp(on_right if side else on_left))
                    for each in range(min(ROW, k - lane)):
                        shares[side, start + pair, lane + each] += rows[pair * ROW + each]


@kernel
def add_informing_samples(
    pairs: Pairs, mixture: Mixture, effects: Effects, scratch: Scratch, samples: np.ndarray
) -> None:
    """Add each sample's information on a node's variance, as a share of a perfect sample's."""
    for block in range(len(pairs.block_group) - 1):
        first, second = scratch.first[block], scratch.second[block]
        for group in groups_of(pairs, block):
            size = extent(pairs, group)[1] * mixture.k
            count_reads(pairs, mixture, scratch, block, group)
            for at in range(0, size, LANES):
                left, right = load(first, at), load(second, at)
                precision = (left + 0.5) * (right + 0.5) / (left + right + 1.0)
                store(first, at, precision * minimum(left + right, 1.0))
            copy_to_pairs(pairs, group, mixture.k, effects.variance, second)
            for at in range(0, size, LANES):
                signal = load(first, at) * load(second, at)
                reliability = signal / (1.0 + signal)
                store(first, at, reliability * reliability)
            add_to_nodes(pairs, group, mixture.k, first, samples)
