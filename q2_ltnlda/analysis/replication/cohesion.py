"""Do a subcommunity's other members rise and fall with its leader, in other subjects?"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...data import Study
from ...sampler import LANES, Clades, abundance_under, centre_ranks, lightened, round_up, zeros
from ..division.genera import find_genera
from .halves import Half

# With no taxonomy, a leader's relatives up to this share of the tips stand for its genus. With
# less, the largest genera cohere with themselves in shuffled studies.
_LEADING_CLADE = 0.1
# From this share of its reads, a subcommunity is its leader, and has no rest to move with it.
_ONE_TAXON = 0.85


def leading_taxa(study: Study, shares: np.ndarray) -> np.ndarray:
    """Mark, for each row of shares, its leading genus or else its leading feature's relatives."""
    tree, genus, features = study.tree, study.genus, len(study.feature_ids)
    if tree is not None and (genera := find_genera(study)).are_named:
        genus = genera.number
    if genus is not None:
        return np.array([np.bincount(genus, row).argmax() == genus for row in shares])
    marked = shares.argmax(axis=1)[:, None] == np.arange(features)
    if tree is not None:
        start, end = tree.first_leaf, tree.first_leaf + tree.clade_size
        is_small = tree.clade_size[tree.whole_node] <= _LEADING_CLADE * features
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
    """Give each column's ranks a mean of 0 and a variance of 1."""
    padded, ranks = zeros(2, len(values), round_up(values.shape[1], LANES))
    padded[:, : values.shape[1]] = values
    centre_ranks(padded, ranks)
    centred = ranks[:, : values.shape[1]]
    return np.asarray(centred / (np.sqrt((centred**2).sum(axis=0) / max(len(values), 1)) + 1e-9))


def concordance(
    half: Half, members: np.ndarray, divided: Divided, rows: np.ndarray, batch: np.ndarray
) -> np.ndarray:
    """Give each held-out row's part in a rank correlation within batches, which is their mean.

    It is between the leading taxon's reads that belong to these ``members`` of the half's
    subcommunities, and their abundance as the rest of the sample gives it. A sample with no rest,
    or none to be ranked with, has NaN.
    """
    reads = half.composition * half.abundance.mean(axis=0)
    own, is_leading = reads[:, members].sum(axis=1), divided.is_leading
    if own[is_leading].sum() >= _ONE_TAXON * own.sum():
        return np.zeros(len(rows))
    from_leader = divided.leading[rows] @ (own / reads.sum(axis=1))[is_leading]
    rest, others = divided.rest[rows], half.composition[~is_leading]
    from_rest = abundance_under(others / others.sum(axis=0), rest)[:, members].sum(axis=1)
    pairs, products = np.c_[from_leader, from_rest], np.full(len(rows), np.nan)
    batch = np.where(rest.getnnz(axis=1) > 0, batch[rows], -1)
    for each in np.flatnonzero(np.bincount(batch + 1)[1:] > 1):
        products[batch == each] = standardised_ranks(pairs[batch == each]).prod(axis=1)
    return products


class Cohesion(NamedTuple):
    value: float
    standard_error: float


def cohesion(products: np.ndarray, subject: np.ndarray, weight: np.ndarray) -> Cohesion:
    """Sum up concordances, shaped (splits, samples), with the subject as the unit of evidence."""
    sums, times = np.nansum(products, axis=0) * weight, np.isfinite(products).sum(axis=0) * weight
    total = times.sum() + 1e-30
    value = float(sums.sum() / total)
    return Cohesion(
        value, float(np.linalg.norm(np.bincount(subject, sums - value * times)) / total)
    )
