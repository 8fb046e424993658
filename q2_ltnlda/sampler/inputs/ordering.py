"""An order of the samples in which their names play no part."""

import hashlib

import numpy as np
from scipy import sparse

from .study import Study


def content_order(counts: sparse.csr_matrix) -> np.ndarray:
    """Sort the rows by a digest of their counts, which is as good as a shuffle."""
    cells = np.column_stack([counts.indices, counts.data]).astype("<i8")
    digests = [
        hashlib.sha256(row.tobytes()).digest() for row in np.split(cells, counts.indptr[1:-1])
    ]
    return np.array(sorted(range(len(digests)), key=digests.__getitem__))


def in_content_order(study: Study) -> Study:
    return study.with_rows(content_order(study.counts))
