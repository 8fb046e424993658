"""A tree of any shape, and its reduction to the canonical binary tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core import BinaryTree

NO_PARENT = -1


@dataclass(frozen=True, eq=False)
class Topology:
    """A rooted tree as flat lists, so that no depth needs recursion. Parents come first."""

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


class PrunedTree(NamedTuple):
    """A binary tree, and how many nodes of the input had to change to make it."""

    tree: BinaryTree
    polytomies: int
    single_child_nodes: int


class _Clade(NamedTuple):
    """Clades sort by their first three fields, so an ID decides only between equal counts."""

    minus_reads: int
    fingerprint: int
    smallest_id: str
    children: tuple[_Clade, ...] = ()
    is_added: bool = False


def reduce_to_binary(
    topology: Topology,
    feature_of_label: Mapping[str, str],
    contents: Mapping[str, tuple[int, int]] | None = None,
) -> PrunedTree:
    """Prune a tree to the tips of ``feature_of_label``, and then resolve its polytomies.

    ``contents`` has each feature's reads and a fingerprint of its counts, which order the children.
    Without it they are ordered by the smallest feature ID below them.
    """
    kept_below: dict[int, list[_Clade]] = defaultdict(list)
    for tip in topology.tips:
        label = topology.labels[tip]
        if label is not None and label in feature_of_label:
            feature = feature_of_label[label]
            reads, fingerprint = contents[feature] if contents else (0, 0)
            kept_below[tip].append(_Clade(-reads, fingerprint, feature))

    polytomies = single_child_nodes = 0
    for node in reversed(range(len(topology.parent))):
        clades = kept_below.pop(node, None)
        if clades:
            if len(clades) > 2:
                polytomies += 1
            if topology.n_children[node] == 1:
                single_child_nodes += 1
            clades.sort(key=lambda clade: (clade.minus_reads, clade.fingerprint, clade.smallest_id))
            kept_below[topology.parent[node]].append(_join_balanced(clades, is_added=False))

    tree = _number_in_preorder(kept_below[NO_PARENT][0], len(feature_of_label))
    return PrunedTree(tree, polytomies, single_child_nodes)


def as_it_stands(topology: Topology) -> BinaryTree:
    """Number a tree that is binary already, and keep the order of its children."""
    below: dict[int, list[_Clade]] = defaultdict(list)
    for node in reversed(range(len(topology.parent))):
        children = tuple(below.pop(node, [])[::-1])
        label = topology.labels[node] or ""
        clade = _Clade(minus_reads=0, fingerprint=0, smallest_id=label, children=children)
        below[topology.parent[node]].append(clade)
    return _number_in_preorder(below[NO_PARENT][0], len(topology.tips))


def _join_balanced(clades: list[_Clade], is_added: bool = True) -> _Clade:
    # Halving keeps this recursion shallow: 20 levels for a million children.
    if len(clades) == 1:
        return clades[0]
    half = (len(clades) + 1) // 2
    one, other = _join_balanced(clades[:half]), _join_balanced(clades[half:])
    return _Clade(
        minus_reads=one.minus_reads + other.minus_reads,
        fingerprint=one.fingerprint + other.fingerprint,
        smallest_id=min(one.smallest_id, other.smallest_id),
        children=(one, other),
        is_added=is_added,
    )


def _number_in_preorder(root: _Clade, n_leaves: int) -> BinaryTree:
    n_nodes = n_leaves - 1
    left = np.empty(n_nodes, dtype=np.int64)
    right = np.empty(n_nodes, dtype=np.int64)
    leaves: list[str] = []
    is_added = np.zeros(n_nodes, dtype=bool)
    last_node = 0
    pending = [(root.children[1], right, 0), (root.children[0], left, 0)]
    while pending:
        clade, side, parent = pending.pop()
        if clade.children:
            last_node += 1
            side[parent] = last_node
            is_added[last_node] = clade.is_added
            pending += [(clade.children[1], right, last_node), (clade.children[0], left, last_node)]
        else:
            side[parent] = n_nodes + len(leaves)
            leaves.append(clade.smallest_id)
    return BinaryTree(tuple(leaves), left, right, is_added if is_added.any() else None)
