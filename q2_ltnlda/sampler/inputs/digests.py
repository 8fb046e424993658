"""Recognise a sample by its counts."""

import hashlib

import numpy as np
from scipy import sparse


def sample_digests(counts: sparse.csr_matrix) -> np.ndarray:
    """Give each row's Σ reads × its column's key, modulo 2⁶⁴, as signed numbers."""
    keys = np.frombuffer(hashlib.shake_128(b"q2-ltnlda").digest(8 * counts.shape[1]), "<u8")
    return np.asarray(counts.astype(np.uint64) @ keys).view(np.int64)
