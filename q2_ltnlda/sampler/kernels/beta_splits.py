"""The conditional draws of DTM-LDA's compositions, in which each split is a beta variable."""

from typing import NamedTuple

import numpy as np

from .allocation import Mixture, allocate_reads, draw_abundance
from .cells import Cells
from .compiling import inline, kernel
from .continuous import log_gamma, normal
from .functions import exp, log, log1p, log_likelier_side
from .lanes import LANES
from .logistic_normal import Effects, add_to_sums, clear_sums, total
from .pairs import Pairs
from .simd import Floats, load, load_row, maximum, minimum, store, where
from .streams import Stream, new_stream, seed, uniform
from .sweep import Step
from .tasks import Work, next_task, take_task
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

# The rows of ``Splits.proposal``: the beta's parameters now and as proposed, and so on.
_LEFT, _RIGHT, _NEW_LEFT, _NEW_RIGHT, _WITHOUT_READS, _MEAN, _LOG_DISPERSION = range(7)
PROPOSAL_ROWS = 7


class Splits(NamedTuple):
    """DTM-LDA's own state. The log-odds of each node's mean split are ``Effects.mean``."""

    concentration: float  # of the symmetric beta prior on a mean split
    least: float  # the bounds of the uniform prior on a log dispersion
    most: float
    log_dispersion: np.ndarray  # by node, as is each row of the next
    proposal: np.ndarray
    by_pair: np.ndarray  # scratch: two arrays for each block


@inline
def _beta_parameters(mean: Floats, log_dispersion: Floats) -> tuple[Floats, Floats]:
    likelier = log_dispersion + log_likelier_side(mean)
    return exp(likelier + minimum(mean, 0.0)), exp(likelier - maximum(mean, 0.0))


@inline
def _stirling_error(x: Floats) -> Floats:
    inverse = 1.0 / x
    return inverse * (1 / 12 - inverse * inverse * (1 / 360))


@inline
def log_gamma_ratio(new: Floats, old: Floats, reads: Floats) -> Floats:
    """Give log Γ(new + reads) - log Γ(old + reads), with nothing of the reads' size to cancel."""
    change, x, y = new - old, old + reads, new + reads
    # Stirling's series is accurate from 3, and Γ(x + 1) = x Γ(x) leads there.
    lifted = log(y / x * ((y + 1.0) * (y + 2.0) / ((x + 1.0) * (x + 2.0))))
    x, y = x + 3.0, y + 3.0
    stirling = (x - 0.5) * log1p(change / x) + change * (log(y) - 1.0)
    return stirling + (_stirling_error(y) - _stirling_error(x)) - lifted


@inline
def _log_beta_ratio(new: Floats, old: Floats, left: Floats, right: Floats) -> Floats:
    sides = log_gamma_ratio(new[0], old[0], left) + log_gamma_ratio(new[1], old[1], right)
    return sides - log_gamma_ratio(new[0] + new[1], old[0] + old[1], left + right)


@inline
def _propose(stream: Stream, effects: Effects, splits: Splits) -> None:
    """Step either the mean or the dispersion. A random length suits nodes of any precision."""
    proposal = splits.proposal
    for at in range(0, effects.mean.size, LANES):
        mean, log_dispersion = load(effects.mean, at), load(splits.log_dispersion, at)
        old = _beta_parameters(mean, log_dispersion)
        deviate, shortness = normal(stream), uniform(stream)
        of_mean = uniform(stream) < 0.7
        mean += where(of_mean, deviate * exp(-4.0 * shortness), 0.0)
        log_dispersion += where(of_mean, 0.0, deviate * exp(1.0 - 2.5 * shortness))
        new, no_reads = _beta_parameters(mean, log_dispersion), 0.0 * deviate
        store(proposal[_LEFT], at, old[0])
        store(proposal[_RIGHT], at, old[1])
        store(proposal[_NEW_LEFT], at, new[0])
        store(proposal[_NEW_RIGHT], at, new[1])
        store(proposal[_WITHOUT_READS], at, _log_beta_ratio(new, old, no_reads, no_reads))
        store(proposal[_MEAN], at, mean)
        store(proposal[_LOG_DISPERSION], at, log_dispersion)


@inline
def _weigh_proposals(
    pairs: Pairs, mixture: Mixture, effects: Effects, scratch: Scratch, splits: Splits, block: int
) -> None:
    """Sum the log ratio of beta-binomial likelihoods, in which the samples' splits are gone."""
    k, width, proposal = mixture.k, effects.mean.shape[1], splits.proposal
    clear_sums(effects, block)
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        count_reads(pairs, mixture, scratch, block, group)
        for lane in row_starts(k):
            for pair in range(size):
                at = pairs.node[start + pair] * width + lane
                left = load_row(scratch.first[block], pair * k + lane)
                right = load_row(scratch.second[block], pair * k + lane)
                old = load_row(proposal[_LEFT], at), load_row(proposal[_RIGHT], at)
                new = load_row(proposal[_NEW_LEFT], at), load_row(proposal[_NEW_RIGHT], at)
                gain = _log_beta_ratio(new, old, left, right)
                gain -= load_row(proposal[_WITHOUT_READS], at)
                add_to_sums(effects, block, at, where(left + right > 0.0, gain, 0.0), 0.0)


@inline
def _log_prior(splits: Splits, mean: Floats) -> Floats:
    return splits.concentration * (2.0 * log_likelier_side(mean) - abs(mean))


@inline
def _judge_proposals(stream: Stream, effects: Effects, splits: Splits) -> None:
    """Apply Metropolis's rule at each node."""
    for at in range(0, effects.mean.size, LANES):
        mean, new_mean = load(effects.mean, at), load(splits.proposal[_MEAN], at)
        old, new = load(splits.log_dispersion, at), load(splits.proposal[_LOG_DISPERSION], at)
        gain = total(effects, 0, at) + _log_prior(splits, new_mean) - _log_prior(splits, mean)
        taken = (log(uniform(stream)) < gain) & (new >= splits.least) & (new <= splits.most)
        store(effects.mean, at, where(taken, new_mean, mean))
        store(splits.log_dispersion, at, where(taken, new, old))


@inline
def _draw_splits(
    stream: Stream,
    pairs: Pairs,
    mixture: Mixture,
    effects: Effects,
    scratch: Scratch,
    splits: Splits,
    block: int,
) -> None:
    """Draw each split from Beta(θτ + reads left, (1 - θ)τ + reads right), as log-odds."""
    k, means, log_dispersions = mixture.k, splits.by_pair[block, 0], splits.by_pair[block, 1]
    for group in groups_of(pairs, block):
        start, size = extent(pairs, group)
        count_reads(pairs, mixture, scratch, block, group)
        copy_to_pairs(pairs, group, k, effects.mean, means)
        copy_to_pairs(pairs, group, k, splits.log_dispersion, log_dispersions)
        for local in range(0, size * k, LANES):
            prior = _beta_parameters(load(means, local), load(log_dispersions, local))
            left = log_gamma(stream, prior[0] + load(scratch.first[block], local))
            right = log_gamma(stream, prior[1] + load(scratch.second[block], local))
            store(effects.log_odds, start * k + local, left - right)
        split_log_odds(pairs, effects.log_odds, scratch, block, group)
        spread_shares(pairs, mixture, scratch, block, group)


@kernel
def run_split_steps(
    work: Work,
    cells: Cells,
    mixture: Mixture,
    pairs: Pairs,
    effects: Effects,
    scratch: Scratch,
    splits: Splits,
) -> None:
    """Run any of the steps of DTM-LDA's sweep."""
    stream = new_stream()
    task = take_task(work)
    while task.size:
        for tick in range(task.first_tick, task.last_tick):
            step, block = work.steps[tick % len(work.steps)], task.block
            seed(stream, work.key, work.clock + tick, block)
            if step == Step.ALLOCATE_READS:
                allocate_reads(stream, cells, mixture, block, step == Step.ALLOCATE_READS)
            elif step == Step.DRAW_ABUNDANCE:
                draw_abundance(stream, cells, mixture, block)
            elif step == Step.PROPOSE:
                _propose(stream, effects, splits)
            elif step == Step.WEIGH_PROPOSALS:
                _weigh_proposals(pairs, mixture, effects, scratch, splits, block)
            elif step == Step.JUDGE_PROPOSALS:
                _judge_proposals(stream, effects, splits)
            else:
                _draw_splits(stream, pairs, mixture, effects, scratch, splits, block)
        task = next_task(work, task)
