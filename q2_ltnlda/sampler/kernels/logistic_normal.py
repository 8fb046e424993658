"""The conditional draws of LTN-LDA's compositions.

Given a Pólya-Gamma variable, a pair's reads act on its log-odds ψ like a normal
observation, exp(pull * ψ - weight * ψ² / 2). Everything below follows from that.
"""

from typing import NamedTuple

import numpy as np

from .allocation import Mixture
from .compiling import inline
from .continuous import log_gamma, normal, two_normals
from .functions import exp
from .lanes import LANES, zero_rows, zeros
from .pairs import Pairs
from .polya_gamma import NORMAL_FROM, polya_gamma
from .queues import enqueue, gather, scatter, vectors_of
from .simd import Floats, full, load, load_row, maximum, minimum, prefetch, sqrt, store
from .streams import Stream
from .tree_passes import (
    Scratch,
    copy_to_pairs,
    count_reads,
    extent,
    groups_of,
    row_starts,
    split_log_odds,
    spread_shares,
)

# A large table's pairs overflow the cache, so they are fetched early: this many numbers ahead,
_AHEAD = 1024
# or during the previous group's Pólya-Gamma draws, which about one lane in this many needs.
_FETCHED_PER_DRAW = 4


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
def add_to_sums(effects: Effects, block: int, at: int, first: Floats, second: Floats) -> None:
    store(effects.sums[0, block], at, load_row(effects.sums[0, block], at) + first)
    store(effects.sums[1, block], at, load_row(effects.sums[1, block], at) + second)


@inline
def total(effects: Effects, which: int, at: int) -> Floats:
    result = full(0.0)
    for block in range(effects.sums.shape[1]):
        result += load(effects.sums[which, block], at)
    return result


@inline
def _sum_deviations(
    pairs: Pairs, effects: Effects, reads: np.ndarray, block: int, group: int
) -> None:
    k, width = effects.log_odds.shape[1], effects.mean.shape[1]
    start, size = extent(pairs, group)
    node = pairs.node[start:]
    for lane in row_starts(k):
        for pair in range(size):
            at = node[pair] * width + lane
            log_odds = load_row(effects.log_odds, (start + pair) * k + lane)
            counted = minimum(load_row(reads, pair * k + lane), 1.0)
            deviation = (log_odds - load_row(effects.mean, at)) * counted
            add_to_sums(effects, block, at, deviation * deviation, counted)


@inline
def _prefetch_pairs(effects: Effects, first: int) -> None:
    for at in range(first, first + _FETCHED_PER_DRAW * LANES, LANES):
        prefetch(effects.weight, at)
        prefetch(effects.pull, at)
        prefetch(effects.log_odds, at)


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
    k, reads, queue = mixture.k, scratch.first[block], scratch.queue[block]
    clear_sums(effects, block)
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        count_reads(pairs, mixture, scratch, block, group)
        queued = 0
        for local in range(0, size * k, LANES):
            left, right = load(reads, local), load(scratch.second[block], local)
            both = left + right
            store(reads, local, both)
            store(effects.weight, start * k + local, both)
            store(effects.pull, start * k + local, 0.5 * (left - right))
            queued = enqueue(queue, queued, (both > 0.0) & (both < NORMAL_FROM), local)
        for local in range(0, size * k, LANES):
            queued = enqueue(queue, queued, load(reads, local) >= NORMAL_FROM, local)
        _sum_deviations(pairs, effects, reads, block, group)
        for place in vectors_of(queue, 0 if leave_reads else queued):
            _prefetch_pairs(effects, (start + size) * k + _FETCHED_PER_DRAW * place)
            tilt = gather(effects.log_odds, start * k, queue, place)
            weight = polya_gamma(stream, gather(reads, 0, queue, place), tilt)
            scatter(effects.weight, start * k, queue, place, weight)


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
def pool_samples(pairs: Pairs, effects: Effects, block: int) -> None:
    """Sum each node's weights and pulls on μ, with ψ integrated out."""
    k, width = effects.log_odds.shape[1], effects.mean.shape[1]
    clear_sums(effects, block)
    first, last = (
        pairs.group_pair[pairs.block_group[block]],
        pairs.group_pair[pairs.block_group[block + 1]],
    )
    for lane in row_starts(k):
        for pair in range(first, last):
            at = pairs.node[np.uint64(pair)] * width + lane
            prefetch(effects.weight, pair * k + _AHEAD)
            prefetch(effects.pull, pair * k + _AHEAD)
            weight = load_row(effects.weight, pair * k + lane)
            shrinkage = 1.0 / (1.0 + weight * load_row(effects.variance, at))
            pull = load_row(effects.pull, pair * k + lane)
            add_to_sums(effects, block, at, weight * shrinkage, pull * shrinkage)


@inline
def draw_means(stream: Stream, effects: Effects) -> None:
    """Draw each μ from Normal(Σ pull / p, 1 / p), with p = 1 / Λ + Σ weight, as pooled."""
    for at in range(0, effects.mean.size, LANES):
        variance = 1.0 / (effects.mean_precision + total(effects, 0, at))
        mean = total(effects, 1, at) * variance
        store(effects.mean, at, mean + sqrt(variance) * normal(stream))


@inline
def _set_log_odds(
    effects: Effects,
    start: int,
    means: np.ndarray,
    variances: np.ndarray,
    local: int,
    deviate: Floats,
) -> None:
    at, mean, prior = start + local, load(means, local), load(variances, local)
    weight = load(effects.weight, at)
    variance = prior / (1.0 + weight * prior)
    shift = (load(effects.pull, at) - weight * mean) * variance
    store(effects.log_odds, at, mean + shift + sqrt(variance) * deviate)


@inline
def draw_log_odds(
    stream: Stream,
    pairs: Pairs,
    mixture: Mixture,
    effects: Effects,
    scratch: Scratch,
    block: int,
) -> None:
    """Draw each ψ from Normal((μ / τ + pull) / p, 1 / p), with p = 1 / τ + weight."""
    k, means, variances = mixture.k, scratch.first[block], scratch.second[block]
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        copy_to_pairs(pairs, group, k, effects.mean, means)
        copy_to_pairs(pairs, group, k, effects.variance, variances)
        for local in range(0, size * k, 2 * LANES):
            deviates = two_normals(stream)
            _set_log_odds(effects, start * k, means, variances, local, deviates[0])
            _set_log_odds(effects, start * k, means, variances, local + LANES, deviates[1])
        split_log_odds(pairs, effects.log_odds, scratch, block, group)
        spread_shares(pairs, mixture, scratch, block, group)
