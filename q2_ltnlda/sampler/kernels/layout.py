"""A table, and its tree, in the form that all chains share."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from ...core import BinaryTree, indicator
from .cells import lay_out_cells
from .pairs import lay_out_pairs


class Layout:
    """The cells of a table. ``size`` is the number of things that a sweep visits.

    A table that ``is_weighted`` holds fractions of reads.
    """

    def __init__(self, counts: sparse.csr_matrix, is_weighted: bool = False) -> None:
        self.counts, self.cells = counts, lay_out_cells(counts)
        self.n_samples: int = counts.shape[0]
        self.n_blocks = len(self.cells.block_sample) - 1
        self.size: int = counts.nnz
        self.is_weighted = is_weighted

    def centroid(self, location: np.ndarray) -> np.ndarray:
        """Turn a sampler's locations, on the last axis, into shares of the features."""
        shares = np.asarray(location, dtype=float)
        return np.asarray(shares / shares.sum(axis=-1, keepdims=True))

    def sum_by_sample(self, by_cell: np.ndarray) -> np.ndarray:
        return np.bincount(self.cells.sample, by_cell, self.n_samples)

    def sum_by_feature(self, by_cell: np.ndarray) -> np.ndarray:
        return np.asarray(self._by_feature @ by_cell[: self.counts.nnz])

    @cached_property
    def _by_feature(self) -> sparse.csr_matrix:
        return indicator(self.cells.feature, self.counts.shape[1], np.float32)


class TreeLayout(Layout):
    """The cells of a table, and the pairs that they touch."""

    def __init__(
        self, counts: sparse.csr_matrix, tree: BinaryTree, is_weighted: bool = False
    ) -> None:
        super().__init__(counts, is_weighted)
        self.tree, self.pairs = tree, lay_out_pairs(self.cells, tree)
        self.size = len(self.pairs.node)

    def centroid(self, location: np.ndarray) -> np.ndarray:
        return self.tree.composition(location)

    def sum_by_node(self, by_pair: np.ndarray) -> np.ndarray:
        return np.asarray(self._by_node @ by_pair)

    @cached_property
    def _by_node(self) -> sparse.csr_matrix:
        return indicator(self.pairs.node, self.tree.n_nodes + 1, np.float32)[:-1]


def lay_out(
    counts: sparse.csr_matrix, tree: BinaryTree | None, is_weighted: bool = False
) -> Layout:
    return Layout(counts, is_weighted) if tree is None else TreeLayout(counts, tree, is_weighted)
