"""Recognise a sample or a feature by its counts."""

import hashlib

import numpy as np
from scipy import sparse


def sample_digests(counts: sparse.csr_matrix) -> np.ndarray:
    """Give each row's Σ reads × its column's key, modulo 2⁶⁴, as signed numbers."""
    keys = np.frombuffer(hashlib.shake_128(b"q2-ltnlda").digest(8 * counts.shape[1]), "<u8")
    return np.asarray(counts.astype(np.uint64) @ keys).view(np.int64)


def _scrambled(numbers: np.ndarray) -> np.ndarray:
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        numbers = (numbers ^ (numbers >> np.uint64(31))) * np.uint64(multiplier)
    return numbers


def feature_digests(counts: sparse.csr_matrix) -> np.ndarray:
    """Give each column a number that no order of the rows or the columns changes."""
    cells = _scrambled(counts.data.astype(np.uint64))
    table = sparse.csr_matrix((cells, counts.indices, counts.indptr), counts.shape)
    sample_keys = _scrambled(table @ np.ones(counts.shape[1], np.uint64))
    return np.asarray(table.T @ sample_keys)
