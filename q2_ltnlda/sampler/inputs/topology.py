"""A tree of any shape, and its reduction to the canonical binary tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..tree import BinaryTree

NO_PARENT = -1


@dataclass(frozen=True, eq=False)
class Topology:
    """A rooted tree as flat lists, so that no depth needs recursion.

    Attributes
    ----------
    parent : list of int
        Each node's parent, which comes before it. Node 0 is the root.
    labels : list of str or None
        Each node's label, if it has one.
    """

    parent: list[int]
    labels: list[str | None]

    @cached_property
    def n_children(self) -> list[int]:
        parents = np.array(self.parent[1:], dtype=np.int64)
        return np.bincount(parents, minlength=len(self.parent)).tolist()

    @cached_property
    def tips(self) -> list[int]:
        return [node for node, children in enumerate(self.n_children) if not children]

    @cached_property
    def tip_labels(self) -> list[str]:
        """The label of every tip that has one, repeats included."""
        return [label for tip in self.tips if (label := self.labels[tip]) is not None]

    @cached_property
    def inner_labels(self) -> set[str]:
        nodes = zip(self.labels, self.n_children)
        return {label for label, children in nodes if children and label is not None}


class Reduction(NamedTuple):
    """A binary tree, and how many nodes of the input had to change to make it."""

    tree: BinaryTree
    polytomies: int
    single_child_nodes: int


class _Clade(NamedTuple):
    smallest_id: str
    children: tuple[_Clade, ...] = ()


def reduce_to_binary(topology: Topology, feature_of_label: Mapping[str, str]) -> Reduction:
    """Prune a tree to some of its tips, and put it in canonical form.

    Children are ordered by the smallest feature ID below them. Polytomies are
    resolved after pruning, so tips that are left out have no effect.

    Parameters
    ----------
    topology : Topology
    feature_of_label : mapping of str to str
        The labels of the tips to keep, and the ID that each leaf gets. There
        are two or more, and each labels exactly one tip.

    Returns
    -------
    Reduction
    """
    kept_below: dict[int, list[_Clade]] = defaultdict(list)
    for tip in topology.tips:
        label = topology.labels[tip]
        if label is not None and label in feature_of_label:
            kept_below[tip].append(_Clade(feature_of_label[label]))

    polytomies = single_child_nodes = 0
    for node in reversed(range(len(topology.parent))):
        clades = kept_below.pop(node, None)
        if clades:
            polytomies += len(clades) > 2
            single_child_nodes += topology.n_children[node] == 1
            clades.sort(key=lambda clade: clade.smallest_id)
            kept_below[topology.parent[node]].append(_join_balanced(clades))

    tree = _number_in_preorder(kept_below[NO_PARENT][0], len(feature_of_label))
    return Reduction(tree, polytomies, single_child_nodes)


def _join_balanced(clades: list[_Clade]) -> _Clade:
    # Halving keeps this recursion shallow: 20 levels for a million children.
    if len(clades) == 1:
        return clades[0]
    half = (len(clades) + 1) // 2
    children = _join_balanced(clades[:half]), _join_balanced(clades[half:])
    return _Clade(clades[0].smallest_id, children)


def _number_in_preorder(root: _Clade, n_leaves: int) -> BinaryTree:
    n_nodes = n_leaves - 1
    left, right = np.empty(n_nodes, dtype=np.int64), np.empty(n_nodes, dtype=np.int64)
    leaves: list[str] = []
    last_node = 0
    pending = [(root.children[1], right, 0), (root.children[0], left, 0)]
    while pending:
        clade, side, parent = pending.pop()
        if clade.children:
            last_node += 1
            side[parent] = last_node
            pending += [(clade.children[1], right, last_node), (clade.children[0], left, last_node)]
        else:
            side[parent] = n_nodes + len(leaves)
            leaves.append(clade.smallest_id)
    return BinaryTree(tuple(leaves), left, right)
