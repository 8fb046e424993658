"""From a profiler's file to a table of features, with all of the file accounted for."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import InputError, Notice, some_of
from ..inputs.weighing import of_cells, reads_by_sample
from ..inputs.wording import counted, notice_about, percent
from .columns import hold_counts, is_relative, require_alike, unlike_columns, without_repeats
from .layouts import Sheet, read_sheet
from .ranks import MUCH, Features, features_of
from .text import rows_of

_LAYOUTS = (
    "We read wide and long tables of taxa, and the merged tables of MetaPhlAn, Kraken, mOTUs, "
    "sylph-tax, taxpasta, Bracken and Emu."
)
# A smaller share of a sample is not worth a word, and may be the profiler's rounding.
_NEGLIGIBLE = 1e-4


class Profiles(NamedTuple):
    """``values`` are samples by features: whole reads or else fractions."""

    values: sparse.csr_matrix
    sample_ids: list[str]
    feature_ids: list[str]
    has_counts: bool
    notices: list[Notice]
    what_was_read: str

    def as_fractions(self) -> Profiles:
        fractions = self.values.astype(float)
        fractions.data /= of_cells(fractions, reads_by_sample(self.values))
        return self._replace(values=fractions, has_counts=False)


def _about_left_out(features: Features, kept: np.ndarray, sample_ids: list[str]) -> list[Notice]:
    share = (features.totals - kept) / np.where(features.totals > 0, features.totals, 1)
    notices = []
    if share.max() >= _NEGLIGIBLE:
        is_all_unclassified = np.allclose(kept, features.classified, rtol=_NEGLIGIBLE)
        or_unresolved = "" if is_all_unclassified else f", or has no {features.rank.lower()}"
        message = (
            f"Left out what is unclassified{or_unresolved}: {percent(share.mean())} of the average "
            f"sample, and up to {percent(share.max())}, in {sample_ids[share.argmax()]!r}."
        )
        notices.append(Notice("unclassified", message))
    empty = [name for name, amount in zip(sample_ids, kept) if not amount]
    return notices + notice_about(
        "empty-samples", "Some samples have no named taxon", empty, "sample"
    )


def _require_accounted_for(features: Features, sample_ids: list[str], line: int) -> None:
    """Stop, rather than return a table that has lost much of the file."""
    if not features.values.nnz:
        raise InputError(f"Give a table that has reads: from line {line} on, it has none.")
    kept = np.asarray(features.values.sum(axis=0)).ravel()
    apart = np.abs(kept - features.classified) > (MUCH + 0.01) * features.classified
    if apart.any():
        first = int(apart.argmax())
        raise InputError(
            "Keep the rows of one rank, or make each clade's row the sum of its members' or more: "
            f"in {sample_ids[first]!r}, the finest rows add up to {kept[first]:.6g}, and the "
            f"broadest to {features.classified[first]:.6g}."
        )


def _what_was_read(sheet: Sheet, features: Features, samples: int, has_counts: bool) -> str:
    amounts = "counts" if has_counts else "shares"
    rank = f"{'down to' if features.has_remainders else 'at'} the rank {features.rank.lower()}"
    unused = f" Not used: {some_of(sheet.unused)}." if sheet.unused else ""
    return (
        f"Read {amounts} of {counted(len(features.ids), 'feature')} {rank}, in "
        f"{counted(samples, 'sample')}, from a table with {sheet.shape}.{unused}"
    )


def read_profile_file(path: Path, rank: str | None = None) -> Profiles:
    try:
        return _read(path, rank)
    except InputError as error:
        raise InputError(f"{error} {_LAYOUTS}") from None


def _read(path: Path, rank: str | None) -> Profiles:
    sheet = read_sheet(rows_of(path))
    columns, notices = without_repeats(sheet.sample_ids, sheet.values)
    sample_ids = [sheet.sample_ids[column] for column in columns]
    features = features_of(sheet.lineages, sheet.values[:, columns], rank)
    _require_accounted_for(features, sample_ids, sheet.line)
    if not sheet.measure:
        require_alike(sample_ids, unlike_columns(features.values, features.totals), "a sample's")
    has_counts = not is_relative(sheet.measure) and hold_counts(features.values, features.totals)
    values = features.values.T.tocsr()
    notices += _about_left_out(features, reads_by_sample(values), sample_ids)
    description = _what_was_read(sheet, features, len(sample_ids), has_counts)
    if has_counts:
        if (values.data % 1).any():
            message = "Rounded the estimated counts to whole numbers."
            notices.append(Notice("rounded-counts", message))
        values.data = np.rint(values.data)
        values.eliminate_zeros()
    profiles = Profiles(
        values=values,
        sample_ids=sample_ids,
        feature_ids=features.ids,
        has_counts=has_counts,
        notices=notices,
        what_was_read=description,
    )
    return profiles if has_counts else profiles.as_fractions()
