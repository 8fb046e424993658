"""The fitted table, and the division of its reads among the subcommunities."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

# Enough for the parts of a real sample to match its abundances within a fraction of a point.
_BALANCING_STEPS = 40


@dataclass(frozen=True, eq=False)
class SampleCounts:
    """The cells of the fitted table that are not zero.

    Attributes
    ----------
    start : ndarray of int, (samples + 1,)
    feature, reads : ndarray of int, (cells,)
        Sample ``d`` has the cells from ``start[d]`` up to ``start[d + 1]``. Proportions are held as
        parts of a large whole.
    """

    start: np.ndarray
    feature: np.ndarray
    reads: np.ndarray

    @classmethod
    def of(cls, table: sparse.csr_matrix) -> "SampleCounts":
        def compact(numbers: np.ndarray) -> np.ndarray:
            return numbers.astype(np.min_scalar_type(numbers.max()))

        return cls(table.indptr.astype(np.int64), compact(table.indices), compact(table.data))

    def shares(self, samples: np.ndarray, features: int) -> sparse.csr_matrix:
        """Give these samples' rows, each divided by its sum."""
        sizes = np.diff(self.start)[samples]
        start = np.append(0, sizes.cumsum())
        cells = np.arange(start[-1]) + np.repeat(self.start[samples] - start[:-1], sizes)
        reads = self.reads[cells].astype(float)
        reads /= np.repeat(np.add.reduceat(reads, start[:-1]), sizes)
        return sparse.csr_matrix((reads, self.feature[cells], start), (len(samples), features))


class DividedReads:
    """Samples' own reads, divided among the subcommunities.

    A read goes to the subcommunities in proportion to weight × composition. The weights start as
    the abundances, and are scaled until each subcommunity gets its abundance. So the parts add up
    to the sample, and hold no feature that it lacks.

    Examples
    --------
    >>> sample, composition = sparse.csr_matrix([[0.5, 0.5, 0]]), np.array([[8, 1, 1], [1, 8, 1]])
    >>> divided = DividedReads(sample, np.array([[0.5, 0.5]]), composition / 10)
    >>> divided.members(0).toarray().round(2).tolist()
    [[0.89, 0.11, 0.0]]
    """

    def __init__(
        self, shares: sparse.csr_matrix, abundance: np.ndarray, composition: np.ndarray
    ) -> None:
        cells_in_sample = np.diff(shares.indptr)
        composition_by_cell = composition.T[shares.indices]

        def over_expected(weight: np.ndarray) -> sparse.csr_matrix:
            weight_by_cell = np.repeat(weight, cells_in_sample, axis=0)
            expected = np.einsum("ck,ck->c", weight_by_cell, composition_by_cell)
            cells = shares.data / expected, shares.indices, shares.indptr
            return sparse.csr_matrix(cells, shares.shape)

        weight = abundance
        for _ in range(_BALANCING_STEPS):
            weight = abundance / (over_expected(weight) @ composition.T)
        self._over_expected = over_expected(weight)
        self._composition = composition

    def members(self, row: int) -> sparse.csr_matrix:
        """Give the composition of subcommunity ``row`` in each sample."""
        part = self._over_expected.copy()
        part.data *= self._composition[row, part.indices]
        part.data /= np.repeat(np.add.reduceat(part.data, part.indptr[:-1]), np.diff(part.indptr))
        return part
