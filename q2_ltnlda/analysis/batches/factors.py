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
_SPREADS, _MIXTURE_STEPS = np.array([0, 0.25, 0.5, 1, 2, 4]), 50


class _Ratios(NamedTuple):
    """Batches by features."""

    log: np.ndarray
    variance: np.ndarray


def sums_by(values: sparse.csr_matrix, number: np.ndarray, count: int) -> np.ndarray:
    return np.asarray((indicator(number, count) @ values).toarray())


def _ratios(shares: sparse.csr_matrix, batch: np.ndarray, stratum: np.ndarray) -> _Ratios:
    count = batch.max() + 1
    inside, outside, pooled, variance = np.zeros((4, count, shares.shape[1]))
    for rows in (np.flatnonzero(stratum == each) for each in np.unique(stratum)):
        some, size = shares[rows], np.bincount(batch[rows], minlength=count)[:, None]
        sums, others = sums_by(some, batch[rows], count), 1 - size / len(rows)
        mean = sums.sum(axis=0) / len(rows)
        squares = np.asarray(some.power(2).sum(axis=0)).ravel() - len(rows) * mean**2
        inside += sums * others
        outside += (sums.sum(axis=0) - sums) * (1 - others)
        pooled += size * others * mean
        variance += size * others * squares.clip(0) / max(len(rows) - 1, 1)
    # Half a standard error on both sides keeps the ratio finite where a batch has no reads.
    slack = np.sqrt(variance) / 2 + 1e-9
    log = np.log((inside + slack) / (outside.clip(0) + slack))
    return _Ratios(log, (variance + 1e-12) / (pooled + 1e-12) ** 2)


def _shrunk(log: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Give the posterior means of one batch's log factors, under a prior that they all fit."""
    total = _SPREADS[:, None] ** 2 + variance
    likelihood = -(log**2 / total + np.log(total)) / 2
    likelihood, prior = np.exp(likelihood - likelihood.max(axis=0)), np.ones(len(_SPREADS))
    for _ in range(_MIXTURE_STEPS):
        chance = likelihood * prior[:, None]
        chance /= chance.sum(axis=0)
        prior = chance.mean(axis=1) + 1e-9
    return np.asarray(log * (chance * (1 - variance / total)).sum(axis=0))


def divided(cells: sparse.csr_matrix, batch: np.ndarray, factors: np.ndarray) -> sparse.csr_matrix:
    """Give the samples' shares without the bias."""
    values = cells.data / factors[of_cells(cells, batch), cells.indices]
    return as_shares(sparse.csr_matrix((values, cells.indices, cells.indptr), cells.shape))


def find_factors(shares: sparse.csr_matrix, batch: np.ndarray, stratum: np.ndarray) -> np.ndarray:
    """Give batches by features. Dividing by them makes the batches meet in the middle."""
    others = 1 - np.bincount(batch)[:, None] / len(batch)
    log = np.zeros((len(others), shares.shape[1]))
    for _ in range(_ROUNDS):
        left = _ratios(divided(shares, batch, np.exp(log)), batch, stratum)
        log = np.array([*map(_shrunk, log + others * left.log, others**2 * left.variance)])
    return np.exp(log)
