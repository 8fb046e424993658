"""Checked input, in the one order that the sampler works in."""

from dataclasses import dataclass
from typing import Optional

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
        Samples by features, with sorted indices and no empty row or column. Proportions are held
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
    """

    counts: sparse.csr_matrix
    sample_ids: tuple[str, ...]
    feature_ids: tuple[str, ...]
    tree: Optional[BinaryTree]
    table_sample_ids: tuple[str, ...]
    table_feature_ids: tuple[str, ...]
    notices: tuple[Notice, ...]
