"""The conditional draws of LTN-LDA's compositions.

Given a Pólya-Gamma variable, a pair's reads act on its log-odds ψ like a normal
observation, exp(pull * ψ - weight * ψ² / 2). Everything below follows from that.
"""

from typing import NamedTuple

import numpy as np

from ..lanes import LANES, zero_rows, zeros
from ..pairs import Pairs
from .allocation import Mixture
from .compiling import inline
from .continuous import log_gamma, normal
from .functions import exp
from .polya_gamma import polya_gamma
from .simd import Floats, full, load, maximum, sqrt, store, where
from .streams import Stream
from .tree_passes import (
    Scratch,
    add_to_nodes,
    copy_to_pairs,
    count_reads,
    extent,
    groups_of,
    split_log_odds,
    spread_shares,
)


class Effects(NamedTuple):
    """The random effects on the tree, and their priors."""

    mean_precision: float
    variance_scale: float
    variance_shape: np.ndarray  # by node, as are the next two
    mean: np.ndarray
    variance: np.ndarray
    log_odds: np.ndarray  # by pair, as are the next two
    weight: np.ndarray
    pull: np.ndarray
    sums: np.ndarray  # two sums by node for each block


def new_effects(pairs: Pairs, k: int, shape: np.ndarray, scale: float, spread: float) -> Effects:
    variance_shape, mean, variance = (zero_rows(len(shape) + 1, k) for _ in range(3))
    variance_shape[:] = 1
    variance_shape[: len(shape)] = shape[:, None]
    variance[:] = scale / variance_shape
    log_odds, weight, pull = (zeros(len(pairs.node), k) for _ in range(3))
    sums = zeros(2, len(pairs.block_group) - 1, *mean.shape)
    return Effects(
        1 / spread, float(scale), variance_shape, mean, variance, log_odds, weight, pull, sums
    )


@inline
def clear_sums(effects: Effects, block: int) -> None:
    for at in range(0, effects.mean.size, LANES):
        store(effects.sums[0, block], at, full(0.0))
        store(effects.sums[1, block], at, full(0.0))


@inline
def add_scratch_to_sums(
    pairs: Pairs, effects: Effects, scratch: Scratch, block: int, group: int
) -> None:
    k = effects.log_odds.shape[1]
    add_to_nodes(pairs, group, k, scratch.first[block], effects.sums[0, block])
    add_to_nodes(pairs, group, k, scratch.second[block], effects.sums[1, block])


@inline
def total(effects: Effects, which: int, at: int) -> Floats:
    result = full(0.0)
    for block in range(effects.sums.shape[1]):
        result += load(effects.sums[which, block], at)
    return result


@inline
def draw_weights(
    stream: Stream,
    pairs: Pairs,
    mixture: Mixture,
    effects: Effects,
    scratch: Scratch,
    block: int,
    leave_reads: bool,
) -> None:
    """Draw each weight from PG(reads, ψ), and sum what ``draw_variances`` needs.

    With ``leave_reads`` the weights hold the reads, for the caller to draw from.
    """
    k, first, second = mixture.k, scratch.first[block], scratch.second[block]
    clear_sums(effects, block)
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        count_reads(pairs, mixture, scratch, block, group)
        for local in range(0, size * k, LANES):
            at, left, right = start * k + local, load(first, local), load(second, local)
            weight = reads = left + right
            if not leave_reads:
                weight = polya_gamma(stream, reads, load(effects.log_odds, at))
            store(effects.weight, at, weight)
            store(effects.pull, at, 0.5 * (left - right))
            store(second, local, where(reads > 0.0, 1.0, 0.0))
        copy_to_pairs(pairs, group, k, effects.mean, first)
        for local in range(0, size * k, LANES):
            deviation = load(effects.log_odds, start * k + local) - load(first, local)
            store(first, local, deviation * deviation * load(second, local))
        add_scratch_to_sums(pairs, effects, scratch, block, group)


@inline
def draw_variances(stream: Stream, effects: Effects) -> None:
    """Draw each τ from InverseGamma(shape + n / 2, scale + Σ (ψ - μ)² / 2).

    The sum is over the n samples that have reads there; the others' ψ integrate out.
    """
    for at in range(0, effects.mean.size, LANES):
        shape = load(effects.variance_shape, at) + 0.5 * total(effects, 1, at)
        scale = effects.variance_scale + 0.5 * total(effects, 0, at)
        store(effects.variance, at, scale * exp(-maximum(log_gamma(stream, shape), -20.0)))


@inline
def pool_samples(pairs: Pairs, effects: Effects, scratch: Scratch, block: int) -> None:
    """Sum each node's weights and pulls on μ, with ψ integrated out."""
    k, first, second = effects.log_odds.shape[1], scratch.first[block], scratch.second[block]
    clear_sums(effects, block)
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        copy_to_pairs(pairs, group, k, effects.variance, first)
        for local in range(0, size * k, LANES):
            weight = load(effects.weight, start * k + local)
            shrinkage = 1.0 / (1.0 + weight * load(first, local))
            store(first, local, weight * shrinkage)
            store(second, local, load(effects.pull, start * k + local) * shrinkage)
        add_scratch_to_sums(pairs, effects, scratch, block, group)


@inline
def draw_means(stream: Stream, effects: Effects, noisy: bool) -> None:
    """Draw each μ from Normal(Σ pull / p, 1 / p), with p = 1 / Λ + Σ weight, as pooled."""
    for at in range(0, effects.mean.size, LANES):
        variance = 1.0 / (effects.mean_precision + total(effects, 0, at))
        mean = total(effects, 1, at) * variance
        store(effects.mean, at, mean + sqrt(variance) * normal(stream) if noisy else mean)


@inline
def draw_log_odds(
    stream: Stream,
    pairs: Pairs,
    mixture: Mixture,
    effects: Effects,
    scratch: Scratch,
    block: int,
    noisy: bool,
) -> None:
    """Draw each ψ from Normal((μ / τ + pull) / p, 1 / p), with p = 1 / τ + weight."""
    k, means, variances = mixture.k, scratch.first[block], scratch.second[block]
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        copy_to_pairs(pairs, group, k, effects.mean, means)
        copy_to_pairs(pairs, group, k, effects.variance, variances)
        for local in range(0, size * k, LANES):
            at, mean, prior = start * k + local, load(means, local), load(variances, local)
            weight = load(effects.weight, at)
            variance = prior / (1.0 + weight * prior)
            log_odds = mean + (load(effects.pull, at) - weight * mean) * variance
            if noisy:
                log_odds += sqrt(variance) * normal(stream)
            store(effects.log_odds, at, log_odds)
        for local in range(0, size * k, LANES):
            split_log_odds(effects.log_odds, start * k + local, scratch, block, local)
        spread_shares(pairs, mixture, scratch, block, group)


@inline
def expect_weights(
    pairs: Pairs, mixture: Mixture, effects: Effects, scratch: Scratch, block: int
) -> None:
    """Set weights and pulls so that the noiseless draws above take a Newton step."""
    k, first, second = mixture.k, scratch.first[block], scratch.second[block]
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        count_reads(pairs, mixture, scratch, block, group)
        for local in range(0, size * k, LANES):
            at, left, right = start * k + local, load(first, local), load(second, local)
            log_odds = load(effects.log_odds, at)
            odds = exp(-log_odds)
            go_left = 1.0 / (1.0 + odds)
            slope = (left * odds - right) * go_left
            # A weight of at least the slope keeps the step below 1, where Newton is safe.
            weight = maximum((left + right) * go_left * (odds * go_left), abs(slope))
            store(effects.weight, at, weight)
            store(effects.pull, at, slope + weight * log_odds)
