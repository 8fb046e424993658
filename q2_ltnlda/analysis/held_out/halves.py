"""Split each sample's reads at random into a half to fit and a half to score."""

import hashlib

import numpy as np
from scipy import sparse

from ...core import Purpose, generator
from ...data import CountTable

# NumPy's hypergeometric sampler refuses a larger total.
_MOST_FOR_NUMPY = 10**9 - 1


def _draw_half(reads: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    if reads.sum() > _MOST_FOR_NUMPY:
        return np.asarray(rng.binomial(reads, 0.5))
    return rng.multivariate_hypergeometric(reads, int(reads.sum() + 1) // 2)


def scored_half(table: CountTable, seed: int) -> CountTable:
    """Pick half of each sample's reads, by the seed, the sample's ID and its counts alone."""
    counts = table.counts
    columns_by_id = sorted(range(counts.shape[1]), key=table.feature_ids.__getitem__)
    rank = np.argsort(columns_by_id)
    half = np.zeros_like(counts.data)
    for name, start, end in zip(table.sample_ids, counts.indptr, counts.indptr[1:]):
        digest = hashlib.sha256(name.encode()).digest()
        rng = generator(seed, Purpose.HALVES, int.from_bytes(digest[:16], "big"))
        cells = start + np.argsort(rank[counts.indices[start:end]])
        half[cells] = _draw_half(counts.data[cells], rng)
    picked = sparse.csr_matrix((half, counts.indices, counts.indptr), counts.shape, copy=True)
    picked.eliminate_zeros()
    return CountTable(picked, table.sample_ids, table.feature_ids)
