"""The binary tree on which a model is defined."""

from dataclasses import dataclass
from functools import cached_property
from typing import Optional

import numpy as np

# In place of a number for C: the division into upper and lower tree is learnt from the table.
LEARNT_C = 0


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
    is_added : ndarray of bool, optional
        The inner nodes that only resolve their parent's polytomy, and are no clades of their own.
    learnt_upper : ndarray of bool, optional
        The upper tree, where it was learnt from a table.
    """

    leaves: tuple[str, ...]
    left: np.ndarray
    right: np.ndarray
    is_added: Optional[np.ndarray] = None
    learnt_upper: Optional[np.ndarray] = None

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

    @cached_property
    def first_right_leaf(self) -> np.ndarray:
        """The position in ``leaves`` at which each inner node's right branch starts."""
        return np.asarray(np.append(self.first_leaf, np.arange(len(self.leaves)))[self.right])

    @cached_property
    def parent(self) -> np.ndarray:
        """The parent of each inner node and then each leaf. The root's is itself."""
        parent = np.zeros(2 * self.n_nodes + 1, dtype=np.int64)
        parent[self.left] = parent[self.right] = np.arange(self.n_nodes)
        return parent

    @cached_property
    def whole_node(self) -> np.ndarray:
        """Each inner node itself or, if it was added, the polytomy that it is part of."""
        whole = np.arange(self.n_nodes)
        for node in () if self.is_added is None else np.flatnonzero(self.is_added):
            whole[node] = whole[self.parent[node]]
        return whole

    @cached_property
    def generations(self) -> list[np.ndarray]:
        """The inner nodes at each depth, from the root down."""
        found = [np.arange(min(self.n_nodes, 1))]
        while len(found[-1]):
            children = np.append(self.left[found[-1]], self.right[found[-1]])
            found.append(children[children < self.n_nodes])
        return found[:-1]

    def is_upper(self, c: int) -> np.ndarray:
        """Mark the inner nodes that hardly vary between samples. No polytomy is cut."""
        if c == LEARNT_C and self.learnt_upper is not None:
            return self.learnt_upper
        return np.asarray(self.clade_size[self.whole_node] >= c)

    def composition(self, log_odds: np.ndarray) -> np.ndarray:
        """Turn log-odds of going left, shaped (..., nodes), into shares of the leaves."""
        by_node = np.moveaxis(np.asarray(log_odds, dtype=float), -1, 0)
        reach = np.ones((2 * self.n_nodes + 1, *by_node.shape[1:]))
        for nodes in self.generations:
            # Bounded, so that neither side overflows.
            odds = np.exp(by_node[nodes].clip(-700, 700))
            reach[self.right[nodes]] = reach[nodes] / (1 + odds)
            reach[self.left[nodes]] = reach[nodes] / (1 + 1 / odds)
        return np.moveaxis(reach[self.n_nodes :], 0, -1)


def quoted_label(label: str) -> str:
    """Spell a label for Newick text, so that no reader changes it."""
    return "'" + label.replace("'", "''") + "'"


def clades_below(tree: BinaryTree, is_upper: np.ndarray) -> np.ndarray:
    """Number the largest clades under the marked nodes from the left, and give each leaf's."""
    return np.bincount(tree.first_right_leaf[is_upper], minlength=len(tree.leaves)).cumsum()


def clade_numbers(tree: BinaryTree, c: int) -> np.ndarray:
    """Give each leaf's clade of the lower tree."""
    return clades_below(tree, tree.is_upper(c))


def branch_totals(tree: BinaryTree, by_leaf: np.ndarray) -> np.ndarray:
    """Add up values, shaped (..., leaves), under each inner node and then each leaf."""
    leaves = np.moveaxis(by_leaf, -1, 0)
    totals = np.concatenate([np.zeros_like(leaves[1:]), leaves])
    for nodes in reversed(tree.generations):
        totals[nodes] = totals[tree.left[nodes]] + totals[tree.right[nodes]]
    return np.moveaxis(totals, 0, -1)
