"""Move φ, ψ and μ together, with the allocation of the reads integrated out.

Each move is a Newton step on the log posterior, with the curvature that it would
have if the allocation were known. That step is short along the ridge between
abundances and compositions, so it drives a velocity rather than the state itself.
"""

from typing import NamedTuple

import numpy as np

from .allocation import Mixture
from .cells import Cells
from .compiling import inline
from .functions import exp
from .lanes import LANES, WIDE
from .logistic_normal import Effects, total
from .pairs import Pairs
from .simd import Floats, load, load_wide, maximum, minimum, store
from .tree_passes import (
    Scratch,
    copy_to_pairs,
    count_reads,
    extent,
    groups_of,
    split_log_odds,
    spread_shares,
)


class Pace(NamedTuple):
    """velocity = keep * velocity + kick * step; then state += drift * velocity + lead * step."""

    keep: float = 0.0
    kick: float = 0.0
    drift: float = 0.0
    lead: float = 1.0
    top_speed: float = 1.0
    has_mass: bool = False  # the weights and abundance_mass stand in for the curvature


class Motion(NamedTuple):
    """Velocities, shaped like what they move, and working space."""

    abundance: np.ndarray
    abundance_mass: np.ndarray
    mean: np.ndarray
    log_odds: np.ndarray
    target_mean: np.ndarray  # where the Newton step would put μ


@inline
def _move(state: np.ndarray, velocity: np.ndarray, at: int, step: Floats, pace: Pace) -> None:
    speed = pace.keep * load(velocity, at) + pace.kick * step
    speed = minimum(maximum(speed, -pace.top_speed), pace.top_speed)
    store(velocity, at, speed)
    store(state, at, load(state, at) + pace.drift * speed + pace.lead * step)


@inline
def move_abundance(cells: Cells, mixture: Mixture, motion: Motion, pace: Pace, block: int) -> None:
    """Move each sample's log abundances. This overwrites its reads with the Newton step."""
    k, width = mixture.k, mixture.log_abundance.shape[1]
    first, last = cells.block_sample[block], cells.block_sample[block + 1]
    for sample in range(first, last):
        state, reads = mixture.log_abundance[sample], mixture.sample_reads[sample]
        largest, weight, count = state[0], 0.0, k * mixture.alpha
        for each in range(k):
            largest = max(largest, state[each])
        for each in range(k):
            state[each] -= largest
            weight += np.exp(state[each])
            count += reads[each]
        for each in range(k):
            found, expected = reads[each] + mixture.alpha, count * np.exp(state[each]) / weight
            mass = motion.abundance_mass[sample, each] if pace.has_mass else (found + expected) / 2
            reads[each] = (found - expected) / mass
    for at in range(first * width, last * width, LANES):
        _move(mixture.log_abundance, motion.abundance, at, load(mixture.sample_reads, at), pace)


@inline
def expect_weights(
    pairs: Pairs, mixture: Mixture, effects: Effects, scratch: Scratch, pace: Pace, block: int
) -> None:
    """Set the weights and pulls of the likelihood's quadratic approximation."""
    k, first, second = mixture.k, scratch.first[block], scratch.second[block]
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        count_reads(pairs, mixture, scratch, block, group)
        for local in range(0, size * k, WIDE):
            at, left, right = start * k + local, load_wide(first, local), load_wide(second, local)
            log_odds = load_wide(effects.log_odds, at)
            odds = exp(-log_odds)
            go_left = 1.0 / (1.0 + odds)
            slope = (left * odds - right) * go_left
            weight = load_wide(effects.weight, at)
            if not pace.has_mass:
                # A weight of at least the slope keeps the step below 1, where Newton is safe.
                weight = maximum((left + right) * go_left * (odds * go_left), abs(slope))
                store(effects.weight, at, weight)
            store(effects.pull, at, slope + weight * log_odds)


@inline
def move_means(effects: Effects, motion: Motion, pace: Pace) -> None:
    for at in range(0, effects.mean.size, LANES):
        target = total(effects, 1, at) / (effects.mean_precision + total(effects, 0, at))
        store(motion.target_mean, at, target)
        _move(effects.mean, motion.mean, at, target - load(effects.mean, at), pace)


@inline
def move_log_odds(
    pairs: Pairs,
    mixture: Mixture,
    effects: Effects,
    scratch: Scratch,
    motion: Motion,
    pace: Pace,
    block: int,
) -> None:
    k, means, variances = mixture.k, scratch.first[block], scratch.second[block]
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        copy_to_pairs(pairs, group, k, motion.target_mean, means)
        copy_to_pairs(pairs, group, k, effects.variance, variances)
        for local in range(0, size * k, LANES):
            at, mean, prior = start * k + local, load(means, local), load(variances, local)
            weight = load(effects.weight, at)
            shift = (load(effects.pull, at) - weight * mean) * prior / (1.0 + weight * prior)
            step = mean + shift - load(effects.log_odds, at)
            _move(effects.log_odds, motion.log_odds, at, step, pace)
        split_log_odds(pairs, effects.log_odds, scratch, block, group)
        spread_shares(pairs, mixture, scratch, block, group)
