"""Weigh each sample's reads, and round what is weighed."""

from typing import Optional

import numpy as np
from scipy import sparse

from ...core import DIAGONAL, NEED_WHOLE_READS

# A climb's time and memory grow with the cells, most of which are traces in a deep study.
_CELLS_TO_LEARN_FROM = 80_000
# The shares that may count as a trace. The last is one read at the lowest limit on the reads.
_TRACE_SHARES = np.geomspace(1e-5, 1 / 400, 12)


def reads_by_sample(counts: sparse.csr_matrix) -> np.ndarray:
    return np.asarray(counts.sum(axis=1)).ravel()


def of_cells(counts: sparse.csr_matrix, by_sample: np.ndarray) -> np.ndarray:
    """Give each stored cell its sample's value, or row of values."""
    return np.repeat(by_sample, np.diff(counts.indptr), axis=0)


def as_shares(counts: sparse.csr_matrix) -> sparse.csr_matrix:
    cells = counts.data / of_cells(counts, reads_by_sample(counts).astype(float))
    return sparse.csr_matrix((cells, counts.indices, counts.indptr), counts.shape)


def mean_shares(counts: sparse.csr_matrix) -> np.ndarray:
    """Give each column's share of the average sample."""
    return np.bincount(counts.indices, as_shares(counts).data, counts.shape[1]) / counts.shape[0]


def apportion(totals: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Divide each row's total in proportion to its weights, by the largest remainders.

    Examples
    --------
    >>> apportion(np.array([10]), np.array([[0.26, 0.37, 0.37]])).tolist()
    [[2, 4, 4]]
    """
    exact = totals[:, None] * (weights / weights.sum(axis=1, keepdims=True))
    whole = np.floor(exact).astype(np.int64)
    place = np.argsort(np.argsort(whole - exact, axis=1, kind="stable"), axis=1)
    left_over = totals - whole.sum(axis=1)
    gets_one_more = place < left_over[:, None]
    return np.asarray(whole + gets_one_more)


def _rounded_along_tree(weighted: sparse.csr_matrix) -> np.ndarray:
    """Round each sample's running total, which leaves every clade within one read."""
    rows = np.split(weighted.data, weighted.indptr[1:-1])
    return np.concatenate([np.diff(np.rint(row.cumsum()), prepend=0) for row in rows]).astype(int)


def without_traces(counts: sparse.csr_matrix, trace_share: float) -> sparse.csr_matrix:
    """Round each cell under this share of its sample to 0 or to that share. Running totals hold.

    Examples
    --------
    >>> without_traces(sparse.csr_matrix([[88.0, 4, 4, 4]]), 0.1).toarray().tolist()
    [[88.0, 0.0, 10.0, 0.0]]
    """
    trace = of_cells(counts, trace_share * reads_by_sample(counts))
    is_small = counts.data < trace
    running = np.cumsum(counts.data[is_small] / trace[is_small], dtype=float)
    rounded = counts.copy()
    rounded.data[is_small] = np.diff(np.rint(running), prepend=0) * trace[is_small]
    rounded.eliminate_zeros()
    return rounded


def with_fewer_cells(weighted: sparse.csr_matrix) -> sparse.csr_matrix:
    """Round away the traces of a table that has too many cells to climb on."""
    if weighted.nnz <= _CELLS_TO_LEARN_FROM:
        return weighted
    shares = as_shares(weighted).data
    for trace_share in _TRACE_SHARES:
        cells_left = np.minimum(shares / trace_share, 1).sum()
        if cells_left <= _CELLS_TO_LEARN_FROM:
            break
    return without_traces(weighted, trace_share)


def is_limited(counts: sparse.csr_matrix, effective_reads: Optional[float]) -> bool:
    return bool(reads_by_sample(counts).max() > (effective_reads or np.inf))


def weigh(
    counts: sparse.csr_matrix, effective_reads: Optional[float], heterogeneity: str = DIAGONAL
) -> sparse.csr_matrix:
    """Scale down each sample that has more than ``effective_reads``, keeping all its cells.

    Examples
    --------
    >>> weigh(sparse.csr_matrix([[999, 1], [3, 2]]), 100).toarray().tolist()
    [[99.9, 0.1], [3.0, 2.0]]
    """
    if effective_reads is None or not is_limited(counts, effective_reads):
        return counts
    weight = effective_reads / np.maximum(reads_by_sample(counts), effective_reads)
    cells = counts.data * of_cells(counts, weight)
    weighted = sparse.csr_matrix((cells, counts.indices, counts.indptr), counts.shape)
    if heterogeneity in NEED_WHOLE_READS:
        weighted.data = _rounded_along_tree(weighted)
    return weighted
