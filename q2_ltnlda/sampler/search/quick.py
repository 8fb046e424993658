"""Quick fits: the mode of a plain mixture of clades, found generously and then merged down.

Within a clade of the lower tree LTN-LDA lets the shares vary freely, so adding them up
gives nearly the same subcommunities in a small part of the time.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import ABUNDANCE_PRIOR, Report
from ..kernels.dense_slopes import is_quicker_dense, new_dense
from ..kernels.factoring import Factor, Rows, climb_factors
from ..kernels.lanes import LANES, ROW, round_up, zeros
from ..kernels.variants import Variants, climb_variants
from .merging import merged, pairs_by_cost

# Reads that are shared out over each composition, so that no clade is impossible.
COMPOSITION_PRIOR = 15.0
# A fit starts with a multiple of this many subcommunities. Spare ones leave no cluster of samples
# unseen.
_GENEROUS_K = 16
# Steps of the climb: from a random start, from a near fit, and with one factor held.
_FIRST_STEPS = 60
_STEPS_AFTER_MERGING = 25
_APPLYING_STEPS = 20
# This share of the candidates start afresh. The rest jump from the best so far, in rounds that do
# not depend on the number of threads.
_FRESH_SHARE = 0.25
_JUMPS_IN_ROUND = 4
# A jump replaces up to this many subcommunities, and adds spare ones to merge away.
_MOST_REPLACED = 3
_SPARES = 2
_NOT_DENSE = new_dense(0, 0, 0)


class QuickFit(NamedTuple):
    abundance: np.ndarray  # samples, k
    composition: np.ndarray  # clades, k

    @property
    def k(self) -> int:
        return int(self.abundance.shape[1])


def _factor(shares: np.ndarray, prior: float) -> Factor:
    rows, k = shares.shape
    memory = zeros(3 * rows + 1, round_up(k, LANES))
    factor = Factor(memory[:rows], memory[rows : 2 * rows], memory[2 * rows : -1], memory[-1:])
    factor.shares[:, :k] = factor.ahead[:, :k] = shares
    factor.prior[:, :k] = prior
    return factor


def _rows(counts: sparse.csr_matrix) -> Rows:
    starts, columns = (np.asarray(each, np.int64) for each in (counts.indptr, counts.indices))
    return Rows(starts, columns, counts.data, zeros(counts.shape[1]))


def climbed(
    counts: sparse.csr_matrix,
    fit: QuickFit,
    steps: int,
    abundance_prior: float | None = ABUNDANCE_PRIOR,
    composition_prior: float | None = COMPOSITION_PRIOR,
) -> QuickFit:
    """Climb on a table of float32. A factor whose prior is None stays as it is."""
    abundance = _factor(fit.abundance, abundance_prior or 0)
    composition = _factor(fit.composition, (composition_prior or 0) / counts.shape[1])
    moves = abundance_prior is not None, composition_prior is not None
    samples, clades = counts.shape
    is_dense = is_quicker_dense(samples, clades, counts.nnz, fit.k)
    dense = new_dense(samples, clades, fit.k) if is_dense else _NOT_DENSE
    climb_factors(_rows(counts), dense, abundance, composition, steps, *moves)
    return QuickFit(abundance.shares[:, : fit.k], composition.shares[:, : fit.k])


def abundance_under(
    composition: np.ndarray, counts: sparse.csr_matrix, prior: float = ABUNDANCE_PRIOR
) -> np.ndarray:
    k = composition.shape[1]
    start = QuickFit(np.full((counts.shape[0], k), 1 / k), composition)
    return climbed(counts, start, _APPLYING_STEPS, prior, None).abundance


def abundances_under(
    compositions: np.ndarray, weights: np.ndarray, counts: sparse.csr_matrix
) -> np.ndarray:
    """Do likewise for several variants, each with its own weights of the clades.

    Every array has the variants on its first axis. They have a kernel of their own, because for
    8 variants it is 5 times as fast as ``abundance_under`` on each at K = 4, and twice at K = 12.
    """
    batches = (slice(first, first + ROW) for first in range(0, len(compositions), ROW))
    return np.concatenate(
        [_in_lanes(compositions[rows], weights[rows], counts) for rows in batches]
    )


def _in_lanes(
    compositions: np.ndarray, weights: np.ndarray, counts: sparse.csr_matrix
) -> np.ndarray:
    count, clades, k = compositions.shape
    variants, lanes = Variants(zeros(clades, k, ROW), zeros(clades, ROW)), np.arange(ROW) % count
    variants.composition[:] = np.moveaxis(compositions[lanes], 0, -1)
    variants.weight[:] = weights[lanes].T
    abundance, scratch = zeros(counts.shape[0], k, ROW), zeros(2, k, ROW)
    abundance[:] = 1 / k
    climb_variants(_rows(counts), variants, abundance, *scratch, ABUNDANCE_PRIOR, _APPLYING_STEPS)
    return np.moveaxis(abundance, -1, 0)[:count]


def composition_under(abundance: np.ndarray, counts: sparse.csr_matrix) -> np.ndarray:
    even = np.full((counts.shape[1], abundance.shape[1]), 1 / counts.shape[1])
    return climbed(counts, QuickFit(abundance, even), _APPLYING_STEPS, None).composition


def log_likelihood(fit: QuickFit, counts: sparse.csr_matrix) -> float:
    by_cell = np.repeat(fit.abundance, np.diff(counts.indptr), axis=0)
    chance = np.einsum("ck,ck->c", by_cell, fit.composition.take(counts.indices, axis=0))
    return float((counts.data * np.log(chance)).sum(dtype=float))


def log_posterior(fit: QuickFit, counts: sparse.csr_matrix) -> float:
    of_abundance, of_composition = (np.log(each).sum(dtype=float) for each in fit)
    of_priors = ABUNDANCE_PRIOR * of_abundance
    of_priors += COMPOSITION_PRIOR / counts.shape[1] * of_composition
    return log_likelihood(fit, counts) + float(of_priors)


def _merged_down(counts: sparse.csr_matrix, fit: QuickFit, least_k: int) -> Iterator[QuickFit]:
    yield fit
    while fit.k > least_k:
        start = QuickFit(*merged(*fit, pairs_by_cost(*fit)[0]))
        yield (fit := climbed(counts, start, _STEPS_AFTER_MERGING))


def descend(
    counts: sparse.csr_matrix, most_k: int, least_k: int, rng: np.random.Generator
) -> Iterator[QuickFit]:
    """Give a fit at each K from ``most_k`` down. A fit does not depend on ``least_k``."""
    (samples, clades), k = counts.shape, round_up(most_k, _GENEROUS_K)
    start = QuickFit(rng.dirichlet(np.ones(k), samples), np.full((clades, k), 1 / clades))
    generous = climbed(counts, start, _FIRST_STEPS)
    return (fit for fit in _merged_down(counts, generous, least_k) if fit.k <= most_k)


def _jumped(counts: sparse.csr_matrix, fit: QuickFit, rng: np.random.Generator) -> QuickFit:
    """Put subcommunities that start at random samples in the place of a few, and merge back."""
    lost = rng.choice(fit.k, rng.integers(min(fit.k, _MOST_REPLACED) + 1), replace=False)
    seeds = counts[rng.integers(counts.shape[0], size=len(lost) + _SPARES)].toarray().T
    seeds += COMPOSITION_PRIOR / len(seeds)
    composition = np.hstack([np.delete(fit.composition, lost, axis=1), seeds / seeds.sum(axis=0)])
    k = fit.k + _SPARES
    start = QuickFit(np.full((counts.shape[0], k), 1 / k), composition)
    *_, last = _merged_down(counts, climbed(counts, start, _FIRST_STEPS), fit.k)
    return last


def best_quick_fit(
    counts: sparse.csr_matrix,
    k: int,
    starts: int,
    rng: np.random.Generator,
    report: Report,
    n_threads: int = 1,
) -> QuickFit:
    """Try ``starts`` candidates: fresh ones first, and then rounds of jumps from the best."""

    def candidate(leader: QuickFit | None, seed: int) -> tuple[float, QuickFit]:
        own = np.random.default_rng(seed)
        fit = next(descend(counts, k, k, own)) if leader is None else _jumped(counts, leader, own)
        fit = climbed(counts, fit, _STEPS_AFTER_MERGING)
        report(1)
        return log_posterior(fit, counts), fit

    seeds, fresh = rng.integers(2**63, size=starts), math.ceil(_FRESH_SHARE * starts)
    with ThreadPoolExecutor(n_threads) as threads:
        best = max(threads.map(partial(candidate, None), seeds[:fresh]), key=itemgetter(0))
        for first in range(fresh, starts, _JUMPS_IN_ROUND):
            jumps = threads.map(partial(candidate, best[1]), seeds[first:][:_JUMPS_IN_ROUND])
            best = max(best, *jumps, key=itemgetter(0))
    return best[1]
