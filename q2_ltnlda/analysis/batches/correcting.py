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

# A batch is compared only if the first share of it has its like in the others, and is in doubt
# under the second. Other primers or cohorts have over 0.9, sites of the mouth 0.7 to 0.8, and
# infants beside adults 0.5.
_LEAST_IN_COMMON, _USUALLY_IN_COMMON = 0.6, 0.85
# Reads have their like if the other batches hold their taxon at up to this many times less.
_MOST_BIAS = 20


class Correction(NamedTuple):
    """``factors`` are batches by features."""

    factors: np.ndarray
    notices: list[Notice]


def _in_common(shares: sparse.csr_matrix, batch: np.ndarray, stratum: np.ndarray) -> np.ndarray:
    """Give the part of each batch that has its like in the others: by samples, and by reads."""
    found = []
    for values in (indicator(stratum).T, shares):
        sums, size = sums_by(values, batch, batch.max() + 1), np.bincount(batch)[:, None]
        others = (sums.sum(axis=0) - sums) / (len(batch) - size)
        found.append(np.minimum(sums / size, _MOST_BIAS * others).sum(axis=1))
    return np.asarray(np.min(found, axis=0))


def find_correction(counts: sparse.csr_matrix, batches: Batches, kept: np.ndarray) -> Correction:
    """A batch that is like no other is left as it is, and is no yardstick for them."""
    names, notices = np.array(batches.names, dtype=object), []
    factors, compared = np.ones((len(names), counts.shape[1])), np.arange(len(names))
    while len(compared) > 1:
        rows = np.flatnonzero(np.isin(batches.number, compared))
        shares, batch = as_shares(counts[rows]), np.searchsorted(compared, batches.number[rows])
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
    if apart := tuple(np.delete(names, compared) if len(compared) > 1 else names):
        message = (
            f"Do not rely on differences between these batches and the rest: {some_of(apart)}. "
            "They have too little in common with the others to compare, so they are left as they "
            "are. Their samples may be of another kind, such as infants among adults."
        )
        notices.append(Notice("little-in-common", message, apart))
    return Correction(factors, notices)


def _whole(exact: sparse.csr_matrix, totals: np.ndarray) -> np.ndarray:
    """Round by the largest remainders, and leave every cell at least one read."""
    beyond = exact.copy()
    beyond.data = (exact.data - 1).clip(1e-12)
    spare = totals - np.diff(exact.indptr)
    ideal = as_shares(beyond).data * of_cells(exact, spare)
    whole, row = np.floor(ideal), of_cells(exact, np.arange(len(totals)))
    place = np.empty(exact.nnz)
    place[np.lexsort((whole - ideal, row))] = np.arange(exact.nnz) - exact.indptr[row]
    return np.asarray(1 + whole + (place < (spare - np.bincount(row, whole, len(totals)))[row]))


def corrected(
    counts: sparse.csr_matrix, batch: np.ndarray, factors: np.ndarray, are_whole: bool
) -> sparse.csr_matrix:
    """Each sample keeps its total and its zeros. One of batch -1 stays as it is."""
    factors, totals = np.vstack([factors, np.ones(counts.shape[1])]), reads_by_sample(counts)
    found = divided(counts, batch, factors)
    found.data *= of_cells(counts, totals)
    if are_whole:
        found.data = _whole(found, totals)
    is_changed = of_cells(counts, (factors != 1).any(axis=1)[batch])
    found.data = np.where(is_changed, found.data, counts.data)
    return found
