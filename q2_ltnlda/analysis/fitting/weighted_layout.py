"""Lay out a table with the weights that a limit on the reads gives it."""

from __future__ import annotations

from scipy import sparse

from ...core import DIAGONAL, NEED_WHOLE_READS, BinaryTree
from ...data import is_limited, weigh
from ...sampler import Layout, lay_out


def weighted_layout(
    counts: sparse.csr_matrix,
    tree: BinaryTree | None,
    effective_reads: float | None,
    heterogeneity: str = DIAGONAL,
) -> Layout:
    is_weighted = is_limited(counts, effective_reads) and heterogeneity not in NEED_WHOLE_READS
    return lay_out(weigh(counts, effective_reads, heterogeneity), tree, is_weighted)
