"""From a profiler's file to a table of one rank."""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..inputs.weighing import of_cells, reads_by_sample
from ..inputs.wording import notice_about, percent
from ..problems import InputError, Notice
from .columns import hold_counts, without_strays
from .layouts import Layout, find_layout, is_sample_note
from .numbers import NumberReader
from .ranks import as_remainders, features_at, is_unclassified, outermost, read_taxon, settle_rank
from .text import Row, refusal, rows_of

_LAYOUTS = (
    "We read tables with a row for each taxon, and the merged tables of MetaPhlAn, Kraken, mOTUs, "
    "sylph-tax, taxpasta, Bracken and Emu."
)


class Profiles(NamedTuple):
    """``values`` are samples by features: whole reads or else fractions."""

    values: sparse.csr_matrix
    sample_ids: list[str]
    feature_ids: list[str]
    has_counts: bool
    notices: list[Notice]

    def as_fractions(self) -> Profiles:
        fractions = self.values.astype(float)
        fractions.data /= of_cells(fractions, reads_by_sample(self.values))
        return self._replace(values=fractions, has_counts=False)


def _read_rows(layout: Layout, rows: Iterator[Row]) -> tuple[list[str], sparse.csr_matrix]:
    """Give each row's lineage, and the numbers as rows by samples."""
    reader, pick = NumberReader(layout.sample_ids), itemgetter(*layout.columns, 0)
    lineages, columns, values, lines = [], [], [], dict[int, int]()
    unnamed = sorted(set(range(1, layout.width)) - set(layout.columns) - set(layout.others))
    last = max(*layout.columns, *layout.others, 0)
    for row in rows:
        cells = row.cells
        if is_sample_note(row) or (cells[0].startswith("#") and not any(cells[1:])):
            continue
        extra = [*cells[layout.width :], *(cells[at] for at in unnamed if at < len(cells))]
        if len(cells) <= last or any(map(str.strip, extra)):
            problem = f"has {len(cells)} cells, which do not match the header's {layout.width}"
            raise refusal("Give every row a cell for each named column", row.line, problem)
        if (lineage := layout.lineage(row)) is None:
            continue
        lineages.append(lineage)
        taxon = hash((cells[0], *(cells[at] for at in layout.others)))
        if not is_unclassified(lineage) and lines.setdefault(taxon, row.line) != row.line:
            raise refusal("Give each taxon one row", row.line, f"repeats line {lines[taxon]}")
        numbers = reader.read(row.line, list(pick(cells)[:-1]))
        columns.append(np.flatnonzero(numbers).astype(np.int32))
        values.append(numbers[columns[-1]])
    reader.finish()
    if not lineages:
        raise refusal("Give a table with rows of taxa", layout.line, "is followed by none")
    stored = np.concatenate(values), np.concatenate(columns), np.cumsum([0, *map(len, columns)])
    return lineages, sparse.csr_matrix(stored, (len(lineages), len(layout.sample_ids)))


def _about_left_out(share: np.ndarray, sample_ids: list[str], rank: str) -> list[Notice]:
    if share.max() < 1e-4:
        return []
    message = (
        f"Left out what is unclassified, or has no {rank.lower()}: {percent(share.mean())} of the "
        f"average sample, and up to {percent(share.max())}, in {sample_ids[share.argmax()]!r}."
    )
    return [Notice("unclassified", message)]


def read_profile_file(path: Path, rank: str | None = None) -> Profiles:
    try:
        return _read(path, rank)
    except InputError as error:
        raise InputError(f"{error} {_LAYOUTS}") from None


def _read(path: Path, rank: str | None) -> Profiles:
    layout, rows = find_layout(rows_of(path))
    lineages, values = _read_rows(layout, rows)
    columns, notices = without_strays(layout.sample_ids, values)
    values, ids = values[:, columns], [layout.sample_ids[at] for at in columns]
    taxa = as_remainders([*map(read_taxon, lineages)], values)
    rank = settle_rank(rank, taxa)
    number, feature_ids = pd.factorize(np.array(features_at(rank, taxa), dtype=object))
    used = np.flatnonzero(number >= 0)
    summing = sparse.csr_matrix(
        (np.ones(len(used)), (number[used], used)), (len(feature_ids), len(taxa))
    )
    kept = (summing @ values).T.tocsr()
    if not kept.nnz:
        raise InputError(
            f"Choose another rank, or another table: from line {layout.line} on, this one has "
            f"nothing at the rank {rank.lower()}."
        )
    totals = values.T @ np.array(outermost(taxa), dtype=float)
    in_kept = np.asarray(kept.sum(axis=1)).ravel()
    totals = np.maximum(totals, in_kept)
    notices += _about_left_out((totals - in_kept) / np.where(totals > 0, totals, 1), ids, rank)
    notices += notice_about(
        "empty-samples",
        "Some samples have nothing at this rank",
        np.array(ids)[in_kept == 0].tolist(),
        "sample",
    )
    found = Profiles(
        kept, ids, list(feature_ids), hold_counts(ids, kept.T.tocsr(), totals), notices
    )
    if not found.has_counts:
        return found.as_fractions()
    if (kept.data % 1).any():
        notices.append(Notice("rounded-counts", "Rounded the estimated counts to whole numbers."))
    kept.data = np.rint(kept.data)
    kept.eliminate_zeros()
    return found
