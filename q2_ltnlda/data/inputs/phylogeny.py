"""Binary trees that need no table: read whole, or drawn at random."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import BinaryTree, InputError, require_whole
from .topology import NO_PARENT, Topology, reduce_to_binary
from .tree_sources import read_topology
from .wording import counted, listed


def read_tree(phylogeny: Any) -> BinaryTree:
    """Read a tree to simulate on. With no table, children are ordered by their smallest label.

    >>> read_tree("(c,(b:0.1,a:0.2));").leaves
    ('a', 'b', 'c')
    """
    topology = read_topology(phylogeny)
    require_named_tips(topology)
    reduction = reduce_to_binary(topology, {label: label for label in topology.tip_labels})
    # The resolved tree is taken for the true one.
    return replace(reduction.tree, is_added=None)


def require_named_tips(topology: Topology) -> None:
    labels = topology.tip_labels
    if unnamed := len(topology.tips) - len(labels):
        raise InputError(
            "Name every tip of the tree, because the names become feature IDs: "
            f"it has {counted(unnamed, 'unnamed tip')}."
        )
    if repeated := [label for label, times in Counter(labels).items() if times > 1]:
        raise InputError(
            "Give every tip of the tree its own name, because the names become feature IDs. "
            f"It repeats {listed(repeated, 'name')}."
        )
    if len(labels) < 2:
        raise InputError(f"Give a tree with at least two tips. It has {listed(labels, 'tip')}.")


def random_tree(n_leaves: int, rng: np.random.Generator) -> BinaryTree:
    """Draw a tree from the Yule (pure birth) model, with leaves from ``feature-001`` on."""
    require_whole("the number of features", n_leaves, 2)
    parent, tips = [NO_PARENT], [0]
    for chosen in rng.integers(np.arange(1, n_leaves)):
        first_child = len(parent)
        parent += [tips[chosen], tips[chosen]]
        tips[chosen] = first_child
        tips.append(first_child + 1)

    digits = max(3, len(str(n_leaves)))
    labels: list[str | None] = [None] * len(parent)
    for tip, number in zip(tips, rng.permutation(n_leaves) + 1):
        labels[tip] = f"feature-{number:0{digits}d}"
    topology = Topology(parent, labels)
    return reduce_to_binary(topology, {label: label for label in topology.tip_labels}).tree
