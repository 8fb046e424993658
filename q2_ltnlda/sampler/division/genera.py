"""The clades that may stand for one kind of microbe: genera or, with no names, small clades."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..inputs.study import Study
from ..inputs.weighing import mean_shares
from ..settings import DEFAULT_C
from ..thresholds import NEARLY_ALL, SMALL_CLADE, TURNS
from ..tree import BinaryTree, clades_below


class Genera(NamedTuple):
    """``number`` gives each feature's genus, counted from the most abundant."""

    number: np.ndarray
    is_within: np.ndarray  # by inner node: whether its clade is within one genus
    are_named: bool


def _within_named(tree: BinaryTree, genus: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Mark the nodes that divide one genus, in clades that hold little else, and all below."""
    first, last = tree.first_leaf, tree.first_leaf + tree.clade_size
    ends = np.array([first, tree.first_right_leaf, last])
    running, is_within = np.append(0, size.cumsum()), np.zeros(tree.n_nodes, dtype=bool)
    for each in np.flatnonzero(np.bincount(genus) > 1):
        start, middle, end = np.append(0, (size * (genus == each)).cumsum())[ends]
        is_pure = (end - start >= NEARLY_ALL * (running[last] - running[first]))[tree.whole_node]
        is_within[tree.whole_node[is_pure & (start < middle) & (middle < end)]] = True
    for node in range(1, tree.n_nodes):
        is_within[node] |= is_within[tree.parent[node]]
    return is_within


def find_genera(study: Study) -> Genera:
    """A stray feature inside another genus's clade counts as that genus."""
    tree, size = study.tree, mean_shares(study.counts)
    assert tree is not None

    def numbered(genus: np.ndarray, is_within: np.ndarray, are_named: bool) -> Genera:
        genus = np.unique(genus, return_inverse=True)[1]
        order = np.argsort(-np.bincount(genus, size), kind="stable")
        return Genera(np.argsort(order)[genus], is_within, are_named)

    # With fewer genera than turns, too little is left to predict from.
    if study.genus is not None:
        is_within = _within_named(tree, study.genus, size)
        clade = clades_below(tree, ~is_within)
        main = np.asarray(sparse.csr_matrix((size, (clade, study.genus))).argmax(axis=1)).ravel()
        if len(set(main)) >= TURNS:
            return numbered(main[clade], is_within, True)
    is_upper = tree.is_upper(max(DEFAULT_C, int(SMALL_CLADE * len(size))))
    is_upper |= is_upper.sum() < TURNS - 1
    return numbered(clades_below(tree, is_upper), ~is_upper, False)
