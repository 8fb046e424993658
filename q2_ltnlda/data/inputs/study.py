"""Checked input, in the one order that the sampler works in."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np
from scipy import sparse

from ...core import BinaryTree, Notice
from ...results import Division
from .digests import sample_digests


@dataclass(frozen=True, eq=False)
class Study:
    """A table and its tree, ready to fit.

    Its columns are the tree's leaves or, without a tree, sorted. Only ``table_sample_ids`` and
    ``table_feature_ids``, which are all those of the input, depend on the input's order.
    """

    counts: sparse.csr_matrix  # int64, with sorted indices and no empty row
    sample_ids: tuple[str, ...]
    feature_ids: tuple[str, ...]
    tree: Optional[BinaryTree]
    table_sample_ids: tuple[str, ...]
    table_feature_ids: tuple[str, ...]
    notices: tuple[Notice, ...]
    has_depth: bool = True  # if not, proportions are held as parts of a large whole
    is_overweighted: bool = False  # to be fitted with far more reads than it is worth
    genus: Optional[np.ndarray] = None  # a number for each feature's, if any is named
    has_genus: Optional[np.ndarray] = None  # False where that number stands for a higher rank
    corrected_for: Optional[str] = None
    division: Optional[Division] = None  # the evidence for the tree's learnt_upper

    def with_rows(self, rows: np.ndarray) -> "Study":
        """Keep these samples, in this order, and every feature."""
        sample_ids = tuple(self.sample_ids[row] for row in rows)
        return replace(self, counts=self.counts[rows], sample_ids=sample_ids)

    def on_tree(self, tree: BinaryTree) -> "Study":
        """Put the same features on another tree, and so in the order of its leaves."""
        position = {name: column for column, name in enumerate(self.feature_ids)}
        columns = np.array([position[name] for name in tree.leaves])
        return replace(
            self,
            counts=self.counts[:, columns].sorted_indices(),
            feature_ids=tree.leaves,
            tree=tree,
            genus=None if self.genus is None else self.genus[columns],
            has_genus=None if self.has_genus is None else self.has_genus[columns],
        )

    def in_content_order(self) -> "Study":
        """Sort the samples by a digest of their counts: a shuffle in which names play no part."""
        return self.with_rows(np.argsort(sample_digests(self.counts), kind="stable"))

    def in_table_order(self) -> "Study":
        return self.with_rows(self.rows_in_table_order())

    def rows_in_table_order(self) -> np.ndarray:
        position = {name: row for row, name in enumerate(self.sample_ids)}
        return np.array([position[name] for name in self.table_sample_ids if name in position])

    def with_notices(self, notices: Iterable[Notice]) -> "Study":
        return replace(self, notices=(*self.notices, *notices))
