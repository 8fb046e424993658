"""The table that quick fits see: its leading clades, in which relatives are added up."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import BinaryTree, add_up, clade_numbers
from ...data import as_shares, without_traces

# With more reads a sample, the priors no longer hold a quick fit still along its ridges.
MOST_QUICK_READS = 1000.0
# A quick fit sees this many clades. Rarer ones hold too few reads to move it.
_MOST_CLADES = 400
_TRACE = 1 / MOST_QUICK_READS


def lightened(counts: sparse.csr_matrix, most_reads: float = MOST_QUICK_READS) -> sparse.csr_matrix:
    reads = np.asarray(counts.sum(axis=1)).ravel()
    weight = most_reads / np.maximum(reads, most_reads)
    return sparse.csr_matrix(counts.multiply(weight[:, None]), dtype=np.float32)


class Clades(NamedTuple):
    """``column`` gives each feature's place in the tables, or -1 if its clade is too rare."""

    counts: sparse.csr_matrix
    unrounded: sparse.csr_matrix
    column: np.ndarray


def clade_of_features(features: int, tree: BinaryTree | None, c: int | None) -> np.ndarray:
    """Without a tree or a ``c``, each feature is a clade of its own."""
    return np.arange(features) if tree is None or c is None else clade_numbers(tree, c)


def in_clades(weighted: sparse.csr_matrix, column: np.ndarray) -> sparse.csr_matrix:
    return add_up(lightened(weighted), column)


def leading_clades(weighted: sparse.csr_matrix, tree: BinaryTree | None, c: int | None) -> Clades:
    """Keep the clades that are both widespread and abundant, and the leader of each sample."""
    clade = clade_of_features(weighted.shape[1], tree, c)
    by_clade = add_up(weighted, clade)
    size = np.asarray(as_shares(by_clade).sqrt().sum(axis=0)).ravel()
    is_kept = np.argsort(np.argsort(-size, kind="stable")) < _MOST_CLADES
    is_kept[np.asarray(by_clade.argmax(axis=1)).ravel()] = True
    column = np.where(is_kept, np.cumsum(is_kept) - 1, -1)[clade]
    counts = in_clades(weighted, column)
    return Clades(without_traces(counts, _TRACE), counts, column)
