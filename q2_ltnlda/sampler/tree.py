"""The binary tree on which a model is defined."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class BinaryTree:
    """A rooted binary tree, as arrays.

    With V leaves, the inner nodes are numbered 0 to V - 2 in preorder, left
    child first. Leaf ``i``, counted from the left, is numbered ``V - 1 + i``.

    Attributes
    ----------
    leaves : tuple of str
        Feature IDs from left to right.
    left, right : ndarray of int
        The children of each inner node.
    """

    leaves: tuple[str, ...]
    left: np.ndarray
    right: np.ndarray

    @property
    def n_nodes(self) -> int:
        """The number of inner nodes."""
        return len(self.leaves) - 1

    @cached_property
    def clade_size(self) -> np.ndarray:
        """The number of leaves under each inner node."""
        size = [1] * (2 * self.n_nodes + 1)
        for node in reversed(range(self.n_nodes)):
            size[node] = size[self.left[node]] + size[self.right[node]]
        return np.array(size[: self.n_nodes])

    @cached_property
    def first_leaf(self) -> np.ndarray:
        """The position in ``leaves`` at which each inner node's clade starts."""
        first = [0] * self.n_nodes + list(range(len(self.leaves)))
        for node in reversed(range(self.n_nodes)):
            first[node] = first[self.left[node]]
        return np.array(first[: self.n_nodes])

    def is_upper(self, c: int) -> np.ndarray:
        """Mark the inner nodes that hardly vary between samples at threshold ``c``."""
        return self.clade_size >= c

    def composition(self, log_odds: np.ndarray) -> np.ndarray:
        """Turn log-odds of going left, shaped (..., nodes), into shares of the leaves."""
        by_node = np.moveaxis(np.asarray(log_odds, dtype=float), -1, 0)
        go_left, go_right = -np.logaddexp(0, -by_node), -np.logaddexp(0, by_node)
        reach = np.zeros((2 * self.n_nodes + 1, *by_node.shape[1:]))
        for node in range(self.n_nodes):
            reach[self.left[node]] = reach[node] + go_left[node]
            reach[self.right[node]] = reach[node] + go_right[node]
        return np.exp(np.moveaxis(reach[self.n_nodes :], 0, -1))


def quoted_label(label: str) -> str:
    """Spell a label for Newick text, so that no reader changes it."""
    return "'" + label.replace("'", "''") + "'"


def clade_numbers(tree: BinaryTree, c: int) -> np.ndarray:
    """Number the largest clades of fewer than ``c`` leaves from the left, and give each leaf's."""
    first = np.arange(len(tree.leaves))
    for node in np.flatnonzero(~tree.is_upper(c))[::-1]:
        first[tree.first_leaf[node] :][: tree.clade_size[node]] = tree.first_leaf[node]
    return np.asarray(np.unique(first, return_inverse=True)[1])


def branch_totals(tree: BinaryTree, by_leaf: np.ndarray) -> np.ndarray:
    """Add up values, shaped (..., leaves), under each inner node and then each leaf."""
    leaves = np.moveaxis(by_leaf, -1, 0)
    totals = np.concatenate([np.zeros_like(leaves[1:]), leaves])
    for node in reversed(range(tree.n_nodes)):
        totals[node] = totals[tree.left[node]] + totals[tree.right[node]]
    return np.moveaxis(totals, 0, -1)
