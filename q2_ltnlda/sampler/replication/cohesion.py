"""Do a subcommunity's other members rise and fall with its leader, in other subjects?"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from ..search.clades import Clades, lightened
from ..search.quick import abundance_under
from ..taxonomy.lineages import GENUS
from ..taxonomy.taxa import Taxa
from ..tree import BinaryTree
from .halves import Half
from .thresholds import LEADING_CLADE, ONE_TAXON


def leading_taxa(
    feature_ids: Sequence[str], tree: BinaryTree | None, shares: np.ndarray
) -> np.ndarray:
    """Mark, for each row of shares, its leading genus or else its leading feature's relatives."""
    ranks = {each.rank: each for each in Taxa(feature_ids, None).groupings()}
    if genera := ranks.get(GENUS):
        return np.asarray(genera.total(shares).argmax(axis=1)[:, None] == genera.group_of)
    marked = shares.argmax(axis=1)[:, None] == np.arange(len(feature_ids))
    if tree is not None:
        start, end = tree.first_leaf, tree.first_leaf + tree.clade_size
        is_small = tree.clade_size <= LEADING_CLADE * len(feature_ids)
        for row, leader in zip(marked, shares.argmax(axis=1)):
            for node in np.flatnonzero(is_small & (start <= leader) & (leader < end))[:1]:
                row[start[node] : end[node]] = True
    return marked


class Divided(NamedTuple):
    """A table, divided into a leading taxon and the rest."""

    is_leading: np.ndarray  # by clade
    leading: sparse.csr_matrix  # as shares of the whole sample
    rest: sparse.csr_matrix


def divide(clades: Clades, taxon: np.ndarray) -> Divided:
    counts = clades.unrounded
    is_leading = np.isin(np.arange(counts.shape[1]), clades.column[taxon])
    reads = np.asarray(counts.sum(axis=1))
    shares, rest = counts.multiply(1 / reads).tocsr(), counts[:, ~is_leading]
    # The rest has one weight in every sample, or else its size would give the leader's away.
    rest = lightened(rest.astype(float) * 1e12, float(np.median(reads)))
    return Divided(is_leading, shares[:, is_leading], rest)


def standardised_ranks(values: np.ndarray) -> np.ndarray:
    centred = stats.rankdata(values) - (len(values) + 1) / 2
    return np.asarray(centred / max(np.sqrt(centred @ centred / max(len(values), 1)), 1e-9))


def concordance(half: Half, members: np.ndarray, divided: Divided, rows: np.ndarray) -> np.ndarray:
    """Give each held-out row's part in a rank correlation, which is their mean.

    It is between the leading taxon's reads that belong to these ``members`` of the half's
    subcommunities, and their abundance as the rest of the sample gives it. A sample with no rest
    has NaN.
    """
    reads = half.composition * half.abundance.mean(axis=0)
    own, is_leading = reads[:, members].sum(axis=1), divided.is_leading
    if own[is_leading].sum() >= ONE_TAXON * own.sum():
        return np.zeros(len(rows))
    from_leader = divided.leading[rows] @ (own / reads.sum(axis=1))[is_leading]
    rest, others = divided.rest[rows], half.composition[~is_leading]
    from_rest = abundance_under(others / others.sum(axis=0), rest)[:, members].sum(axis=1)
    has_rest, products = rest.getnnz(axis=1) > 0, np.full(len(rows), np.nan)
    first, second = (standardised_ranks(each[has_rest]) for each in (from_leader, from_rest))
    products[has_rest] = first * second
    return products


class Cohesion(NamedTuple):
    value: float
    standard_error: float


def cohesion(products: np.ndarray, subject: np.ndarray) -> Cohesion:
    """Sum up concordances, shaped (splits, samples), with the subject as the unit of evidence."""
    times = np.isfinite(products).sum(axis=0)
    total = max(int(times.sum()), 1)
    value = float(np.nansum(products)) / total
    by_subject = np.bincount(subject, np.nansum(products, axis=0) - value * times)
    return Cohesion(value, float(np.linalg.norm(by_subject)) / total)
