"""Lay out a table with the weights that a limit on the reads gives it."""

from __future__ import annotations

from scipy import sparse

from ...core import DIAGONAL, NEED_WHOLE_READS, BinaryTree
from ...data import is_limited, weigh, with_fewer_cells
from ...sampler import Layout, lay_out


def weighted_layout(
    counts: sparse.csr_matrix,
    tree: BinaryTree | None,
    effective_reads: float | None,
    heterogeneity: str = DIAGONAL,
) -> Layout:
    is_weighted = is_limited(counts, effective_reads) and heterogeneity not in NEED_WHOLE_READS
    return lay_out(weigh(counts, effective_reads, heterogeneity), tree, is_weighted)


def layout_to_learn_from(
    counts: sparse.csr_matrix, tree: BinaryTree | None, effective_reads: float | None
) -> Layout:
    """Lay out a table for a climb to the mode. Where every read counts, so does every trace."""
    if not is_limited(counts, effective_reads):
        return lay_out(counts, tree)
    return lay_out(with_fewer_cells(weigh(counts, effective_reads)), tree, is_weighted=True)
