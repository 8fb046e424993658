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
FILLS_A_SAMPLE = 0.85
DOMINATED_SAMPLES = 0.02


class Genera(NamedTuple):
    """``number`` gives each feature's genus, counted from the most abundant."""

    number: np.ndarray
    is_within: np.ndarray  # by inner node: whether its clade is within one genus
    are_named: bool


def _on_each_side(tree: BinaryTree, by_leaf: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Add up values of the leaves to the left of each inner node, and to the right."""
    running = np.append(0, by_leaf.cumsum())
    before_left = running[tree.first_leaf]
    before_right = running[tree.first_right_leaf]
    after_right = running[tree.first_leaf + tree.clade_size]
    return before_right - before_left, after_right - before_right


def _under_nodes(tree: BinaryTree, by_leaf: np.ndarray) -> np.ndarray:
    """Add up values of the leaves under each inner node."""
    left, right = _on_each_side(tree, by_leaf)
    return np.asarray(left + right)


def main_genera(
    tree: BinaryTree, genus: np.ndarray, size: np.ndarray, is_barred: np.ndarray | None = None
) -> np.ndarray:
    """Give each inner node the genus that nearly fills its clade or one above, or else -1.

    No clade of one genus may hold a feature of another that ``is_barred``.
    """
    total = _under_nodes(tree, size)
    main = np.full(tree.n_nodes, -1)
    for number in np.flatnonzero(np.bincount(genus) > 1):
        left, right = _on_each_side(tree, size * (genus == number))
        is_pure = left + right >= _PURE_CLADE * total
        if is_barred is not None:
            is_pure &= _under_nodes(tree, is_barred & (genus != number)) == 0
        is_on_both_sides = (left > 0) & (right > 0)
        main[tree.whole_node[is_pure[tree.whole_node] & is_on_both_sides]] = number
    for node in range(1, tree.n_nodes):
        if main[tree.parent[node]] >= 0:
            main[node] = main[tree.parent[node]]
    return main


def _joins_genera(tree: BinaryTree, genus: np.ndarray, has_genus: np.ndarray) -> np.ndarray:
    """Mark the nodes that have two named genera under them."""
    named = _under_nodes(tree, has_genus)
    joins = np.zeros(tree.n_nodes, dtype=bool)
    for number in np.unique(genus[has_genus]):
        of_genus = _under_nodes(tree, genus == number)
        joins |= (of_genus > 0) & (of_genus < named)
    return np.asarray(joins[tree.whole_node])


def _numbered_by_size(label: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Renumber the features' labels from 0, the most abundant first."""
    _, number = np.unique(label, return_inverse=True)
    largest_first = np.argsort(-np.bincount(number, weights=size), kind="stable")
    return np.asarray(np.argsort(largest_first)[number])


def find_genera(study: Study) -> Genera:
    """Use the taxonomy's genera if there are enough, and else small clades.

    A feature that has no genus counts as the one whose clade it is in.
    """
    tree = study.tree
    assert tree is not None
    size = mean_shares(study.counts)
    is_upper = tree.is_upper(max(DEFAULT_C, int(_SMALL_CLADE * len(size))))
    # With too few clades, each feature stands for a genus.
    is_upper |= is_upper.sum() < _LEAST_GENERA - 1
    if study.genus is not None and study.has_genus is not None:
        is_within = main_genera(tree, study.genus, size, is_barred=study.has_genus) >= 0
        clade = clades_below(tree, ~is_within)
        clades_by_genera = sparse.csr_matrix((size, (clade, study.genus)))
        genus_of_clade = np.asarray(clades_by_genera.argmax(axis=1)).ravel()
        if len(set(genus_of_clade)) >= _LEAST_GENERA:
            return Genera(_numbered_by_size(genus_of_clade[clade], size), is_within, are_named=True)
        is_upper |= _joins_genera(tree, study.genus, study.has_genus)
    number = _numbered_by_size(clades_below(tree, is_upper), size)
    return Genera(number, is_within=~is_upper, are_named=False)


def is_dominant(shares: np.ndarray, subject: np.ndarray) -> np.ndarray:
    """Mark the columns that fill samples on their own, as vaginal Lactobacillus species do."""
    fills = shares >= FILLS_A_SAMPLE
    in_several = np.array([len(set(subject[column])) > 1 for column in fills.T], dtype=bool)
    return np.asarray(in_several & (fills.mean(axis=0) >= DOMINATED_SAMPLES))
