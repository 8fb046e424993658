"""Lay out a table with the weights that a limit on the reads gives it."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...core import DIAGONAL, NEED_WHOLE_READS, BinaryTree
from ...data import as_shares, is_limited, weigh, without_traces
from ...sampler import Layout, lay_out

# A climb's time and memory grow with the cells, most of which are traces in a deep study.
_CELLS_TO_LEARN_FROM = 80_000
# The shares that may count as a trace. The last is one read at the lowest limit on the reads.
_TRACE_SHARES = np.geomspace(1e-5, 1 / 400, 12)


def weighted_layout(
    counts: sparse.csr_matrix,
    tree: BinaryTree | None,
    effective_reads: float | None,
    heterogeneity: str = DIAGONAL,
) -> Layout:
    is_weighted = is_limited(counts, effective_reads) and heterogeneity not in NEED_WHOLE_READS
    return lay_out(weigh(counts, effective_reads, heterogeneity), tree, is_weighted)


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


def layout_to_learn_from(
    counts: sparse.csr_matrix, tree: BinaryTree | None, effective_reads: float | None
) -> Layout:
    """Lay out a table for a climb to the mode. Where every read counts, so does every trace."""
    if not is_limited(counts, effective_reads):
        return lay_out(counts, tree)
    return lay_out(with_fewer_cells(weigh(counts, effective_reads)), tree, is_weighted=True)
