"""The passes over all pairs that start and end a Hamiltonian trajectory."""

import numpy as np

from .compiling import kernel
from .continuous import normal
from .lanes import LANES
from .logistic_normal import Effects, add_to_sums, clear_sums
from .motion import Motion
from .pairs import Pairs
from .simd import load, load_row, sqrt, store
from .streams import new_stream, seed
from .tree_passes import Scratch, copy_to_pairs, extent, row_starts


@kernel
def draw_log_odds_velocity(
    key: int, scale: float, pairs: Pairs, effects: Effects, scratch: Scratch, motion: Motion
) -> None:
    """Draw each ψ's velocity from Normal(s * that of μ, scale² s τ), s = 1 / (1 + τ weight)."""
    k, means, variances = effects.log_odds.shape[1], scratch.first[0], scratch.second[0]
    stream = new_stream()
    seed(stream, key, 0, 0)
    for group in range(len(pairs.group_pair) - 1):
        start, size = extent(pairs, group)
        copy_to_pairs(pairs, group, k, motion.mean, means)
        copy_to_pairs(pairs, group, k, effects.variance, variances)
        for local in range(0, size * k, LANES):
            variance = load(variances, local)
            shrinkage = 1.0 / (1.0 + variance * load(effects.weight, start * k + local))
            own = scale * sqrt(variance * shrinkage) * normal(stream)
            store(motion.log_odds, start * k + local, shrinkage * load(means, local) + own)


@kernel
def sum_squares(pairs: Pairs, effects: Effects, mean: np.ndarray, log_odds: np.ndarray) -> None:
    """Put Σ (ψ - μ)² and Σ weight ψ² in ``effects.sums``, for a state or for its velocity."""
    k, width = log_odds.shape[1], mean.shape[1]
    for block in range(len(pairs.block_group) - 1):
        clear_sums(effects, block)
        first = pairs.group_pair[pairs.block_group[block]]
        for lane in row_starts(k):
            for pair in range(first, pairs.group_pair[pairs.block_group[block + 1]]):
                at = pairs.node[np.uint64(pair)] * width + lane
                value = load_row(log_odds, pair * k + lane)
                deviation = value - load_row(mean, at)
                weighted = load_row(effects.weight, pair * k + lane) * value * value
                add_to_sums(effects, block, at, deviation * deviation, weighted)
