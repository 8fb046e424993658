"""A sparse table with its IDs, and the steps that select and order its parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy import sparse

from ...core import Notice, add_up
from .wording import notice_about, percent

# What correct-batches notes in a DataFrame's attrs, or starts a biom table's ID with.
CORRECTED_FOR = "corrected for"
# A sample that loses more than this share of its reads is named.
_LARGE_LOSS = 0.1
# A sample with under this many reads may have failed.
_FEW_READS = 100
# It must also be this many times below the median, since a study may be shallow throughout.
_FAR_FEWER = 20


@dataclass(frozen=True, eq=False)
class CountTable:
    """Samples by features, with sorted indices and no stored zero; int64 once it is checked.

    Proportions have no depth, and are held as parts of a large whole.
    A ``FeatureTable[Frequency]`` is typed as counts.
    """

    counts: sparse.csr_matrix
    sample_ids: tuple[str, ...]
    feature_ids: tuple[str, ...]
    has_depth: bool = True
    is_typed_as_counts: bool = False
    corrected_for: str | None = None  # the column of batches, if correct-batches made this table

    @property
    def sample_reads(self) -> np.ndarray:
        return np.asarray(self.counts.sum(axis=1)).ravel()

    @property
    def feature_reads(self) -> np.ndarray:
        return np.asarray(self.counts.sum(axis=0)).ravel()

    def with_samples(self, ids: Sequence[str]) -> CountTable:
        """Keep these samples, in this order."""
        rows = _positions(ids, self.sample_ids)
        return replace(self, counts=self.counts[rows], sample_ids=tuple(ids))

    def with_features(self, ids: Sequence[str]) -> CountTable:
        """Keep these features, in this order."""
        columns = _positions(ids, self.feature_ids)
        return replace(
            self, counts=self.counts[:, columns].sorted_indices(), feature_ids=tuple(ids)
        )

    def sorted_by_id(self) -> CountTable:
        """Order rows and columns so that the input's order leaves no trace."""
        return self.with_samples(sorted(self.sample_ids)).with_features(sorted(self.feature_ids))


def move_columns(counts: sparse.csr_matrix, moves: dict[int, int], width: int) -> sparse.csr_matrix:
    """Add each column to the one that ``moves`` names, and drop the columns that it omits."""
    targets = np.array([moves.get(column, -1) for column in range(counts.shape[1])])
    return add_up(counts, targets, width)


def drop_empty_features(table: CountTable) -> tuple[CountTable, list[Notice]]:
    """Leave out the features that have no reads, and say which."""
    has_reads = table.feature_reads > 0
    notices = notice_about(
        "empty-features",
        "Features with no reads were left out of the model, and are zero in its compositions",
        compress(table.feature_ids, ~has_reads),
        "feature",
    )
    return table.with_features(list(compress(table.feature_ids, has_reads))), notices


def drop_empty_samples(table: CountTable) -> tuple[CountTable, list[Notice]]:
    """Drop the samples that have no reads, and say which."""
    has_reads = table.sample_reads > 0
    notices = notice_about(
        "empty-samples",
        "Samples with no reads to use were dropped",
        compress(table.sample_ids, ~has_reads),
        "sample",
    )
    return table.with_samples(list(compress(table.sample_ids, has_reads))), notices


def about_losses(table: CountTable, kept_reads: np.ndarray, why: str) -> list[Notice]:
    """Name the samples that lose many reads but not all, however few the whole table loses."""
    lost = 1 - kept_reads / np.maximum(table.sample_reads, 1)
    is_hit = (lost > _LARGE_LOSS) & (kept_reads > 0)
    return notice_about(
        "samples-lose-reads",
        f"Treat some samples with care: they lose over {_LARGE_LOSS:.0%} of their reads, and up to "
        f"{percent(lost[is_hit].max(initial=0))}, in features that {why}",
        compress(table.sample_ids, is_hit),
        "sample",
    )


def about_shallow(sample_ids: Sequence[str], reads: np.ndarray) -> list[Notice]:
    """Name the samples whose sequencing seems to have failed."""
    far_below_median = np.median(reads) / _FAR_FEWER if len(reads) else 0
    is_shallow = reads < min(_FEW_READS, far_below_median)
    return notice_about(
        "shallow-samples",
        f"Filter out the samples with under {_FEW_READS} reads: they were used, but have far fewer "
        "than the rest, and their shares say little",
        compress(sample_ids, is_shallow),
        "sample",
    )


def _positions(wanted: Sequence[str], ids: Sequence[str]) -> np.ndarray:
    position = {name: index for index, name in enumerate(ids)}
    return np.array([position[name] for name in wanted], dtype=np.int64)
