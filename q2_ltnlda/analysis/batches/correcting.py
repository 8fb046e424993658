"""Divide each batch's bias out of a table, where the batches can be compared."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import Notice, indicator, some_of
from ...data import as_shares, notice_about, of_cells, reads_by_sample
from ...results import Batches
from .factors import divided, find_factors, sums_by
from .strata import find_strata

# A batch is compared only if this share of it has its like in the others. Other primers or cohorts
# have over 0.9, sites of the mouth 0.7 to 0.8, and infants beside adults 0.5.
_LEAST_IN_COMMON = 0.6
# With less, it is compared but is in doubt.
_USUALLY_IN_COMMON = 0.85
# Reads have their like if the other batches hold their taxon at up to this many times less.
_MOST_BIAS = 20
# Spare reads need somewhere to go even if no cell has more than one.
_TINY_READS = 1e-12


class Correction(NamedTuple):
    """``factors`` are batches by features."""

    factors: np.ndarray
    notices: list[Notice]


def _overlap(shares: sparse.csr_matrix, batch: np.ndarray) -> np.ndarray:
    """Give the part of each batch's mean shares that the other batches have too, but for bias."""
    sums = sums_by(shares, batch, batch.max() + 1)
    batch_size = np.bincount(batch)[:, None]
    mean_of_others = (sums.sum(axis=0) - sums) / (len(batch) - batch_size)
    return np.asarray(np.minimum(sums / batch_size, _MOST_BIAS * mean_of_others).sum(axis=1))


def _in_common(shares: sparse.csr_matrix, batch: np.ndarray, stratum: np.ndarray) -> np.ndarray:
    """Give the part of each batch that has its like in the others: by samples, and by reads."""
    by_samples = _overlap(indicator(stratum).T, batch)
    by_reads = _overlap(shares, batch)
    return np.asarray(np.minimum(by_samples, by_reads))


def find_correction(counts: sparse.csr_matrix, batches: Batches, kept: np.ndarray) -> Correction:
    """A batch that is like no other is left as it is, and is no yardstick for them."""
    names = np.array(batches.names, dtype=object)
    factors = np.ones((len(names), counts.shape[1]))
    notices = []
    compared = np.arange(len(names))
    while len(compared) > 1:
        rows = np.flatnonzero(np.isin(batches.number, compared))
        shares = as_shares(counts[rows])
        batch = np.searchsorted(compared, batches.number[rows])
        stratum = find_strata(shares, batch, kept[rows])
        in_common = _in_common(shares, batch, stratum)
        if in_common.min() >= _LEAST_IN_COMMON:
            factors[compared] = find_factors(shares, batch, stratum)
            notices = notice_about(
                "unlike-batches",
                "Check that all batches hold the same kinds of sample, or the correction has "
                "removed biology: some have little in common with the others",
                names[compared[in_common < _USUALLY_IN_COMMON]],
                "value",
            )
            break
        compared = compared[in_common >= _LEAST_IN_COMMON]
    apart = tuple(np.delete(names, compared) if len(compared) > 1 else names)
    if apart:
        message = (
            f"Do not rely on differences between these batches and the rest: {some_of(apart)}. "
            "They have too little in common with the others to compare, so they are left as they "
            "are. Their samples may be of another kind, such as infants among adults."
        )
        notices.append(Notice("little-in-common", message, apart))
    return Correction(factors, notices)


def _whole(exact: sparse.csr_matrix, totals: np.ndarray) -> np.ndarray:
    """Round by the largest remainders, and leave every cell at least one read."""
    beyond_first = exact.copy()
    beyond_first.data = (exact.data - 1).clip(_TINY_READS)
    spare_reads = totals - np.diff(exact.indptr)
    ideal = as_shares(beyond_first).data * of_cells(exact, spare_reads)
    whole = np.floor(ideal)
    row = of_cells(exact, np.arange(len(totals)))
    # Each cell's rank in its sample, from the largest remainder.
    rank = np.empty(exact.nnz)
    rank[np.lexsort((whole - ideal, row))] = np.arange(exact.nnz) - exact.indptr[row]
    left_over = spare_reads - np.bincount(row, weights=whole, minlength=len(totals))
    is_rounded_up = rank < left_over[row]
    return np.asarray(1 + whole + is_rounded_up)


def corrected(
    counts: sparse.csr_matrix, batch: np.ndarray, factors: np.ndarray, are_whole: bool
) -> sparse.csr_matrix:
    """Each sample keeps its total and its zeros. One of batch -1 stays as it is."""
    # Batch -1 picks this last row.
    factors = np.vstack([factors, np.ones(counts.shape[1])])
    totals = reads_by_sample(counts)
    unbiased = divided(counts, batch, factors)
    unbiased.data *= of_cells(counts, totals)
    if are_whole:
        unbiased.data = _whole(unbiased, totals)
    is_changed = of_cells(counts, (factors != 1).any(axis=1)[batch])
    unbiased.data = np.where(is_changed, unbiased.data, counts.data)
    return unbiased
