"""Do a subcommunity's other members rise and fall with its leader, in other subjects?"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import BinaryTree
from ...data import Study
from ...sampler import LANES, Clades, abundance_under, centre_ranks, lightened, round_up, zeros
from ..division.genera import find_genera
from .halves import Half

# With no taxonomy, a leader's relatives up to this share of the tips stand for its genus. With
# less, the largest genera cohere with themselves in shuffled studies.
_LEADING_CLADE = 0.1
# From this share of its reads, a subcommunity is its leader, and has no rest to move with it.
_ONE_TAXON = 0.85
# Scales any sample's rest above the median depth, so that all are lightened to the same weight.
_ABOVE_ANY_DEPTH = 1e12
# Added to the spread of ranks, so that a column of ties gives zeros.
_LEAST_SPREAD = 1e-9
# Keeps a branch with no ranked samples from dividing by zero.
_TINY = 1e-30


def _with_relatives(tree: BinaryTree, leader: int) -> slice:
    """Give the leaves of the largest small clade that holds a feature, or the feature alone."""
    start = tree.first_leaf
    end = start + tree.clade_size
    is_small = tree.clade_size[tree.whole_node] <= _LEADING_CLADE * len(tree.leaves)
    nodes = np.flatnonzero(is_small & (start <= leader) & (leader < end))
    if len(nodes) == 0:
        return slice(leader, leader + 1)
    return slice(start[nodes[0]], end[nodes[0]])


def leading_taxa(study: Study, shares: np.ndarray) -> np.ndarray:
    """Mark, for each row of shares, its leading genus or else its leading feature's relatives."""
    genus = study.genus
    if study.tree is not None:
        genera = find_genera(study)
        if genera.are_named:
            genus = genera.number
    if genus is not None:
        return np.array([genus == np.bincount(genus, weights=row).argmax() for row in shares])
    leaders = shares.argmax(axis=1)
    is_leading = leaders[:, None] == np.arange(len(study.feature_ids))
    if study.tree is not None:
        for row, leader in enumerate(leaders):
            is_leading[row, _with_relatives(study.tree, leader)] = True
    return is_leading


class Divided(NamedTuple):
    """A table, divided into a leading taxon and the rest."""

    is_leading: np.ndarray  # by clade
    leading: sparse.csr_matrix  # as shares of the whole sample
    rest: sparse.csr_matrix


def divide(clades: Clades, taxon: np.ndarray) -> Divided:
    """Part the clades that hold the features marked in ``taxon`` from the rest."""
    counts = clades.unrounded
    is_leading = np.isin(np.arange(counts.shape[1]), clades.column[taxon])
    reads = np.asarray(counts.sum(axis=1))
    shares = counts.multiply(1 / reads).tocsr()
    rest = counts[:, ~is_leading]
    # The rest has one weight in every sample, or else its size would give the leader's away.
    rest = lightened(rest.astype(float) * _ABOVE_ANY_DEPTH, float(np.median(reads)))
    return Divided(is_leading, shares[:, is_leading], rest)


def standardised_ranks(values: np.ndarray) -> np.ndarray:
    """Give each column's ranks a mean of 0 and a variance of 1."""
    rows, columns = values.shape
    padded, ranks = zeros(2, rows, round_up(columns, LANES))
    padded[:, :columns] = values
    centre_ranks(padded, ranks)
    centred = ranks[:, :columns]
    spread = np.sqrt((centred**2).sum(axis=0) / max(rows, 1))
    return np.asarray(centred / (spread + _LEAST_SPREAD))


def concordance(
    half: Half, members: np.ndarray, divided: Divided, rows: np.ndarray, batch: np.ndarray
) -> np.ndarray:
    """Give each held-out row's part in a rank correlation within batches, which is their mean.

    It is between the leading taxon's reads that belong to these ``members`` of the half's
    subcommunities, and their abundance as the rest of the sample gives it. A sample with no rest,
    or none to be ranked with, has NaN.
    """
    reads = half.composition * half.abundance.mean(axis=0)
    reads_of_members = reads[:, members].sum(axis=1)
    is_leading = divided.is_leading
    if reads_of_members[is_leading].sum() >= _ONE_TAXON * reads_of_members.sum():
        return np.zeros(len(rows))
    share_of_members = reads_of_members / reads.sum(axis=1)
    from_leader = divided.leading[rows] @ share_of_members[is_leading]

    rest = divided.rest[rows]
    rest_composition = half.composition[~is_leading]
    rest_composition = rest_composition / rest_composition.sum(axis=0)
    from_rest = abundance_under(rest_composition, rest)[:, members].sum(axis=1)

    has_rest = rest.getnnz(axis=1) > 0
    pairs = np.column_stack([from_leader, from_rest])
    return _rank_products(pairs, batch=np.where(has_rest, batch[rows], -1))


def _rank_products(pairs: np.ndarray, batch: np.ndarray) -> np.ndarray:
    """Multiply each row's two ranks within its batch. It is NaN in batch -1, or a batch of one."""
    products = np.full(len(pairs), np.nan)
    batch_sizes = np.bincount(batch + 1)[1:]
    for number in np.flatnonzero(batch_sizes > 1):
        is_in_batch = batch == number
        products[is_in_batch] = standardised_ranks(pairs[is_in_batch]).prod(axis=1)
    return products


class Cohesion(NamedTuple):
    value: float
    standard_error: float


def cohesion(products: np.ndarray, subject: np.ndarray, weight: np.ndarray) -> Cohesion:
    """Sum up concordances, shaped (splits, samples), with the subject as the unit of evidence."""
    sums = np.nansum(products, axis=0) * weight
    times_ranked = np.isfinite(products).sum(axis=0) * weight
    total = times_ranked.sum() + _TINY
    value = float(sums.sum() / total)
    residual_by_subject = np.bincount(subject, weights=sums - value * times_ranked)
    return Cohesion(value, standard_error=float(np.linalg.norm(residual_by_subject) / total))
