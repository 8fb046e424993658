"""An order of the samples in which their names play no part."""

import hashlib
from dataclasses import replace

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
    order = content_order(study.counts)
    sample_ids = tuple(study.sample_ids[row] for row in order)
    return replace(study, counts=study.counts[order], sample_ids=sample_ids)
