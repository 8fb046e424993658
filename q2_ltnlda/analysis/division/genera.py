"""The clades that may stand for one kind of microbe: genera or, with no names, small clades."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import DEFAULT_C, BinaryTree, clades_below
from ...data import Study, mean_shares

# A clade is one genus's from this share of its reads. The rest allows for stray labels.
_PURE_CLADE = 0.85
# With no taxonomy, clades under this share of the tree's tips stand for genera, most of which
# are that small.
_SMALL_CLADE = 0.02
# With fewer, too little is left to predict a hidden genus from.
_LEAST_GENERA = 8
# A taxon is dominant if it has the first share of a sample in the second share of the samples, of
# two subjects or more. One that fills fewer is somebody's bloom.
FILLS_A_SAMPLE, DOMINATED_SAMPLES = 0.85, 0.02


class Genera(NamedTuple):
    """``number`` gives each feature's genus, counted from the most abundant."""

    number: np.ndarray
    is_within: np.ndarray  # by inner node: whether its clade is within one genus
    are_named: bool


def _under_nodes(tree: BinaryTree, by_leaf: np.ndarray) -> np.ndarray:
    """Add up values of the leaves to the left of each inner node, and to the right."""
    ends = np.array([tree.first_leaf, tree.first_right_leaf, tree.first_leaf + tree.clade_size])
    return np.diff(np.append(0, by_leaf.cumsum())[ends], axis=0)


def main_genera(
    tree: BinaryTree, genus: np.ndarray, size: np.ndarray, is_barred: np.ndarray | None = None
) -> np.ndarray:
    """Give each inner node the genus that nearly fills its clade or one above, or else -1.

    No clade of one genus may hold a feature of another that ``is_barred``.
    """
    whole, main = _under_nodes(tree, size).sum(axis=0), np.full(tree.n_nodes, -1)
    for number in np.flatnonzero(np.bincount(genus) > 1):
        left, right = _under_nodes(tree, size * (genus == number))
        is_pure = left + right >= _PURE_CLADE * whole
        if is_barred is not None:
            is_pure &= _under_nodes(tree, is_barred & (genus != number)).sum(axis=0) == 0
        main[tree.whole_node[is_pure[tree.whole_node] & (left > 0) & (right > 0)]] = number
    for node in range(1, tree.n_nodes):
        if main[tree.parent[node]] >= 0:
            main[node] = main[tree.parent[node]]
    return main


def _joins_genera(tree: BinaryTree, genus: np.ndarray, has_genus: np.ndarray) -> np.ndarray:
    """Mark the nodes that have two named genera under them."""
    named = _under_nodes(tree, has_genus).sum(axis=0)
    joins = np.zeros(tree.n_nodes, dtype=bool)
    for number in np.unique(genus[has_genus]):
        of_genus = _under_nodes(tree, genus == number).sum(axis=0)
        joins |= (of_genus > 0) & (of_genus < named)
    return np.asarray(joins[tree.whole_node])


def find_genera(study: Study) -> Genera:
    """A feature that has no genus counts as the one whose clade it is in."""
    tree, size = study.tree, mean_shares(study.counts)
    assert tree is not None

    def numbered(genus: np.ndarray, is_within: np.ndarray, are_named: bool) -> Genera:
        genus = np.unique(genus, return_inverse=True)[1]
        order = np.argsort(-np.bincount(genus, size), kind="stable")
        return Genera(np.argsort(order)[genus], is_within, are_named)

    is_upper = tree.is_upper(max(DEFAULT_C, int(_SMALL_CLADE * len(size))))
    is_upper |= is_upper.sum() < _LEAST_GENERA - 1
    if study.genus is not None and study.has_genus is not None:
        is_within = main_genera(tree, study.genus, size, is_barred=study.has_genus) >= 0
        clade = clades_below(tree, ~is_within)
        main = np.asarray(sparse.csr_matrix((size, (clade, study.genus))).argmax(axis=1)).ravel()
        if len(set(main)) >= _LEAST_GENERA:
            return numbered(main[clade], is_within, True)
        is_upper |= _joins_genera(tree, study.genus, study.has_genus)
    return numbered(clades_below(tree, is_upper), ~is_upper, False)


def is_dominant(shares: np.ndarray, subject: np.ndarray) -> np.ndarray:
    """Mark the columns that fill samples on their own, as vaginal Lactobacillus species do."""
    fills = shares >= FILLS_A_SAMPLE
    in_several = np.array([len(set(subject[column])) > 1 for column in fills.T], dtype=bool)
    return np.asarray(in_several & (fills.mean(axis=0) >= DOMINATED_SAMPLES))
