"""Estimate the factor by which each batch multiplies each feature.

A batch is compared with the others stratum by stratum, as Mantel and Haenszel compare rates. Each
factor is then drawn towards 1 by its own uncertainty.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import indicator
from ...data import as_shares, of_cells

# Each round allows for what the last one changed in the samples' totals.
_ROUNDS = 3
# A batch's log factors are taken to be a mixture of normals with these standard deviations.
_SPREADS = np.array([0, 0.25, 0.5, 1, 2, 4])
_MIXTURE_STEPS = 50
# No spread's weight falls to 0, from which it could not recover.
_LEAST_WEIGHT = 1e-9
# A feature that does not vary still has a finite ratio,
_LEAST_SLACK = 1e-9
# and one that is absent has a finite variance.
_TINY = 1e-12


class _Ratios(NamedTuple):
    """Batches by features."""

    log: np.ndarray
    variance: np.ndarray


def sums_by(values: sparse.csr_matrix, number: np.ndarray, count: int) -> np.ndarray:
    """Add up the rows that have each number, from 0 to ``count - 1``."""
    return np.asarray((indicator(number, count) @ values).toarray())


def _ratios(shares: sparse.csr_matrix, batch: np.ndarray, stratum: np.ndarray) -> _Ratios:
    """Give the log ratio of each feature's share in a batch to that in the others, over strata."""
    batches = batch.max() + 1
    inside, outside, pooled, variance = np.zeros((4, batches, shares.shape[1]))
    for number in np.unique(stratum):
        rows = np.flatnonzero(stratum == number)
        in_stratum = shares[rows]
        batch_size = np.bincount(batch[rows], minlength=batches)[:, None]
        part_in_others = 1 - batch_size / len(rows)
        sums = sums_by(in_stratum, batch[rows], batches)
        mean = sums.sum(axis=0) / len(rows)
        squares = np.asarray(in_stratum.power(2).sum(axis=0)).ravel() - len(rows) * mean**2
        inside += sums * part_in_others
        outside += (sums.sum(axis=0) - sums) * (1 - part_in_others)
        pooled += batch_size * part_in_others * mean
        variance += batch_size * part_in_others * squares.clip(0) / max(len(rows) - 1, 1)
    # Half a standard error on both sides keeps the ratio finite where a batch has no reads.
    slack = np.sqrt(variance) / 2 + _LEAST_SLACK
    return _Ratios(
        log=np.log((inside + slack) / (outside.clip(0) + slack)),
        variance=(variance + _TINY) / (pooled + _TINY) ** 2,
    )


def _shrunk(log: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Give the posterior means of one batch's log factors, under a prior that they all fit."""
    total_variance = _SPREADS[:, None] ** 2 + variance  # spreads, features
    log_likelihood = -(log**2 / total_variance + np.log(total_variance)) / 2
    likelihood = np.exp(log_likelihood - log_likelihood.max(axis=0))
    prior = np.ones(len(_SPREADS))
    for _ in range(_MIXTURE_STEPS):
        posterior = likelihood * prior[:, None]
        posterior /= posterior.sum(axis=0)
        prior = posterior.mean(axis=1) + _LEAST_WEIGHT
    return np.asarray(log * (posterior * (1 - variance / total_variance)).sum(axis=0))


def divided(cells: sparse.csr_matrix, batch: np.ndarray, factors: np.ndarray) -> sparse.csr_matrix:
    """Give the samples' shares without the bias."""
    values = cells.data / factors[of_cells(cells, batch), cells.indices]
    return as_shares(sparse.csr_matrix((values, cells.indices, cells.indptr), cells.shape))


def find_factors(shares: sparse.csr_matrix, batch: np.ndarray, stratum: np.ndarray) -> np.ndarray:
    """Give batches by features. Dividing by them makes the batches meet in the middle."""
    part_in_others = 1 - np.bincount(batch)[:, None] / len(batch)
    log_factors = np.zeros((len(part_in_others), shares.shape[1]))
    for _ in range(_ROUNDS):
        remaining = _ratios(divided(shares, batch, np.exp(log_factors)), batch, stratum)
        estimates = log_factors + part_in_others * remaining.log
        variances = part_in_others**2 * remaining.variance
        log_factors = np.array(
            [_shrunk(log, variance) for log, variance in zip(estimates, variances)]
        )
    return np.exp(log_factors)
