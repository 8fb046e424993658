"""A smaller table, of the features with the most reads, on which to search for modes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core import BinaryTree
from ..kernels.layout import Layout, TreeLayout

_SHARE_OF_READS = 0.85
# Below this many cells, a step is quick enough to leave nothing out.
_LEAST_CELLS = 2500


@dataclass(frozen=True, eq=False)
class _PrunedTree(BinaryTree):
    """Its nodes stay in the part, upper or lower, that they had in the whole tree."""

    upper_at: Callable[[int], np.ndarray] = np.zeros

    def is_upper(self, c: int) -> np.ndarray:
        return self.upper_at(c)


def prune(tree: BinaryTree, kept: np.ndarray) -> BinaryTree:
    """Keep the marked leaves, and the nodes at which they part."""
    # What takes each node's place: itself, a descendant, or nothing.
    stand_in = np.full(2 * tree.n_nodes + 1, -1)
    leaves = tree.n_nodes + np.flatnonzero(kept)
    stand_in[leaves] = leaves
    for node in reversed(range(tree.n_nodes)):
        left, right = stand_in[tree.left[node]], stand_in[tree.right[node]]
        stand_in[node] = node if min(left, right) >= 0 else max(left, right)
    survives = stand_in == np.arange(len(stand_in))
    number, nodes = np.cumsum(survives) - 1, survives[: tree.n_nodes]
    return _PrunedTree(
        leaves=tuple(name for name, is_kept in zip(tree.leaves, kept) if is_kept),
        left=number[stand_in[tree.left[nodes]]],
        right=number[stand_in[tree.right[nodes]]],
        upper_at=lambda c: tree.is_upper(c)[nodes],
    )


def sketch(layout: Layout) -> Layout:
    counts = layout.counts
    if counts.nnz <= _LEAST_CELLS:
        return layout
    reads = np.asarray(counts.sum(axis=0)).ravel()
    order = np.argsort(-reads, kind="stable")
    needed = np.searchsorted(np.cumsum(reads[order]), _SHARE_OF_READS * reads.sum())
    free = np.searchsorted(np.cumsum(counts.getnnz(axis=0)[order]), _LEAST_CELLS)
    kept = np.zeros(len(reads), dtype=bool)
    kept[order[: max(needed, free, 1) + 1]] = True
    # Every sample keeps its leading feature, so that none is left empty.
    kept[np.asarray(counts.argmax(axis=1)).ravel()] = True
    if kept.all():
        return layout
    smaller = counts[:, kept].sorted_indices()
    if isinstance(layout, TreeLayout):
        return TreeLayout(smaller, prune(layout.tree, kept), layout.is_weighted)
    return Layout(smaller, layout.is_weighted)
