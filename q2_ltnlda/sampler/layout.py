"""A table and its tree in the form that all chains share."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .cells import Cells, lay_out_cells
from .pairs import Pairs, lay_out_pairs
from .tree import BinaryTree


@dataclass(frozen=True, eq=False)
class Layout:
    counts: sparse.csr_matrix
    tree: BinaryTree
    cells: Cells
    pairs: Pairs

    @classmethod
    def of(cls, counts: sparse.csr_matrix, tree: BinaryTree) -> "Layout":
        cells = lay_out_cells(counts)
        return cls(counts, tree, cells, lay_out_pairs(cells, tree))

    @property
    def n_samples(self) -> int:
        return int(self.counts.shape[0])

    @property
    def n_blocks(self) -> int:
        return len(self.cells.block_sample) - 1

    def sum_by_sample(self, by_cell: np.ndarray) -> np.ndarray:
        return np.bincount(self.cells.sample, by_cell, self.n_samples)
