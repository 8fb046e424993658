"""Checked input, in the one order that the sampler works in."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np
from scipy import sparse

from ..problems import Notice
from ..tree import BinaryTree


@dataclass(frozen=True, eq=False)
class Study:
    """A table and its tree, ready to fit.

    Nothing but ``table_sample_ids`` and ``table_feature_ids`` depends on the
    order of the input's rows, columns or children.

    Attributes
    ----------
    counts : csr_matrix of int64
        Samples by features, with sorted indices and no empty row. Proportions are held
        as parts of a large whole, and always get a limit on their weight.
    sample_ids : tuple of str
        Its rows: sorted, or in the order of ``in_content_order``.
    feature_ids : tuple of str
        Its columns: the tree's leaves, in the table's spelling; without a tree, sorted.
    tree : BinaryTree, or None for plain LDA
    table_sample_ids, table_feature_ids : tuple of str
        Every ID of the input, in its order.
    notices : tuple of Notice
        What was dropped or changed.
    has_depth : bool
        Whether the table held counts of reads, and not proportions.
    is_overweighted : bool
        Whether it is to be fitted with far more reads than its samples are worth.
    """

    counts: sparse.csr_matrix
    sample_ids: tuple[str, ...]
    feature_ids: tuple[str, ...]
    tree: Optional[BinaryTree]
    table_sample_ids: tuple[str, ...]
    table_feature_ids: tuple[str, ...]
    notices: tuple[Notice, ...]
    has_depth: bool = True
    is_overweighted: bool = False

    def with_rows(self, rows: np.ndarray) -> "Study":
        """Keep these samples, in this order, and every feature."""
        sample_ids = tuple(self.sample_ids[row] for row in rows)
        return replace(self, counts=self.counts[rows], sample_ids=sample_ids)

    def in_table_order(self) -> "Study":
        return self.with_rows(self.rows_in_table_order())

    def rows_in_table_order(self) -> np.ndarray:
        position = {name: row for row, name in enumerate(self.sample_ids)}
        return np.array([position[name] for name in self.table_sample_ids if name in position])

    def with_notices(self, notices: Iterable[Notice]) -> "Study":
        return replace(self, notices=(*self.notices, *notices))
