"""Divide a table's samples into jobs that need little memory each."""

import numpy as np
from scipy import sparse

_CELLS_IN_BLOCK = 30_000


def blocks_of(counts: sparse.csr_matrix) -> list[slice]:
    """Give runs of rows. They depend on the table alone, and so do the results."""
    firsts = np.searchsorted(counts.indptr, np.arange(0, counts.nnz, _CELLS_IN_BLOCK))
    edges = np.unique([0, *firsts, counts.shape[0]]).tolist()
    return [slice(*ends) for ends in zip(edges, edges[1:])]
