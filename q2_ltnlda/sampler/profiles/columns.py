"""Tell the samples' columns from those that only look like them."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
from scipy import sparse

from ..inputs.wording import notice_about
from ..problems import InputError, Notice, some_of
from ..taxonomy.lineages import RANKS

_OF_TAXA = re.compile(
    rf"{'|'.join(RANKS)}|superkingdom|clade|subspecies|species (sub)?group|additional_species|motu"
    r"|(ncbi|clade|gtdb|otu|feature)?[ _.]?(tax(on(omy)?)?)?[ _.]?ids?|(consensus_)?taxonomy"
    r"|name|rank|(id_|rank_)?lineage",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"((grand|row|col(umn)?)[ _.]?)?(totals?|sums?|summe|somme|gesamt|mean|average):?",
    re.IGNORECASE,
)
_OF_ONE_SAMPLE = re.compile(
    r"((relative|sequence)_)?abundance|count|estimated[ _](counts|number_of_reads.*)"
    r"|metaphlan\d?_analysis",
    re.IGNORECASE,
)
_THRESHOLDED = re.compile(r"(.*?)([_-]rel-abundance)?-threshold-[\d.e-]+")
# Percentages that were rounded, or edited by hand, add up to no more than this.
_MOST_PERCENT = 110
_LEAST_ROWS_OF_IDS = 30


def is_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(name.strip()))


def is_sample(name: str) -> bool:
    return bool(name) and not _OF_TAXA.fullmatch(name.lstrip("# "))


def is_of_one_sample(names: list[str]) -> bool:
    return any(map(_OF_ONE_SAMPLE.fullmatch, names))


def sums_of_others(values: sparse.spmatrix) -> list[int]:
    """Find a first or last column that adds up the others, whatever it is called."""
    if min(values.shape) < 2 or values.shape[1] < 3:
        return []
    whole = np.asarray(values.sum(axis=1)).ravel()
    ends = {at: values[:, [at]].toarray()[:, 0] for at in (0, values.shape[1] - 1)}
    others = np.count_nonzero(values.getnnz(axis=0)) - 1
    return [at for at, own in ends.items() if others > 1 and np.allclose(2 * own, whole, rtol=1e-3)]


def _copies(names: list[str]) -> list[str]:
    """Emu writes each sample again without its rarest taxa, and then combines both."""
    plain = {re.sub("[_-]rel-abundance$", "", name) for name in names}
    return [name for name in names if (found := _THRESHOLDED.fullmatch(name)) and found[1] in plain]


def without_strays(names: list[str], values: sparse.csr_matrix) -> tuple[list[int], list[Notice]]:
    """``values`` are rows by columns. Give the columns to keep."""
    totals = {*filter(is_total, names)} or {names[at] for at in sums_of_others(values)}
    copies = _copies(names)
    notices = notice_about("totals", "Columns of totals were left out", totals, "column")
    what_happened = "Emu's thresholded copies of samples were left out"
    notices += notice_about("copies", what_happened, copies, "column")
    return [
        at for at, name in enumerate(names) if name not in totals and name not in copies
    ], notices


def _looks_like_ids(values: sparse.csr_matrix, at: int) -> bool:
    """Unlike reads, IDs are never 0, never tie, and have nothing to do with the other columns."""
    own = pd.Series(values[:, [at]].toarray()[:, 0])
    if len(own) < _LEAST_ROWS_OF_IDS or not (own.all() and own.is_unique) or (own % 1).any():
        return False
    others = pd.Series(np.asarray(values.sum(axis=1)).ravel()) - own
    return (
        others.nunique() > 1
        and abs(own.rank().corr(others.rank())) < 0.3
        and values.nnz < 0.9 * np.prod(values.shape)
    )


def hold_counts(names: list[str], values: sparse.csr_matrix, totals: np.ndarray) -> bool:
    """Counts may be estimated, and percentages may happen to be whole. ``totals`` are by column."""
    used, by_column = totals > 0, values.tocsc(copy=True)
    by_column.data %= 1
    is_fractional = np.asarray(by_column.sum(axis=0)).ravel() > 0
    is_whole = np.isclose(totals, 1, rtol=1e-3) | np.isclose(totals, 100, rtol=1e-3)
    are_shares = (is_fractional & (totals <= _MOST_PERCENT))[used].mean() > 0.5 or (
        is_fractional & is_whole
    )[used].mean() >= 1 / 3
    strays = [name for name, total in zip(names, totals) if are_shares and total > _MOST_PERCENT]
    strays += [names[at] for at in {0, len(names) - 1} if _looks_like_ids(values, at)]
    if strays:
        raise InputError(
            f"Delete or correct {some_of(sorted({*strays}))}: the numbers there are unlike those "
            "of the other columns, so they cannot be a sample's."
        )
    if is_fractional.any():
        is_scaled = used.sum() > 1 and np.ptp(totals[used]) < 1e-4 * totals.max()
        return not (are_shares or is_scaled or totals.max() <= _MOST_PERCENT)
    return not any(np.allclose(totals[used], whole, rtol=0) for whole in (1, 100))
