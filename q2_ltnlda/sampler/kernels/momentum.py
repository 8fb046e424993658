"""The passes over all pairs that start and end a Hamiltonian trajectory."""

import numpy as np

from .compiling import kernel
from .continuous import normal
from .lanes import LANES
from .logistic_normal import Effects
from .motion import Motion
from .pairs import Pairs
from .simd import load, sqrt, store
from .streams import new_stream, seed
from .tree_passes import Scratch, copy_to_pairs, extent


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
def sum_squares(
    pairs: Pairs, weight: np.ndarray, mean: np.ndarray, log_odds: np.ndarray, by_node: np.ndarray
) -> None:
    """Add Σ (ψ - μ)² to ``by_node[0]`` and Σ weight ψ² to ``by_node[1]``, in double precision."""
    for pair in range(len(pairs.node)):
        node = pairs.node[pair]
        for each in range(log_odds.shape[1]):
            value = log_odds[pair, each]
            deviation = value - mean[node, each]
            by_node[0, node, each] += deviation * deviation
            by_node[1, node, each] += weight[pair, each] * value * value
